/* The order of the rules: the comments above the rows, the dialect, the header, each column's kind,
 * the shape, the sides, the column of values, and lists. Each uses only what those before it found.
 */
#include "formats/table/survey.h"

#include "base/memory.h"
#include "formats/table/frame_survey.h"

#include <inttypes.h>

static void warn_of_titles(const Survey *survey) {
    if (survey->top > 0 && !survey->table->counts[0]) {
        bps_text_warn(survey->text, survey->sample.rows[0].start.line,
                      "what stands above line %" PRIu64 " was skipped as a title%s",
                      survey->table->top_line,
                      for_graphs(survey, "; --no-header reads every line"));
    }
}

static bool take_wrapped_matrix(Survey *survey) {
    Table *table = survey->table;
    uint64_t size[2];
    if (survey->origin != FROM_TEXT || !bps_is_wrapped_matrix(survey, size)) {
        return false;
    }
    table->shape = TABLE_WRAPPED;
    memcpy(table->counts, size, sizeof size);
    table->top_line = survey->sample.rows[0].start.line;
    table->first_line = table->top_line + 1;
    bps_format(table->titles[0], sizeof table->titles[0], "row");
    bps_format(table->titles[1], sizeof table->titles[1], "column");
    return true;
}

/* Forgets all that was found after the dialect. */
static void sample_beside(Survey *survey, size_t margin) {
    Table *table = survey->table;
    *table = (Table){.shape = table->shape,
                     .dialect = table->dialect,
                     .preamble = table->preamble,
                     .sides = {0, 1}};
    table->dialect.margin = (uint8_t)margin;
    survey->top = 0;
    survey->top_kind = IS_EDGE;
    bps_sample_table(survey->start, &table->dialect, &survey->sample);
    table->fields = survey->sample.typical_fields;
}

static void describe_matrix(Survey *survey) {
    if (!take_wrapped_matrix(survey)) {
        bps_lay_out_matrix(survey);
        warn_of_titles(survey);
    }
}

static void warn_of_matrix(Survey *survey) {
    bps_text_warn(
        survey->text, survey->table->top_line,
        "each row was read as one edge, but this may be a matrix of weights; if so, %s%s; "
        "--columns ends this warning",
        survey->origin == FROM_ARRAYS ? "write it as CSV, without the brackets"
                                      : "give --format matrix",
        survey->has_row_names && bps_may_list_choices(survey)
            ? "; for rows of choices there is --ranks"
            : "");
    survey->table->unless_first_row_recurs.line = 0;
    survey->table->warned_of_shape = true;
}

static bool find_edge_columns(Survey *survey, Likeness likeness) {
    Table *table = survey->table;
    if (likeness != NO_MATRIX) {
        warn_of_matrix(survey);
    }
    bool has_sides = table->sides_are_chosen || survey->follows || table->preamble.konect;
    if (!has_sides && !(survey->settings->ranks ? bps_find_choices : bps_find_sides)(survey)) {
        return false;
    }
    if (table->span_count > 0 && table->sides_are_chosen &&
        table->sides[1] >= max64(table->fields, table->top_fields)) {
        survey->text->line = table->top_line;
        return TEXT_FAIL(survey->text, "the table has no column %zu; correct --columns",
                         table->sides[1] + 1);
    }
    bps_advise_on_ragged_rows(survey);
    if (!bps_find_value_column(survey)) {
        return false;
    }
    const size_t columns[] = {table->sides[0], table->sides[1], table->value_column};
    for (size_t at = 0; at < COUNT_OF(columns); at++) {
        table->header_codes[at] = cell_at(&survey->sample.rows[survey->top], columns[at])->code;
    }
    table->header_length = cell_at(&survey->sample.rows[survey->top], columns[0])->length;
    bps_title_columns(survey);
    bps_find_lists(survey);
    return true;
}

static bool judge_shape(Survey *survey, Likeness *likeness) {
    if (!bps_find_header(survey)) {
        return false;
    }
    bps_describe_columns(survey);
    Likeness found = bps_names_choices(survey->table) ? NO_MATRIX : bps_judge_matrix(survey);
    *likeness = found > *likeness ? found : *likeness;
    return true;
}

static size_t margin_of(const Survey *survey) {
    return survey->origin == FROM_TEXT && !survey->settings->columns[0][0] && !survey->earlier
               ? bps_find_margin(&survey->sample)
               : 0;
}

/* A list of edges keeps its margin, as --columns counts from the first field. */
static bool find_shape(Survey *survey, Likeness *likeness) {
    size_t margin = margin_of(survey);
    *likeness = NO_MATRIX;
    if (margin > 0) {
        sample_beside(survey, margin);
        if (survey->sample.count > 0 && !judge_shape(survey, likeness)) {
            return false;
        }
        if (*likeness >= LIKELY_MATRIX) {
            return true;
        }
        sample_beside(survey, 0);
    }
    return judge_shape(survey, likeness);
}

static bool describe_edges(Survey *survey) {
    Table *table = survey->table;
    const Settings *settings = survey->settings;
    bool is_open = reads_values(settings) && settings->format == FORMAT_UNKNOWN &&
                   !settings->columns[0][0] && !settings->weight_column[0] && !settings->ranks;
    if (is_open && take_wrapped_matrix(survey)) {
        return true;
    }
    Likeness likeness;
    if (!find_shape(survey, &likeness)) {
        return false;
    }
    bool is_among_edges = survey->origin == FROM_ARRAYS ||
                          (table->counts[0] && likeness != NO_MATRIX) ||
                          (survey->earlier && likeness == LIKELY_MATRIX);
    if (likeness < LIKELY_MATRIX || is_among_edges) {
        warn_of_titles(survey);
        bps_announce_header(survey);
        return find_edge_columns(survey, likeness);
    }
    if (likeness == LIKELY_MATRIX) {
        bps_text_warn(survey->text, table->top_line, GUESSED_MATRIX);
    }
    describe_matrix(survey);
    return true;
}

static bool describe(Survey *survey, const Request *request) {
    Table *table = survey->table;
    if (request->shape == TABLE_OF_RECORDS) {
        table->has_header = survey->settings->header == HEADER_PRESENT;
        table->first_line += table->has_header;
        return true;
    }
    if (survey->sample.count == 0) {
        return true;
    }
    if (request->shape == TABLE_INDEXED) {
        survey->names = survey->sample.rows[0].start;
        survey->body = table->has_header = true;
        bps_describe_columns(survey);
        table->index_use = bps_judge_index(survey, request->index);
        return true;
    }
    if (request->shape == TABLE_MATRIX ||
        (survey->origin == FROM_FRAME && survey->settings->format == FORMAT_MATRIX &&
         !request->points)) {
        sample_beside(survey, margin_of(survey));
        describe_matrix(survey);
        return true;
    }
    if (request->shape == TABLE_OF_EDGES) {
        return describe_edges(survey);
    }
    if (!bps_find_header(survey)) {
        return false;
    }
    bps_describe_columns(survey);
    warn_of_titles(survey);
    return request->points ? bps_describe_point_table(survey, request->points)
                           : bps_describe_vertex_table(survey, request->vertices);
}

bool bps_survey(Text *text, const Request *request, Table *table) {
    if (text->frame) {
        return bps_survey_frame(text, request, table);
    }
    Survey *survey = bps_allocate(text->context, 1, sizeof *survey);
    if (!survey) {
        return false;
    }
    survey->text = text;
    survey->settings = &text->context->settings;
    survey->earlier = request->earlier;
    survey->origin = request->origin;
    survey->has_index = request->index.levels > 0;
    survey->table = table;
    *table = (Table){.shape = request->shape, .sides = {0, 1}};
    Text start = bps_text_sample(text);
    if (request->origin == FROM_TEXT) {
        table->dialect = bps_dialect_of(survey->settings);
        bps_read_preamble(&start, table->dialect.comments, &table->preamble);
        bps_find_dialect(survey, start);
    } else {
        table->dialect = (Dialect){.delimiter = ",", .quoting = QUOTING_CSV};
        bps_sample_table(start, &table->dialect, &survey->sample);
    }
    survey->start = start;
    table->top_line = table->first_line = start.line;
    table->fields = survey->sample.typical_fields;
    bool ok = describe(survey, request);
    bps_free(survey);
    return ok;
}
