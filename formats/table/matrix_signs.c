/* Tells a matrix from a list of edges. A list's first two columns are names, which repeat, are
 * often sorted, and are unlike its values. A matrix's columns are all alike. */
#include "formats/table/survey.h"

#include <math.h>

enum { CONVINCING_ROWS = 8, FEW_ROWS = 16, LIKELY_COLUMNS = 5, SURE_COLUMNS = 8 };

static size_t last_column(const Table *table) {
    return min64(table->width, DESCRIBED_COLUMNS);
}

static bool holds_values(const Survey *survey, size_t first) {
    const Table *table = survey->table;
    size_t numbers = 0;
    size_t words = 0;
    for (size_t at = first; at < last_column(table); at++) {
        const Column *column = &table->columns[at];
        if ((column->is_epoch && column->numbers > 0) ||
            (column->words > 1 && column->numbers == 0 && column->distinct > 1)) {
            return false;
        }
        numbers += column->numbers;
        words += column->words;
    }
    return numbers >= words;
}

static bool begins_series(const Table *table, size_t at) {
    return bps_labels_begin_alike(table->columns[at].name, table->columns[at + 1].name);
}

/* Names such as job1, job2 or "Task A", "Task B" head a matrix. Other known words head a list. */
bool bps_header_names_edges(const Survey *survey, size_t first) {
    const Table *table = survey->table;
    /* As in V1,V2,weight or i,j,f0,f1. */
    bool is_known = (table->width == first + 3 && begins_series(table, first)) ||
                    (table->width > 3 && begins_series(table, 2) && !begins_series(table, 1) &&
                     table->columns[0].role != ROLE_UNNAMED);
    bool are_alike = true;
    for (size_t at = first; at < last_column(table); at++) {
        const Column *column = &table->columns[at];
        bool is_word = !strpbrk(column->name, "0123456789") && strlen(column->name) > 1 &&
                       !has_word(column->name, "total");
        is_known |= (names_a_side(column->role) && at < 3) ||
                    (is_word && (bps_names_a_measure(column->name) || column->role == ROLE_TIME));
        are_alike &= bps_labels_begin_alike(table->columns[first].name, column->name);
    }
    return is_known && !are_alike;
}

static double typical_magnitude(const Survey *survey, size_t at) {
    float sorted[SAMPLE_ROWS];
    size_t count = 0;
    for (size_t row = 0; row < body_rows(survey); row++) {
        const Cell *cell = body_cell(survey, row, at);
        if (cell->magnitude > 0 && !cell->is_forbidden) {
            size_t place = count++;
            for (; place > 0 && sorted[place - 1] > cell->magnitude; place--) {
                sorted[place] = sorted[place - 1];
            }
            sorted[place] = cell->magnitude;
        }
    }
    return count ? sorted[count / 2] : NAN;
}

/* The share of the other columns whose values are of another size than a would-be side's. */
static double unlike_share(const Survey *survey, size_t first, size_t offline) {
    double leeway = body_rows(survey) < CONVINCING_ROWS ? 32 : 8;
    double sides[] = {typical_magnitude(survey, first), typical_magnitude(survey, offline)};
    size_t unlike = 0;
    for (size_t at = offline + 1; at < last_column(survey->table); at++) {
        double other = typical_magnitude(survey, at);
        unlike +=
            fmax(sides[0], sides[1]) > leeway * other || other > leeway * fmin(sides[0], sides[1]);
    }
    return (double)unlike / (double)(last_column(survey->table) - offline - 1);
}

static bool is_sorted_by(const Survey *survey, size_t major, size_t minor) {
    const Column *columns = survey->table->columns;
    size_t rows = body_rows(survey);
    bool is_sorted = columns[major].distinct < rows;
    bool counts = body_cell(survey, 0, major)->code <= 1 && columns[minor].distinct < rows;
    for (size_t row = 1; is_sorted && row < rows; row++) {
        uint64_t step =
            body_cell(survey, row, major)->code - body_cell(survey, row - 1, major)->code;
        bool rises = body_cell(survey, row, minor)->code > body_cell(survey, row - 1, minor)->code;
        is_sorted = body_cell(survey, row, major)->kind == CELL_INTEGER && step <= INT64_MAX;
        counts = counts && step <= 1 && (step || rises);
    }
    /* A matrix, too, may have a column that is the same throughout. */
    return is_sorted && (columns[major].distinct > 1 || columns[minor].distinct == rows) &&
           (rows >= CONVINCING_ROWS || (rows >= 3 && counts));
}

static bool is_like_edges(const Survey *survey, size_t first, size_t offline) {
    const Column *columns = survey->table->columns;
    const Column *third = &columns[offline + 1];
    if (columns[offline].fractions + columns[offline - 1].fractions == 0 && third->fractions > 1 &&
        2 * third->fractions >= body_rows(survey)) {
        return true;
    }
    return first < offline &&
           (is_sorted_by(survey, first, offline) || is_sorted_by(survey, offline, first));
}

static bool sides_repeat(const Table *table, size_t offline) {
    const Column *sides = &table->columns[offline - 1];
    return sides[0].distinct + sides[1].distinct <= sides[2].distinct + (sides[2].distinct > 4);
}

static bool has_column_of_words(const Table *table, size_t first) {
    bool found = false;
    for (size_t at = first; at < last_column(table); at++) {
        found |= table->columns[at].words > table->columns[at].numbers;
    }
    return found;
}

static bool all_have_fractions(const Table *table, size_t first) {
    size_t columns = 0;
    for (size_t at = first; at < last_column(table); at++) {
        columns += table->columns[at].fractions > 0;
    }
    return 5 * columns > 4 * (last_column(table) - first) && table->columns[1].fractions > 0;
}

static bool names_its_rows(const Survey *survey) {
    const Table *table = survey->table;
    const Column *column = &table->columns[0];
    return column->words > column->numbers || column->kind == COLUMN_TIME ||
           column->role == ROLE_UNNAMED ||
           (table->has_header && !begins_series(table, 0) &&
            column->distinct == body_rows(survey) && column->role != ROLE_MEASURE &&
            (column->role != ROLE_UNKNOWN || (column->counts_up && body_rows(survey) > 2)));
}

/* pandas and R leave the corner of a matrix empty, but also that above a list's index. */
static Likeness judge_empty_corner(const Survey *survey) {
    const Table *table = survey->table;
    const Column *names = &table->columns[0];
    const SampleRow *top = &survey->sample.rows[survey->top];
    if (!table->has_header || names->role != ROLE_UNNAMED || table->width < 3 ||
        !holds_values(survey, 1)) {
        return NO_MATRIX;
    }
    bool fills_window = body_rows(survey) == 0 && !survey->sample.is_whole;
    if (!names->is_text && !fills_window) {
        return is_numeric(&top->cells[1]) && !counts_from_zero(top, 1) ? SURE_MATRIX : NO_MATRIX;
    }
    bool names_edges =
        bps_header_names_edges(survey, 1) || survey->settings->format == FORMAT_EDGES;
    if (survey->origin == FROM_FRAME) {
        return names_edges                                          ? NO_MATRIX
               : table->width > 4                                   ? SURE_MATRIX
               : reads_values(survey->settings) || table->width > 3 ? LIKELY_MATRIX
                                                                    : NO_MATRIX;
    }
    /* Two columns may also be an item and its value, beside an index of users. */
    if (table->width == 3) {
        bool is_plain = begins_series(table, 1) ||
                        (reads_values(survey->settings) && names->distinct == body_rows(survey));
        return is_plain && !names_edges ? SURE_MATRIX : NO_MATRIX;
    }
    return names_edges && names_a_side(names[1].role) && !top->cells[1].has_digit ? NO_MATRIX
                                                                                  : SURE_MATRIX;
}

static Likeness judge_values(const Survey *survey, size_t first) {
    const Table *table = survey->table;
    const SampleRow *top = &survey->sample.rows[survey->top];
    bool has_index =
        table->columns[0].kind == COLUMN_ROW_NUMBER && table->columns[0].role == ROLE_UNNAMED;
    bool has_words =
        table->has_header && top->cells[1].kind == CELL_TEXT && !begins_series(table, first);
    size_t offline = 1 + has_index;
    size_t values = table->width - first;
    if (offline + 1 == table->width) {
        return has_index ? LIKELY_MATRIX : NO_MATRIX;
    }
    bool is_like = is_like_edges(survey, first, offline);
    bool repeats = first < offline && sides_repeat(table, offline);
    if (is_like ? values < LIKELY_COLUMNS : repeats && has_words && values == 3) {
        return NO_MATRIX;
    }
    double unlike = unlike_share(survey, first, offline);
    if (unlike > 0.5) {
        bool is_small = survey->sample.is_whole && body_rows(survey) <= FEW_ROWS;
        return values >= LIKELY_COLUMNS ||
                       table->columns[first].fractions + table->columns[offline].fractions > 0 ||
                       (is_small && (!has_words || first == offline))
                   ? MAYBE_MATRIX
                   : NO_MATRIX;
    }
    if (unlike > 0.125 || has_column_of_words(table, first) || is_like ||
        (repeats && values < 2 * (size_t)SURE_COLUMNS) ||
        (first == 0 && table->columns[0].counts_up && body_rows(survey) > 2)) {
        return MAYBE_MATRIX;
    }
    if (all_have_fractions(table, first)) {
        /* Codes such as 250.1 are names, but those repeat. */
        bool are_distinct =
            first == 0 && !has_words &&
            table->columns[0].distinct + table->columns[1].distinct == 2 * body_rows(survey);
        return table->width > 3 ? SURE_MATRIX : are_distinct ? LIKELY_MATRIX : MAYBE_MATRIX;
    }
    /* Under a header, rows without names are as likely a wide list of edges. */
    bool is_square =
        survey->sample.is_whole ? values == body_rows(survey) : values >= SAMPLE_ROWS - 1;
    bool is_framed = table->has_header && first > 0 && (!has_index || is_square);
    bool lacks_corner = is_framed && top->fields == values; /* as R writes it */
    if (lacks_corner) {
        return SURE_MATRIX;
    }
    if (values + is_framed < LIKELY_COLUMNS || (has_words && first == 0 && !is_square)) {
        return MAYBE_MATRIX;
    }
    return values >= SURE_COLUMNS ? SURE_MATRIX : LIKELY_MATRIX;
}

Likeness bps_judge_matrix(Survey *survey) {
    const Table *table = survey->table;
    const Settings *settings = survey->settings;
    size_t first = survey->has_row_names = names_its_rows(survey);
    if (table->sides_are_chosen || settings->ranks || survey->origin == FROM_OBJECTS) {
        return NO_MATRIX;
    }
    Likeness by_corner = judge_empty_corner(survey);
    if (by_corner != NO_MATRIX) {
        return by_corner;
    }
    bool may_be = reads_values(settings) && settings->format != FORMAT_EDGES &&
                  !settings->weight_column[0] && !survey->follows && !table->preamble.konect &&
                  !table->preamble.counts_line && table->width >= 3 &&
                  (body_rows(survey) > 1 || table->width > SURE_COLUMNS) &&
                  holds_values(survey, first) && !bps_header_names_edges(survey, first) &&
                  (!first || table->columns[0].distinct == body_rows(survey));
    return may_be ? judge_values(survey, first) : NO_MATRIX;
}

bool bps_is_wrapped_matrix(const Survey *survey, uint64_t size[2]) {
    const TableSample *sample = &survey->sample;
    const SampleRow *top = &sample->rows[0];
    uint64_t cells = 0;
    size_t widest = 0;
    bool is_ragged = false;
    for (size_t index = 1; index < sample->count; index++) {
        const SampleRow *row = &sample->rows[index];
        for (size_t at = 0; at < min64(row->filled, DESCRIBED_COLUMNS); at++) {
            if (!is_numeric(&row->cells[at]) && !row->cells[at].is_forbidden &&
                !row->cells[at].is_infinite) {
                return false;
            }
        }
        cells += row->filled;
        widest = max64(widest, row->filled);
        is_ragged |= row->filled != sample->rows[1].filled;
    }
    size[0] = top->cells[0].code;
    size[1] = top->cells[top->filled == 2].code;
    bool is_asked = survey->table->shape == TABLE_MATRIX;
    bool fits = top->filled <= 1U + is_asked && widest > top->filled &&
                size[0] - 1 < MAX_VERTICES && size[1] - 1 < MAX_VERTICES &&
                top->cells[0].kind == CELL_INTEGER &&
                top->cells[top->filled == 2].kind == CELL_INTEGER &&
                survey->settings->header == HEADER_UNKNOWN;
    if (!fits || is_asked) {
        return fits && (top->filled == 1 || !sample->is_whole || cells == size[0] * size[1]);
    }
    return sample->is_whole
               ? cells == size[0] * size[1] &&
                     (is_ragged || widest >= LIKELY_COLUMNS || sample->count != size[0] + 1)
               : cells <= size[0] * size[1] && widest >= SURE_COLUMNS;
}
