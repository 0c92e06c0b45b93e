/* Tells a header from an edge: by its words, and by how it differs from the rows below. */
#include "formats/table/sample.h"

static bool strip_suffix(char *word, const char *suffix) {
    size_t length = strlen(word);
    bool found = length > strlen(suffix) && strcmp(word + length - strlen(suffix), suffix) == 0;
    word[found ? length - strlen(suffix) : length] = '\0';
    return found;
}

bool bps_is_column_label(const char *text) {
    static const char LABELS[] =
        " source target from to src dst dest destination origin start end head tail left right "
        "online offline"
        " row col column node vertex id name index key user item customer product worker job task "
        "person student"
        " project applicant candidate position author paper actor movie film book doc document "
        "term word gene"
        " disease drug protein buyer seller driver rider agent resource machine server client "
        "advertiser query"
        " keyword school course employee shift parent child subject object sender receiver member "
        "group"
        " weight value rating score cost count time timestamp date type label ";
    static const char *const SUFFIXES[] = {"s",   "id", "idx",  "index", "name",
                                           "key", "no", "node", "vertex"};
    char word[40] = "";
    for (size_t length = 0; *text && length + 1 < sizeof word; text++) {
        int lower = *text | ('a' - 'A');
        if (lower >= 'a' && lower <= 'z') {
            word[length++] = (char)lower;
        }
    }
    for (size_t next = 0; *word; next++) {
        char spaced[sizeof word + 2];
        bps_format(spaced, sizeof spaced, " %s ", word);
        if (strstr(LABELS, spaced)) {
            return true;
        }
        while (next < COUNT_OF(SUFFIXES) && !strip_suffix(word, SUFFIXES[next])) {
            next++;
        }
        if (next >= COUNT_OF(SUFFIXES)) {
            break;
        }
    }
    return false;
}

bool bps_column_is_numeric(const TableSample *sample, size_t first, size_t column) {
    bool any = false;
    for (size_t index = first; index < sample->count; index++) {
        const Cell *cell = cell_at(&sample->rows[index], column);
        bool repeats_header =
            first > 0 && cell->code == cell_at(&sample->rows[first - 1], column)->code;
        if (cell->kind == CELL_TEXT && !(repeats_header && cell->is_label)) {
            return false;
        }
        any |= cell->kind == CELL_INTEGER || cell->kind == CELL_NUMBER;
    }
    return any;
}

bool bps_rows_are_numbered(const TableSample *sample, size_t first) {
    for (size_t index = first; index < sample->count; index++) {
        const Cell *cell = &sample->rows[index].cells[0];
        uint64_t origin = sample->rows[first].cells[0].code;
        if (cell->kind != CELL_INTEGER || origin > 1 || cell->code != origin + index - first) {
            return false;
        }
    }
    return first < sample->count;
}

/* How the endpoints of the rows below compare with those of one row. */
typedef struct {
    size_t rows;     /* that are not copies of it */
    bool recurs;     /* one of its names is there again */
    bool same_stems; /* as user1 is to user2 */
    bool all_digits; /* every name has a digit */
    bool all_text;
} Below;

static Below look_below(const TableSample *sample, size_t index, const size_t columns[2]) {
    const Cell *first = cell_at(&sample->rows[index], columns[0]);
    const Cell *second = cell_at(&sample->rows[index], columns[1]);
    Below below = {.all_digits = true, .all_text = true};
    while (++index < sample->count) {
        const Cell *left = cell_at(&sample->rows[index], columns[0]);
        const Cell *right = cell_at(&sample->rows[index], columns[1]);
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

/* Text above a column of numbers. */
static RowKind judge_by_types(const TableSample *sample, size_t index, const size_t columns[2],
                              bool has_label) {
    const SampleRow *row = &sample->rows[index];
    unsigned typed_endpoints = 0;
    bool typed_other = false;
    for (size_t column = 0; column < min64(row->fields, SAMPLE_COLUMNS); column++) {
        if (row->cells[column].kind == CELL_TEXT &&
            bps_column_is_numeric(sample, index + 1, column)) {
            bool is_endpoint = column == columns[0] || column == columns[1];
            typed_endpoints += is_endpoint;
            typed_other |= !is_endpoint;
            has_label |= row->cells[column].is_label;
        }
    }
    if (has_label && (typed_endpoints || typed_other)) {
        return IS_HEADER;
    }
    return typed_other || typed_endpoints == 2 || (typed_endpoints && sample->count - index > 3)
               ? PROBABLY_HEADER
               : PROBABLY_EDGE;
}

RowKind bps_judge_row(const TableSample *sample, size_t index, const size_t columns[2]) {
    const Cell *first = cell_at(&sample->rows[index], columns[0]);
    const Cell *second = cell_at(&sample->rows[index], columns[1]);
    Below below = look_below(sample, index, columns);
    if (first->kind != CELL_TEXT || second->kind != CELL_TEXT) {
        /* pandas names columns 0, 1, ... by default. */
        bool default_names = first->kind == CELL_INTEGER && second->kind == CELL_INTEGER &&
                             first->code == columns[0] && second->code == columns[1];
        return default_names && below.rows > 1 && below.all_text ? PROBABLY_HEADER : IS_EDGE;
    }
    unsigned labels = (unsigned)first->is_label + (unsigned)second->is_label;
    bool numbered = first->has_digit && second->has_digit;
    if (below.same_stems || below.recurs) {
        return labels == 2 && !numbered ? PROBABLY_EDGE : IS_EDGE;
    }
    RowKind by_types = judge_by_types(sample, index, columns, labels > 0);
    if (by_types == IS_HEADER || (labels == 2 && !numbered)) {
        return IS_HEADER;
    }
    if (below.rows > 1 && below.all_digits && !first->has_digit && !second->has_digit) {
        return labels ? IS_HEADER : PROBABLY_HEADER;
    }
    bool looks_like_labels =
        labels == 2 ? !below.all_digits : labels == 1 && !first->has_digit && !second->has_digit;
    return below.rows > 0 && looks_like_labels ? PROBABLY_HEADER : by_types;
}
