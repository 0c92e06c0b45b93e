/* Tells a header from an edge: by its words, and by how it differs from the rows below. */
#include "formats/table/survey.h"

/* What the words of a row say. */
typedef struct {
    bool is_label[DESCRIBED_COLUMNS];
    bool is_measure[DESCRIBED_COLUMNS];
    bool is_long[DESCRIBED_COLUMNS]; /* of more than a letter */
    size_t choices;                  /* such as Pref1, which no row below has */
    size_t labels;                   /* that have no digit */
    bool is_default;                 /* V1, V2, ... */
    bool is_index_label;             /* the first is what pandas calls its index */
} Words;

static bool recurs_below(const TableSample *sample, size_t index, size_t column) {
    const SampleRow *row = &sample->rows[index];
    for (const SampleRow *below = row + 1; below < sample->rows + sample->count; below++) {
        bool is_copy = below->cells[0].code == row->cells[0].code &&
                       below->cells[1].code == row->cells[1].code;
        for (size_t at = 0; !is_copy && at < min64(below->fields, DESCRIBED_COLUMNS); at++) {
            if (below->cells[at].code == row->cells[column].code) {
                return true;
            }
        }
    }
    return false;
}

static Words read_words(const Survey *survey, size_t index) {
    const SampleRow *row = &survey->sample.rows[index];
    Words words = {.is_default = row->fields >= 2};
    CellCursor cursor;
    bps_cells_begin(&cursor, row->start, &survey->table->dialect);
    for (size_t column = 0; column < DESCRIBED_COLUMNS && bps_cells_next(&cursor); column++) {
        const char *text = cursor.token.text;
        const Cell *cell = &row->cells[column];
        bool is_like_next = cell->has_digit && index + 1 < survey->sample.count &&
                            cell->stem == row[1].cells[column].stem;
        words.is_label[column] =
            cell->kind == CELL_TEXT && !is_like_next && bps_is_column_label(text);
        words.is_measure[column] = bps_names_a_measure(text);
        words.is_long[column] = cursor.token.length > 1;
        words.choices += bps_choice_named(text) && !recurs_below(&survey->sample, index, column);
        words.labels += words.is_label[column] && !row->cells[column].has_digit;
        words.is_default = words.is_default && bps_is_default_label(text, column);
        words.is_index_label |= column == 0 && bps_role_of(text) == ROLE_UNNAMED;
    }
    return words;
}

/* How the endpoints of the rows below compare with those of one row. */
typedef struct {
    size_t rows;     /* that are not copies of it */
    bool recurs;     /* one of its names is there again */
    bool same_stems; /* as user1 is to user2 */
    bool all_digits; /* every name has a digit */
    bool all_text;
} Below;

static Below look_below(const TableSample *sample, size_t index, const size_t sides[2]) {
    const Cell *first = cell_at(&sample->rows[index], sides[0]);
    const Cell *second = cell_at(&sample->rows[index], sides[1]);
    Below below = {.all_digits = true, .all_text = true};
    while (++index < sample->count) {
        const Cell *left = cell_at(&sample->rows[index], sides[0]);
        const Cell *right = cell_at(&sample->rows[index], sides[1]);
        if (left->code == first->code && right->code == second->code) {
            continue;
        }
        below.rows++;
        below.recurs |= left->code == first->code || left->code == second->code ||
                        right->code == first->code || right->code == second->code;
        below.same_stems |= first->has_digit && second->has_digit && left->stem == first->stem &&
                            right->stem == second->stem;
        below.all_digits &= left->has_digit && right->has_digit;
        below.all_text &= left->kind == CELL_TEXT && right->kind == CELL_TEXT;
    }
    return below;
}

/* pandas names columns 0, 1, ... by default. Its index, if there is one, has no name. */
static bool names_columns_from(const SampleRow *row, size_t first, bool allows_text) {
    bool names = row->fields > first;
    for (size_t column = first; column < min64(row->fields, DESCRIBED_COLUMNS); column++) {
        const Cell *cell = &row->cells[column];
        bool is_trailing = allows_text && column > first && column >= row->filled + first &&
                           cell->kind == CELL_EMPTY;
        names = names && (is_trailing || (allows_text && cell->kind == CELL_TEXT) ||
                          (cell->kind == CELL_INTEGER && cell->code == column - first));
    }
    return names;
}

static bool has_text_below(const TableSample *sample, size_t index, size_t column) {
    bool is_text = sample->count > index + 2;
    while (is_text && ++index < sample->count) {
        is_text = cell_at(&sample->rows[index], column)->kind == CELL_TEXT;
    }
    return is_text;
}

static RowKind judge_numbers(const TableSample *sample, size_t index, const size_t sides[2]) {
    return names_columns_from(&sample->rows[index], 0, false) &&
                   (has_text_below(sample, index, sides[0]) ||
                    has_text_below(sample, index, sides[1]))
               ? PROBABLY_HEADER
               : IS_EDGE;
}

/* Values may be spelled wrongly or be missing, and an error must then name those, not the header.
 */
static bool has_values_below(const TableSample *sample, size_t index, size_t column) {
    size_t values = 0;
    size_t words = 0;
    size_t copies = 0; /* of the word, but for those in a repeated header */
    for (size_t below = index + 1; below < sample->count; below++) {
        const Cell *cell = cell_at(&sample->rows[below], column);
        values += is_numeric(cell) || cell->is_quantity || cell->is_date;
        words += is_word_cell(cell) && !cell->is_date;
        copies += cell->code == sample->rows[index].cells[column].code &&
                  sample->rows[below].cells[0].code != sample->rows[index].cells[0].code;
    }
    return values > 0 && values >= words && copies == 0;
}

static bool is_heading(const Cell *cell) {
    return is_word_cell(cell) ? !cell->is_date && !is_digit(cell->first)
                              : cell->is_mark && !cell->is_truth;
}

/* A word above a column of numbers. */
static RowKind judge_by_types(const TableSample *sample, size_t index, const size_t sides[2],
                              const Words *words, bool has_label) {
    const SampleRow *row = &sample->rows[index];
    unsigned typed_endpoints = 0;
    bool typed_other = false;
    bool is_plain_word = false;
    for (size_t column = 0; column < min64(row->fields, DESCRIBED_COLUMNS); column++) {
        const Cell *cell = &row->cells[column];
        bool is_endpoint = column == sides[0] || column == sides[1];
        if (is_endpoint
                ? cell->kind == CELL_TEXT && !cell->is_missing &&
                      bps_column_is_numeric(sample, index + 1, column)
                : is_heading(cell) && !cell->is_mark && has_values_below(sample, index, column)) {
            typed_endpoints += is_endpoint;
            typed_other |= !is_endpoint;
            has_label |= words->is_label[column];
            is_plain_word |= words->is_long[column] && !cell->has_digit;
        }
    }
    if (typed_other || typed_endpoints == 2 ||
        (typed_endpoints && (has_label || (is_plain_word && sample->count - index > 2)))) {
        return IS_HEADER;
    }
    return typed_endpoints && sample->count - index > 3 ? PROBABLY_HEADER : PROBABLY_EDGE;
}

static bool has_label_above_values(const TableSample *sample, size_t index, const size_t sides[2],
                                   const Words *words) {
    bool found = false;
    for (size_t column = 0; column < min64(sample->rows[index].fields, DESCRIBED_COLUMNS);
         column++) {
        found |= column != sides[0] && column != sides[1] && words->is_measure[column] &&
                 has_values_below(sample, index, column);
    }
    return found;
}

static RowKind judge_texts(const TableSample *sample, size_t index, const size_t sides[2],
                           const Words *words) {
    const Cell *first = cell_at(&sample->rows[index], sides[0]);
    const Cell *second = cell_at(&sample->rows[index], sides[1]);
    const Below below = look_below(sample, index, sides);
    unsigned labels = (unsigned)words->is_label[sides[0]] + (unsigned)words->is_label[sides[1]];
    bool numbered = first->has_digit && second->has_digit;
    bool is_wordy = !first->has_digit && !second->has_digit;
    if (words->choices >= 2 || has_label_above_values(sample, index, sides, words)) {
        return IS_HEADER;
    }
    /* A square matrix has the same names above its columns as before its rows. */
    size_t next = max64(sides[0], sides[1]) + 1;
    if (next < DESCRIBED_COLUMNS && is_heading(&sample->rows[index].cells[next]) &&
        has_values_below(sample, index, next) &&
        bps_column_is_numeric(sample, index + 1, next - 1)) {
        return IS_HEADER;
    }
    if (below.same_stems || below.recurs) {
        return labels == 2 && !numbered ? PROBABLY_EDGE : IS_EDGE;
    }
    RowKind by_types = judge_by_types(sample, index, sides, words, labels > 0);
    if (by_types == IS_HEADER || (labels == 2 && !numbered) ||
        (words->is_default && below.rows > 0) || (words->labels >= 2 && is_wordy)) {
        return IS_HEADER;
    }
    if (below.rows > 1 && below.all_digits && is_wordy) {
        return labels ? IS_HEADER : PROBABLY_HEADER;
    }
    if (below.rows > 0 &&
        (labels == 2 ? !below.all_digits
                     : labels == 1 && (is_wordy || !(numbered || below.all_digits)))) {
        return PROBABLY_HEADER;
    }
    /* Such as UUIDs, whose stems all differ. */
    bool is_like_below = numbered && labels == 0 && below.all_digits && below.all_text;
    return by_types == PROBABLY_EDGE && is_like_below ? IS_EDGE : by_types;
}

/* pandas and R leave the corner above their index empty, and no other cell of the header. */
static bool has_lone_corner(const TableSample *sample, size_t index) {
    const SampleRow *row = &sample->rows[index];
    bool is_lone = row->cells[0].kind == CELL_EMPTY && row->filled + 1 == row->extent &&
                   row->extent > 2 && index + 1 < sample->count;
    while (is_lone && ++index < sample->count) {
        is_lone = sample->rows[index].cells[0].kind != CELL_EMPTY;
    }
    return is_lone;
}

/* Each row of a table of vertices has a number or NA, so one without any is the header. */
static RowKind judge_vertex_row(const TableSample *sample, size_t index) {
    const SampleRow *row = &sample->rows[index];
    bool has_number = false;
    bool heads_numbers = false;
    for (size_t column = 0; column < min64(row->fields, DESCRIBED_COLUMNS); column++) {
        const Cell *cell = &row->cells[column];
        has_number |=
            column > 0 && (is_numeric(cell) || is_digit(cell->first) || cell->is_infinite ||
                           (cell->is_missing && cell->kind == CELL_TEXT));
        heads_numbers |= is_heading(cell) && has_values_below(sample, index, column);
    }
    bool is_reversed = is_numeric(&row->cells[0]) && !heads_numbers;
    /* R quotes its header, and leaves out the cell above the names. */
    bool is_wide = row->extent > 1 || (*row->start.at == '"' && index + 1 < sample->count &&
                                       row->fields + 1 == row[1].fields);
    return row->cells[0].kind == CELL_EMPTY || (is_wide && !has_number && !is_reversed) ? IS_HEADER
                                                                                        : IS_EDGE;
}

/* People choose among the same few things, so a row of choices shares some with the others. */
static bool shares_choices(const TableSample *sample, size_t index, size_t first) {
    const SampleRow *row = &sample->rows[index];
    bool shares = false;
    for (size_t at = first; at < min64(row->extent, DESCRIBED_COLUMNS); at++) {
        shares |= row->cells[at].kind != CELL_EMPTY && recurs_below(sample, index, at);
    }
    return shares;
}

static bool is_row_of_choices(const TableSample *sample, size_t index, size_t first) {
    const SampleRow *row = &sample->rows[index];
    return shares_choices(sample, index, first) ||
           (row->cells[0].has_digit && index + 1 < sample->count &&
            row->cells[0].stem == row[1].cells[0].stem);
}

/* `kind` is what the row would be in a list of edges. */
static RowKind judge_choices(const TableSample *sample, size_t index, size_t first,
                             const Words *words, RowKind kind) {
    const SampleRow *row = &sample->rows[index];
    if (words->choices < 2 && is_row_of_choices(sample, index, first)) {
        return IS_EDGE;
    }
    bool is_numbered = row->cells[1].code == 1 && bps_row_counts_up(row, 1) &&
                       index + 1 < sample->count && is_word_cell(&row[1].cells[1]);
    if (is_numbered || (words->choices > 0 && row->cells[0].kind == CELL_TEXT) ||
        (words->is_label[0] && kind == PROBABLY_HEADER)) {
        return IS_HEADER;
    }
    bool stands_out = index + 3 < sample->count && shares_choices(sample, index + 1, first) &&
                      shares_choices(sample, index + 2, first) &&
                      row->extent >= max64(sample->typical_fields, first + 3);
    return kind == PROBABLY_EDGE && stands_out ? PROBABLY_HEADER : kind;
}

RowKind bps_judge_row(const Survey *survey, size_t index) {
    if (survey->table->shape == TABLE_OF_VERTICES) {
        return judge_vertex_row(&survey->sample, index);
    }
    if (survey->table->shape == TABLE_OF_POINTS) {
        return bps_judge_point_row(&survey->sample, index);
    }
    const TableSample *sample = &survey->sample;
    const size_t *sides = survey->table->sides;
    const SampleRow *row = &sample->rows[index];
    const Words words = read_words(survey, index);
    bool is_typical = row->fields >= 2 && row->fields == sample->typical_fields;
    bool starts_with_word =
        cell_at(row, sides[0])->kind == CELL_TEXT || cell_at(row, sides[0])->kind == CELL_EMPTY;
    if (is_typical && ((words.is_index_label && names_columns_from(row, 1, true)) ||
                       (has_lone_corner(sample, index) && !survey->settings->skip_incomplete) ||
                       (row->is_underlined && index + 1 < sample->count && starts_with_word))) {
        return IS_HEADER;
    }
    RowKind kind =
        cell_at(row, sides[0])->kind == CELL_TEXT && cell_at(row, sides[1])->kind == CELL_TEXT
            ? judge_texts(sample, index, sides, &words)
            : judge_numbers(sample, index, sides);
    if (survey->settings->ranks) {
        return judge_choices(sample, index, sides[1], &words, kind);
    }
    bool wants_ranks = reads_values(survey->settings) && kind == PROBABLY_HEADER &&
                       cell_at(row, sides[1])->kind == CELL_TEXT;
    return wants_ranks && is_row_of_choices(sample, index, sides[1]) ? IS_EDGE : kind;
}
