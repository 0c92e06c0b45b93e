#include "formats/table/frame_survey.h"

#include "formats/arrow/frame.h"
#include "formats/table/sketch.h"

/* One that cannot be read must still look like a name or a number. If it were passed over, another
 * column would silently take its place. */
static bool sketch_field(Sketch *sketch, const Field *field, size_t row, size_t number) {
    char space[SPELLING_BYTES];
    Spelling cell = {space, 0};
    if (is_readable(field)) {
        cell = bps_spell_field(field, row, space);
    } else {
        bps_format(space, sizeof space, field->type.kind == FIELD_NESTED ? "nested %zu" : "%zu.5",
                   number);
        cell.length = strlen(space);
    }
    bool is_there = cell.text && cell.length != BROKEN_CELL;
    return bps_sketch_cell(sketch, is_there ? cell.text : "", is_there ? cell.length : 0);
}

/* Then not even the first rows of the other columns are read. */
static bool are_all_named(const Settings *settings, const Request *request) {
    return request->shape == TABLE_OF_EDGES && settings->columns[0][0] &&
           (settings->weight_column[0] || settings->ranks || !heeds_values(settings));
}

static bool sketch_frame(Sketch *sketch, Frame *frame, size_t rows) {
    bool ok = true;
    for (size_t at = 0; ok && at < frame->count; at++) {
        frame->fields[at].use = USED_AS_VALUE;
        ok = bps_sketch_cell(sketch, frame->fields[at].title, strlen(frame->fields[at].title));
    }
    bool has_row = true;
    ok = ok && bps_sketch_end_row(sketch);
    for (size_t row = 0; ok && row < rows && (ok = frame_next_row(frame, &has_row)) && has_row;
         row++) {
        for (size_t at = 0; ok && at < frame->count; at++) {
            ok = sketch_field(sketch, &frame->fields[at], frame->row, row);
        }
        ok = ok && bps_sketch_end_row(sketch);
    }
    return ok;
}

static FieldUse use_of(const Settings *settings, const Table *table, const Field *field,
                       size_t column) {
    if (table->shape == TABLE_MATRIX) {
        return column == 0 && table->has_row_names ? USED_AS_NAME : USED_AS_VALUE;
    }
    bool are_edges = table->shape == TABLE_OF_EDGES;
    if (column == table->sides[0] || (are_edges && bps_place_of(table, column))) {
        return USED_AS_NAME;
    }
    bool has_words = field->type.kind >= FIELD_CONSTANT && field->type.kind <= FIELD_TRUTH;
    return (column == table->value_column && (!are_edges || heeds_values(settings))) ||
                   (has_words && settings->forbidden.list[0])
               ? USED_AS_VALUE
               : UNUSED;
}

bool bps_survey_frame(Text *text, const Request *request, Table *table) {
    const Settings *settings = &text->context->settings;
    Frame *frame = text->frame;
    Sketch sketch = {.context = text->context};
    Request for_frame = *request;
    for_frame.origin = FROM_FRAME;
    bool ok =
        sketch_frame(&sketch, frame, are_all_named(settings, request) ? 0 : FRAME_SAMPLE_ROWS);
    bps_frame_rewind(frame);
    ok = bps_survey_sketch(&sketch, ok, text->label, &for_frame, table);
    if (ok) {
        table->dialect.quoting = QUOTING_BACKSLASH;
    }
    for (size_t at = 0; ok && at < frame->count; at++) {
        const Field *field = &frame->fields[at];
        bool may_be_coordinate = !is_readable(field) && !settings->features[0];
        FieldUse use = !request->points    ? use_of(settings, table, field, at)
                       : may_be_coordinate ? USED_AS_VALUE
                                           : UNUSED;
        ok = use == UNUSED || bps_frame_use(frame, at, use);
    }
    return ok;
}
