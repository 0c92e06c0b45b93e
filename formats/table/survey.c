/* The order of the rules: the comments above the rows, the dialect, the header, each column's kind,
 * the shape, the sides, the column of values, and lists. Each uses only what those before it found.
 */
#include "formats/table/survey.h"

#include "base/memory.h"

static bool holds_lists(const Survey *survey, size_t column) {
    for (size_t row = 0; row < body_rows(survey); row++) {
        const Cell *cell = body_cell(survey, row, column);
        /* "Doe, Jo" is a name, unless Doe also stands alone. */
        for (size_t other = 0; cell->has_items && other < body_rows(survey); other++) {
            if (cell->is_plain_list || body_cell(survey, other, column)->code == cell->first_item) {
                return true;
            }
        }
    }
    return false;
}

static void find_lists(Survey *survey) {
    Table *table = survey->table;
    const size_t *sides = table->sides;
    table->has_lists = survey->settings->lists == LISTS_PRESENT ||
                       (survey->earlier && survey->earlier->has_lists && survey->follows);
    if (table->has_lists || survey->settings->lists != LISTS_UNKNOWN ||
        max64(sides[0], sides[1]) >= DESCRIBED_COLUMNS) {
        return;
    }
    /* Lists on both sides are coordinates. */
    if (table->columns[sides[0]].kind == COLUMN_LIST || holds_lists(survey, sides[0])) {
        if (table->columns[sides[1]].kind != COLUMN_LIST && !holds_lists(survey, sides[1])) {
            bps_text_warn(
                survey->text, table->first_line,
                "each cell of column %zu was read as one name, but some look like lists; if "
                "they are, give --columns %zu,%zu --lists --transpose",
                sides[0] + 1, sides[1] + 1, sides[0] + 1);
        }
        return;
    }
    table->has_lists = table->columns[sides[1]].kind == COLUMN_LIST;
    if (table->has_lists && !(survey->earlier && survey->earlier->has_lists)) {
        bps_text_warn(survey->text, table->first_line,
                      "column %zu was read as lists of names; --lists or --no-lists decides",
                      sides[1] + 1);
    } else if (!table->has_lists && holds_lists(survey, sides[1])) {
        bps_text_warn(survey->text, table->first_line,
                      "each cell of column %zu was read as one name, but some look like lists; if "
                      "they are, give --lists",
                      sides[1] + 1);
    }
}

/* As pandas and R write a matrix with named rows. */
static bool is_plainly_matrix(const Survey *survey) {
    const Table *table = survey->table;
    return table->has_header && survey->top == 0 && table->columns[0].role == ROLE_UNNAMED &&
           table->columns[0].is_text && bps_has_matrix_values(survey) && !table->sides_are_chosen;
}

static bool describe_edges(Survey *survey) {
    Table *table = survey->table;
    if (!bps_find_header(survey)) {
        return false;
    }
    bps_describe_columns(survey);
    if (is_plainly_matrix(survey)) {
        table->shape = TABLE_MATRIX;
        bps_lay_out_matrix(survey);
        return true;
    }
    if (!table->sides_are_chosen && !survey->follows && !table->preamble.konect &&
        !bps_find_sides(survey)) {
        return false;
    }
    if (!bps_find_value_column(survey)) {
        return false;
    }
    for (int side = 0; side < 2; side++) {
        table->header_codes[side] =
            cell_at(&survey->sample.rows[survey->top], table->sides[side])->code;
    }
    find_lists(survey);
    bps_advise_on_ragged_rows(survey);
    return true;
}

bool bps_survey_table(Text *text, TableShape shape, const Table *earlier, Table *table) {
    Survey *survey = bps_allocate(text->context, 1, sizeof *survey);
    if (!survey) {
        return false;
    }
    survey->text = text;
    survey->settings = &text->context->settings;
    survey->earlier = earlier;
    survey->table = table;
    *table = (Table){.shape = shape, .dialect = bps_dialect_of(survey->settings), .sides = {0, 1}};
    Text start = bps_text_sample(text);
    bps_read_preamble(&start, table->dialect.comments, &table->preamble);
    table->top_line = table->first_line = start.line;
    bps_find_dialect(survey, start);
    table->fields = survey->sample.typical_fields;
    bool ok = true;
    if (shape == TABLE_OF_RECORDS) {
        table->has_header = survey->settings->header == HEADER_PRESENT;
        table->first_line += table->has_header;
    } else if (survey->sample.count > 0 && shape == TABLE_MATRIX) {
        bps_lay_out_matrix(survey);
    } else if (survey->sample.count > 0) {
        ok = describe_edges(survey);
    }
    bps_free(survey);
    return ok;
}
