/* Where a matrix has its values: below any title and header, and beside any names of its rows. */
#include "formats/table/survey.h"

enum { SURE_SERIES = 8 };

bool bps_counts_from_zero(const SampleRow *row, size_t first) {
    bool counts = row->filled > first;
    for (size_t at = first; at < min64(row->extent, DESCRIBED_COLUMNS); at++) {
        counts = counts && row->cells[at].kind == CELL_INTEGER && row->cells[at].code == at - first;
    }
    return counts;
}

static size_t count_titles(const Survey *survey) {
    const TableSample *sample = &survey->sample;
    size_t titles = 0;
    while (titles + 1 < sample->count && sample->rows[titles].extent == 1 &&
           sample->rows[titles].cells[0].kind == CELL_TEXT) {
        titles++;
    }
    /* Else it is a row without edges, or the name of the only column. */
    const SampleRow *next = &sample->rows[titles];
    bool has_header = next->cells[0].kind == CELL_EMPTY || next->cells[1].kind == CELL_TEXT;
    return survey->settings->header != HEADER_ABSENT && next->extent > 1 &&
                   (sample->rows[0].fields == 1 || has_header || is_numeric(&next->cells[0]))
               ? titles
               : 0;
}

/* A mark such as x may be a value, but not most of a row above numbers. */
static bool names_columns(const Survey *survey, const SampleRow *top) {
    size_t words = 0;
    size_t marks = 0;
    size_t numbers = 0;
    for (size_t at = 1; at < min64(top->fields, DESCRIBED_COLUMNS); at++) {
        const Cell *cell = &top->cells[at];
        words += is_word_cell(cell) || (cell->is_quantity && !is_numeric(cell) &&
                                        is_numeric(cell_at(top + 1, at)) && cell->magnitude == 0);
        marks += cell->is_mark;
        numbers += is_numeric(cell);
    }
    return reads_values(survey->settings) || is_numeric(&top->cells[0])
               ? words > 0 && words + marks > numbers
               : words > 0 || (marks > 0 && top->cells[0].kind == CELL_EMPTY);
}

/* pandas' header, unless it is the first row of a matrix of distances. */
static bool takes_series_as_header(const Survey *survey, const SampleRow *top) {
    const TableSample *sample = &survey->sample;
    size_t below = sample->count - survey->top - 1;
    bool is_header = below > 0 && !top[1].cells[1].is_zero &&
                     (top->extent > 3 || (sample->is_whole && below == top->extent));
    if (!is_header || top->extent < SURE_SERIES) {
        bps_text_warn(survey->text, top->start.line, "%s",
                      is_header ? "this line was read as the header that pandas writes, and not as "
                                  "a row of the matrix; --header or --no-header decides"
                                : "this line was read as a row of the matrix; give --header if it "
                                  "names the columns; --no-header ends this warning");
    }
    return is_header;
}

static bool has_header(const Survey *survey) {
    const TableSample *sample = &survey->sample;
    const SampleRow *top = &sample->rows[survey->top];
    const Cell *corner = &top->cells[0];
    bool has_more = survey->top + 1 < sample->count;
    if ((has_more && top->fields + 1 == top[1].fields && top->fields < top[1].extent) ||
        (has_more ? names_columns(survey, top) : is_word_cell(&top->cells[1]))) {
        return true;
    }
    if (is_numeric(corner)) {
        return top->extent > 1 && reads_values(survey->settings) + top->extent > 2 &&
               bps_counts_from_zero(top, 0) && takes_series_as_header(survey, top);
    }
    CellCursor cursor;
    bps_cells_begin(&cursor, top->start, &survey->table->dialect);
    if ((corner->kind == CELL_EMPTY && top->filled + 1 == top->extent &&
         top->extent + 1 >= top->fields) ||
        (is_word_cell(corner) &&
         (bps_column_is_numeric(sample, survey->top + 1, 0) ||
          (bps_cells_next(&cursor) && bps_is_column_label(cursor.token.text) &&
           !corner->has_digit)))) {
        return true;
    }
    if (top->extent > 2 && corner->kind == CELL_TEXT && bps_row_rises(top, 1)) {
        bps_text_warn(survey->text, top->start.line,
                      "this line was read as a row of the matrix, but may name its columns; "
                      "--header or --no-header decides");
    }
    return false;
}

static void find_row_names(Survey *survey) {
    Table *table = survey->table;
    const SampleRow *top = &survey->sample.rows[survey->top];
    const Column *first = &table->columns[0];
    const Cell *last = body_rows(survey) ? body_cell(survey, body_rows(survey) - 1, 0) : top->cells;
    bool is_corner = first->role != ROLE_UNKNOWN || top->cells[0].kind != top->cells[1].kind ||
                     bps_header_is_series(survey, top, 1);
    bool is_like_rest = (top->cells[0].has_digit && top->cells[0].stem == top->cells[1].stem) ||
                        bps_labels_begin_alike(first->name, first[1].name);
    bool is_distinct = first->distinct == body_rows(survey);
    bool has_names = first->kind == COLUMN_TIME ||
                     (first->words > 0 && (first->words >= first->numbers || is_word_cell(last) ||
                                           !reads_values(survey->settings)));
    table->has_row_names = has_names || table->names_are_shifted || survey->has_row_names ||
                           (table->has_header && is_corner && !is_like_rest &&
                            (is_distinct || first->role == ROLE_UNNAMED));
    if (table->has_row_names || is_like_rest || body_rows(survey) < 3) {
        return;
    }
    if (table->has_header
            ? is_distinct && first->kind == COLUMN_IDENTIFIER && is_word_cell(top->cells) &&
                  (first->counts_up || bps_column_rises(survey, 0) ||
                   !reads_values(survey->settings))
            : first->counts_up && !top->cells[0].is_zero) {
        bps_text_warn(survey->text, table->top_line,
                      "the first column was read as values; if it names the rows, put it under "
                      "the header 'id'");
    }
}

void bps_lay_out_matrix(Survey *survey) {
    Table *table = survey->table;
    const TableSample *sample = &survey->sample;
    HeaderRow header = survey->origin == FROM_FRAME ? HEADER_PRESENT : survey->settings->header;
    table->shape = TABLE_MATRIX;
    survey->top = survey->origin == FROM_TEXT ? count_titles(survey) : 0;
    const SampleRow *top = &sample->rows[survey->top];
    table->has_header = header == HEADER_UNKNOWN ? has_header(survey) : header == HEADER_PRESENT;
    survey->body = survey->top + table->has_header;
    survey->names = table->has_header ? top->start : (Text){0};
    table->top_line = top->start.line;
    table->first_line = table->top_line + table->has_header;
    table->fields = sample->rows[min64(survey->body, sample->count - 1)].fields;
    memset(table->columns, 0, sizeof table->columns);
    bps_describe_columns(survey);
    table->names_are_shifted =
        table->has_header && top->fields + 1 == table->fields && top->fields < table->width;
    if (table->has_header && sample->count > 2 && top->cells[1].code == top->cells[2].code &&
        top->cells[1].kind == CELL_TEXT) {
        bps_text_warn(survey->text, table->top_line,
                      "columns with one name were read as one vertex; if the next line has their "
                      "names, remove this one");
    }
    find_row_names(survey);
    bool has_corner = table->has_row_names && !table->names_are_shifted &&
                      table->columns[0].role != ROLE_UNNAMED && table->has_header;
    bps_format(table->titles[0], sizeof table->titles[0], "%s",
               has_corner ? table->columns[0].name : "row");
    bps_format(table->titles[1], sizeof table->titles[1], "column");
}
