/* Whether a side's cells hold lists of names. */
#include "formats/table/survey.h"

static bool holds_lists(const Survey *survey, size_t column) {
    for (size_t row = 0; row < body_rows(survey); row++) {
        const Cell *cell = body_cell(survey, row, column);
        /* "Doe, Jo" is a name, unless Doe also stands alone or last. */
        for (size_t other = 0; cell->has_items && other < body_rows(survey); other++) {
            const Cell *rival = body_cell(survey, other, column);
            if (cell->is_plain_list || (cell->is_tight_list && column == survey->table->sides[1]) ||
                rival->last_item == cell->first_item) {
                return true;
            }
        }
    }
    return false;
}

/* A tab after each row's first name, and only blanks after that. */
static bool has_lists_after_tabs(const Survey *survey) {
    bool has = *survey->table->dialect.delimiter == ' ' && survey->table->fields > 2 &&
               !reads_values(survey->settings) && !survey->table->sides_are_chosen &&
               !survey->table->preamble.konect;
    for (size_t index = survey->body; has && index < survey->sample.count; index++) {
        has = bps_has_one_leading_tab(survey->sample.rows[index].start);
    }
    return has;
}

void bps_find_lists(Survey *survey) {
    Table *table = survey->table;
    const size_t *sides = table->sides;
    table->has_lists = survey->settings->lists == LISTS_PRESENT ||
                       (survey->earlier && survey->earlier->has_lists && survey->follows);
    table->has_lists &= table->span_count == 0;
    if (table->has_lists || survey->settings->lists != LISTS_UNKNOWN ||
        max64(sides[0], sides[1]) >= DESCRIBED_COLUMNS || survey->origin != FROM_TEXT ||
        survey->table->warned_of_shape) {
        return;
    }
    if (has_lists_after_tabs(survey)) {
        bps_format(table->advice_if_ragged, ADVICE_BYTES,
                   "give --delimiter tab --lists if a list of names follows each tab");
        if (table->ragged_rows == 0) {
            bps_text_warn(survey->text, table->first_line,
                          "only the first name after the tab was read; %s",
                          table->advice_if_ragged);
        }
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
    table->has_lists = table->columns[sides[1]].kind == COLUMN_LIST && table->span_count == 0;
    if (table->has_lists && !(survey->earlier && survey->earlier->has_lists)) {
        bps_text_warn(survey->text, table->first_line,
                      "column %zu was read as lists of names; --lists or --no-lists decides",
                      sides[1] + 1);
    } else if (!table->has_lists && holds_lists(survey, sides[1]) &&
               (table->span_count == 0 || table->width == sides[1] + 1)) {
        bps_text_warn(survey->text, table->first_line,
                      "each cell of column %zu was read as one name, but some look like lists; if "
                      "they are, give --lists",
                      sides[1] + 1);
    }
}
