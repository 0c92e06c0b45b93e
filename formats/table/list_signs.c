/* Signs that each row lists the neighbours of its first name. */
#include "formats/table/survey.h"

static bool has_twice(const Survey *survey, size_t row, size_t first) {
    for (size_t at = first; at < described_columns(survey->table); at++) {
        const Cell *cell = body_cell(survey, row, at);
        for (size_t other = first; other < at && is_name(cell) && !cell->is_zero; other++) {
            if (body_cell(survey, row, other)->code == cell->code) {
                return true;
            }
        }
    }
    return false;
}

bool bps_shares_a_name(const Survey *survey, size_t first) {
    size_t rows = body_rows(survey);
    for (size_t row = 0; row < rows; row++) {
        const Cell *cell = body_cell(survey, row, first);
        for (size_t at = rows * (first + 1);
             is_name(cell) && at < rows * described_columns(survey->table); at++) {
            if (body_cell(survey, at % rows, at / rows)->code == cell->code) {
                return true;
            }
        }
    }
    return false;
}

static bool is_padded(const Survey *survey, size_t first) {
    bool has_padding = false;
    for (size_t row = 0; row < body_rows(survey); row++) {
        size_t at = min64(survey->table->width, DESCRIBED_COLUMNS);
        for (; at > first && is_padding(body_cell(survey, row, at - 1)); at--) {
            has_padding = true;
        }
        for (; at > first; at--) {
            if (is_padding(body_cell(survey, row, at - 1))) {
                return false;
            }
        }
    }
    return has_padding;
}

bool bps_may_list_names(const Survey *survey) {
    const Table *table = survey->table;
    size_t first = table->sides[0] + 1;
    bool may = first + 1 < min64(table->width, DESCRIBED_COLUMNS) && body_rows(survey) > 1 &&
               table->columns[first - 1].distinct == body_rows(survey);
    for (size_t row = 0; may && row < body_rows(survey); row++) {
        may = !has_twice(survey, row, first);
    }
    for (size_t at = first; may && at < min64(table->width, DESCRIBED_COLUMNS); at++) {
        const Column *column = &table->columns[at];
        may = column->fractions == 0 && !bps_names_a_measure(column->name) &&
              column->kind != COLUMN_TIME && !column->is_epoch &&
              (column->words == 0) == (table->columns[first].words == 0);
    }
    return may;
}

bool bps_may_list_choices(const Survey *survey) {
    size_t first = survey->table->sides[0] + 1;
    return bps_may_list_names(survey) && bps_shares_a_name(survey, first);
}

bool bps_seem_to_list_names(const Survey *survey) {
    size_t first = survey->table->sides[0] + 1;
    return bps_may_list_names(survey) &&
           (survey->table->columns[first].words > 0
                ? bps_shares_a_name(survey, first) || is_padded(survey, first + 1)
                : is_padded(survey, first + 1) &&
                      (survey->table->width > first + 2 || bps_shares_a_name(survey, first)));
}
