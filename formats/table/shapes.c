/* Tables that are not one edge a row: matrices, and rows that list neighbours. */
#include "formats/table/survey.h"

enum { LEAST_MATRIX_COLUMNS = 3, MOST_PLAIN_FIELDS = 4 };

static bool has_matrix_values(const Survey *survey) {
    const Table *table = survey->table;
    bool has_values = table->fields > LEAST_MATRIX_COLUMNS && body_rows(survey) > 0;
    for (size_t at = 1; at < described_columns(table); at++) {
        has_values = has_values && !table->columns[at].is_text;
    }
    return has_values && !(names_a_side(table->columns[1].role) &&
                           !survey->sample.rows[survey->top].cells[1].has_digit);
}

bool bps_header_is_series(const Survey *survey, const SampleRow *row, size_t first) {
    bool is_series = row->extent >= first + 2;
    for (size_t at = first; at < min64(row->extent, described_columns(survey->table)); at++) {
        is_series = is_series && row->cells[at].has_digit && row->cells[at].kind != CELL_NUMBER &&
                    row->cells[at].stem == row->cells[first].stem &&
                    (at == first || row->cells[at].code != row->cells[at - 1].code);
    }
    return is_series;
}

static bool looks_like_matrix(const Survey *survey) {
    const Table *table = survey->table;
    const SampleRow *top = &survey->sample.rows[survey->top];
    size_t first = table->sides[0] + (table->sides[0] == 0);
    size_t cells = 0;
    size_t zeros = 0;
    size_t ones = 0;
    size_t measures = 0;
    for (size_t at = first; at < described_columns(table); at++) {
        measures += table->columns[at].kind == COLUMN_MEASURE;
        for (size_t row = 0; row < body_rows(survey); row++, cells++) {
            const Cell *cell = body_cell(survey, row, at);
            zeros += cell->is_zero || cell->kind == CELL_EMPTY || cell->is_missing;
            ones += cell->is_truth ? !cell->is_zero : cell->kind == CELL_INTEGER && cell->code == 1;
        }
    }
    if (table->fields == LEAST_MATRIX_COLUMNS) {
        return body_rows(survey) > 2 && zeros + ones == cells && zeros > 1 &&
               (table->has_header ? table->columns[1].role == ROLE_UNKNOWN &&
                                        table->columns[2].role == ROLE_UNKNOWN
                                  : table->columns[0].distinct <= 2);
    }
    bool is_pivot = !table->has_header && top->cells[0].kind == CELL_TEXT &&
                    bps_row_rises(top, 1) &&
                    bps_column_is_numeric(&survey->sample, survey->top + 1, 0);
    return has_matrix_values(survey) && body_rows(survey) > 1 &&
           (is_pivot || 5 * zeros >= 2 * cells || measures == described_columns(table) - first);
}

void bps_advise_adjlist(const Survey *survey, char *advice, size_t capacity) {
    const Table *table = survey->table;
    char option[8];
    bps_append(advice, capacity, "--format adjlist");
    if (*table->dialect.delimiter != ' ') {
        bps_append(advice, capacity, " --delimiter %s",
                   bps_delimiter_option(&table->dialect, option));
    }
    bps_append(advice, capacity, "%s", table->has_header ? " --header" : "");
}

static void advise_on_further_columns(const Survey *survey, char *warning, size_t capacity) {
    bool has_values = has_matrix_values(survey);
    bps_format(warning, capacity, "only 2 of %zu columns were read as names; ",
               survey->table->fields);
    if (reads_values(survey->settings)) {
        bps_append(warning, capacity, "%s",
                   has_values ? "give --format matrix if all the others hold weights"
                              : RANKS_ADVICE);
        return;
    }
    bps_append(warning, capacity, "if all the others list neighbours, give ");
    bps_advise_adjlist(survey, warning, capacity);
    bps_append(warning, capacity, "%s",
               has_values ? "; if they hold its values, it is a matrix" : "");
}

/* A value is usual, and so is a time after it. */
static bool leaves_numbers_unread(const Table *table) {
    size_t unread = 0;
    for (size_t at = table->sides[1] + 1; at < described_columns(table); at++) {
        unread += is_numeric_column(&table->columns[at]) && !table->columns[at].is_epoch;
    }
    return unread > 2 || (table->fields > MOST_PLAIN_FIELDS && *table->dialect.delimiter == ' ');
}

bool bps_warn_of_shape(Survey *survey) {
    Table *table = survey->table;
    const TableSample *sample = &survey->sample;
    bool is_wide = !table->has_header && table->fields > MOST_PLAIN_FIELDS;
    char warning[ADVICE_BYTES] = "";
    bool is_text = survey->origin == FROM_TEXT;
    if (!is_text && (survey->origin != FROM_FRAME || survey->settings->format == FORMAT_EDGES)) {
        return false;
    }
    if (is_text && body_cell(survey, 0, 0)->is_unbalanced &&
        body_cell(survey, 0, table->fields - 1)->is_unbalanced) {
        bps_format(warning, sizeof warning,
                   "the brackets around each row were read as parts of the "
                   "names; remove them, as tr -d '()' does");
    } else if (is_wide && sample->count <= 2 && !table->columns[0].is_text) {
        bps_format(
            warning, sizeof warning,
            "only the first 2 of %zu columns were read; if the two rows are the sides, as in "
            "a 2 by E matrix, write its transpose, with one edge a row",
            table->fields);
    } else if (looks_like_matrix(survey)) {
        table->unless_first_row_recurs.line = 0;
        bps_format(warning, sizeof warning,
                   "two columns were read as edges, but this looks like a matrix; if so, give "
                   "--format matrix");
    } else if (table->has_header
                   ? bps_header_is_series(survey, &sample->rows[survey->top], table->sides[1]) &&
                         sample->rows[survey->top].cells[table->sides[0]].stem !=
                             sample->rows[survey->top].cells[table->sides[1]].stem
                   : is_wide && table->columns[0].distinct == body_rows(survey) &&
                         bps_columns_resemble(survey, 1, MOST_PLAIN_FIELDS)) {
        advise_on_further_columns(survey, warning, sizeof warning);
    } else if (!table->has_header && !reads_values(survey->settings) &&
               leaves_numbers_unread(table)) {
        bps_format(warning, sizeof warning,
                   "only the first 2 of %zu columns were read; --columns decides", table->fields);
    }
    if (*warning) {
        bps_text_warn(survey->text, table->top_line, "%s", warning);
    }
    return *warning;
}

void bps_advise_on_ragged_rows(Survey *survey) {
    Table *table = survey->table;
    char *advice = table->advice_if_ragged;
    size_t widths[2] = {SIZE_MAX, 0};
    bool all_rise = true;
    bool has_bracket = false;
    for (size_t index = survey->body; index < survey->sample.count; index++) {
        const SampleRow *row = &survey->sample.rows[index];
        widths[0] = min64(widths[0], row->fields);
        widths[1] = max64(widths[1], row->fields);
        table->ragged_rows += row->fields != table->fields;
        all_rise = all_rise && bps_row_rises(row, 0);
        has_bracket |= row->cells[1].first == '[' || row->cells[1].first == '{';
    }
    bool has_own_names = table->columns[0].distinct == body_rows(survey);
    if (table->sides_are_chosen) {
        bps_format(advice, ADVICE_BYTES, "give --skip-incomplete to leave such rows out");
    } else if (survey->sample.rows[survey->top].is_underlined) {
        bps_format(advice, ADVICE_BYTES,
                   "export the table with a delimiter, as names with blanks cannot be told apart");
    } else if (reads_values(survey->settings) && has_own_names) {
        bps_format(advice, ADVICE_BYTES, RANKS_ADVICE);
        if (table->ragged_rows > 0 && !*table->value_advice) {
            memcpy(table->value_advice, advice, ADVICE_BYTES);
        }
    } else if (has_bracket && widths[0] < widths[1]) {
        bps_format(advice, ADVICE_BYTES, "give --lists if the brackets hold lists");
    } else if (has_own_names || widths[0] >= widths[1]) {
        bps_format(advice, ADVICE_BYTES, "give --columns 1,2 to ignore the rest, or ");
        bps_advise_adjlist(survey, advice, ADVICE_BYTES);
        bps_append(advice, ADVICE_BYTES,
                   " if each row lists the neighbours of its first name, or "
                   "--format baskets if it has only neighbours");
    } else {
        bps_format(advice, ADVICE_BYTES,
                   "give %s--format baskets if each row lists one arrival's neighbours",
                   all_rise ? "" : "--columns 1,2 to ignore the rest, or ");
    }
}
