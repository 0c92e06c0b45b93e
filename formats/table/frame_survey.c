#include "formats/table/frame_survey.h"

#include "base/memory.h"
#include "formats/table/point_columns.h"
#include "formats/table/sketch.h"

static bool add_cell(Context *context, LongText *texts, const char *text, size_t length) {
    return bps_long_append(context, texts, text, strnlen(text, min64(length, COLUMNS_BYTES))) &&
           bps_long_append(context, texts, "", 1);
}

/* One that cannot be read must still look like a name or a number. If it were passed over, another
 * column would silently take its place. */
static bool add_field(Context *context, LongText *texts, const Field *field, size_t row,
                      size_t number) {
    char space[SPELLING_BYTES];
    Spelling cell =
        is_readable(field) ? bps_spell_field(field, row, space) : (Spelling){"", BROKEN_CELL};
    if (cell.length == BROKEN_CELL) {
        bps_format(space, sizeof space, field->type.kind == FIELD_UNREADABLE ? "%zu.5" : "name %zu",
                   number);
        cell = (Spelling){space, strlen(space)};
    }
    return add_cell(context, texts, cell.text ? cell.text : "", cell.length);
}

/* Then not even the first rows of the other columns are read. */
static bool are_all_named(const Settings *settings, const Request *request) {
    return request->shape == TABLE_OF_EDGES && settings->columns[0][0] &&
           (settings->weight_column[0] || settings->ranks || !heeds_values(settings));
}

static bool sample_frame(Frame *frame, size_t most, LongText *texts, CellTexts *cells) {
    Context *context = frame->stream.context;
    bool ok = true;
    for (size_t at = 0; ok && at < frame->count; at++) {
        frame->fields[at].use = USED_AS_VALUE;
        ok = add_cell(context, texts, frame->fields[at].title, SIZE_MAX);
    }
    size_t rows = 0;
    for (bool has_row; ok && rows < most && (ok = frame_next_row(frame, &has_row)) && has_row;
         rows++) {
        for (size_t at = 0; ok && at < frame->count; at++) {
            ok = add_field(context, texts, &frame->fields[at], frame->row, rows);
        }
    }
    bps_frame_rewind(frame);
    *cells = (CellTexts){texts->text, frame->count, rows + 1, 0};
    return ok;
}

static bool survey_cells(Text *text, CellTexts *cells, Request request, Table *table) {
    Frame *frame = text->frame;
    if (frame->index.levels > 0 &&
        (request.shape == TABLE_OF_EDGES || request.shape == TABLE_MATRIX)) {
        if (!bps_survey_cells(text->context, cells, text->label,
                              (Request){TABLE_INDEXED, .index = frame->index}, table)) {
            return false;
        }
        if (table->index_use == BPSTREAM_INDEX_AS_ROWS) {
            request = (Request){TABLE_MATRIX, .index = frame->index};
        } else if (table->index_use == BPSTREAM_INDEX_UNREAD) {
            cells->skipped = frame->index.levels;
            bps_frame_drop_index(frame);
        }
    }
    return bps_survey_cells(text->context, cells, text->label, request, table);
}

static FieldUse use_of(const Settings *settings, const Table *table, const Field *field,
                       size_t column, bool has_conflict) {
    if (table->shape == TABLE_MATRIX) {
        return column == 0 && table->has_row_names ? USED_AS_NAME : USED_AS_VALUE;
    }
    bool are_edges = table->shape == TABLE_OF_EDGES;
    if (column == table->sides[0] || (are_edges && bps_place_of(table, column))) {
        return USED_AS_NAME;
    }
    bool has_words = field->type.kind >= FIELD_CONSTANT && field->type.kind <= FIELD_TRUTH;
    return column == table->value_column && (!are_edges || heeds_values(settings))   ? USED_AS_VALUE
           : has_words && (has_conflict || bps_forbids_words(settings)) && are_edges ? USED_AS_WORD
                                                                                     : UNUSED;
}

/* The folders do not tell where such a column stood. */
static void warn_of_partition(Text *text, const Table *table) {
    const Frame *frame = text->frame;
    const Field *field = table->sides[1] < frame->count ? &frame->fields[table->sides[1]] : NULL;
    if (table->shape == TABLE_OF_EDGES && !table->sides_are_chosen && field &&
        field->is_partition) {
        bps_text_warn(text, 1,
                      "'%.60s' is in the folders' names, so it comes last and was read as the "
                      "offline side; --columns decides",
                      field->title);
    }
}

bool bps_survey_frame(Text *text, const Request *request, Table *table) {
    const Settings *settings = &text->context->settings;
    Frame *frame = text->frame;
    LongText texts = {0};
    CellTexts cells;
    bool ok = sample_frame(frame, are_all_named(settings, request) ? 0 : FRAME_SAMPLE_ROWS, &texts,
                           &cells) &&
              survey_cells(text, &cells, *request, table);
    bool has_conflict = false;
    for (size_t at = 0; ok && at < texts.length; at += strlen(texts.text + at) + 1) {
        has_conflict |= tells_of_conflict(texts.text + at);
    }
    bps_free(texts.text);
    if (ok) {
        warn_of_partition(text, table);
    }
    for (size_t at = 0; ok && request->points && at < frame->index.levels; at++) {
        Content *content = &request->points->columns[at].content;
        *content = *content == HOLDS_NUMBERS ? HOLDS_INDEX : *content;
    }
    for (size_t at = 0; ok && at < frame->count; at++) {
        const Field *field = &frame->fields[at];
        bool may_be_coordinate = !is_readable(field) && !settings->features[0];
        FieldUse use = !request->points    ? use_of(settings, table, field, at, has_conflict)
                       : may_be_coordinate ? USED_AS_VALUE
                                           : UNUSED;
        ok = use == UNUSED || bps_frame_use(frame, at, use);
    }
    return ok;
}
