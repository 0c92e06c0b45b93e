/* Where a matrix has its values: below any title and header, and beside any names of its rows. */
#include "formats/table/survey.h"

enum { SURE_SERIES = 8 };

static size_t count_words(const SampleRow *row) {
    size_t words = 0;
    for (size_t at = 0; at < min64(row->extent, DESCRIBED_COLUMNS); at++) {
        words += is_word_cell(&row->cells[at]);
    }
    return words;
}

size_t bps_find_margin(const TableSample *sample) {
    size_t margin = 0;
    for (bool is_empty = true;
         is_empty && margin + 3 < min64(sample->typical_fields, DESCRIBED_COLUMNS);
         margin += is_empty) {
        for (size_t index = 0; index < sample->count; index++) {
            is_empty &= sample->rows[index].cells[margin].kind == CELL_EMPTY;
        }
    }
    const SampleRow *top = &sample->rows[0];
    bool has_index = margin == 0 && sample->count > 2 && top->extent > 3 &&
                     top->cells[0].kind == CELL_EMPTY && bps_column_counts_up(sample, 1, 0) &&
                     is_word_cell(&top[1].cells[1]) && is_word_cell(&top[2].cells[1]);
    return count_words(top) > 0 ? margin + has_index : 0;
}

/* A word or two above a header, or a line of text above numbers. */
static bool is_title(const SampleRow *row) {
    const SampleRow *next = row + 1;
    if (row->filled > 2 || count_words(row) < row->filled ||
        row->extent >= next->extent + (next->extent == 1)) {
        return false;
    }
    /* Else it is a row without edges, or R's header of a narrow matrix. */
    return count_words(next) >= 2 ||
           (row->filled == 1 && (row->fields == 1 ? next->extent != 2 || is_numeric(next->cells)
                                                  : next->cells[0].kind != CELL_TEXT));
}

static size_t count_titles(const Survey *survey) {
    const TableSample *sample = &survey->sample;
    size_t titles = 0;
    while (titles + 1 < sample->count && is_title(&sample->rows[titles])) {
        titles++;
    }
    return survey->settings->header != HEADER_ABSENT && sample->rows[titles].extent > 1 ? titles
                                                                                        : 0;
}

/* A mark such as x may be a value, but not most of a row above numbers. */
static bool names_columns(const Survey *survey, const SampleRow *top) {
    size_t words = 0;
    size_t marks = 0;
    size_t numbers = 0;
    for (size_t at = 1; at < min64(top->fields, DESCRIBED_COLUMNS); at++) {
        const Cell *cell = &top->cells[at];
        /* Such as 8:00 or "5 km". */
        bool is_heading = cell->is_quantity && cell->kind == CELL_TEXT && cell->magnitude == 0 &&
                          is_numeric(&top[1].cells[at]);
        words += is_word_cell(cell) || is_heading;
        marks += cell->is_mark;
        numbers += is_numeric(cell);
    }
    return reads_values(survey->settings) || is_numeric(&top->cells[0])
               ? words > 0 && words + marks > numbers
               : words > 0 || (marks > 0 && top->cells[0].kind == CELL_EMPTY);
}

static void warn_of_first_row(const Survey *survey, const SampleRow *top) {
    bps_text_warn(survey->text, top->start.line,
                  "this line was read as a row of the matrix; give --header if it names the "
                  "columns; --no-header ends this warning");
}

/* pandas' header, unless it is the first row of a matrix of distances. */
static bool takes_series_as_header(const Survey *survey, const SampleRow *top) {
    const TableSample *sample = &survey->sample;
    size_t below = sample->count - survey->top - 1;
    bool is_header = below > 0 && !top[1].cells[1].is_zero &&
                     (top->extent > 3 || (sample->is_whole && below == top->extent));
    if (!is_header) {
        warn_of_first_row(survey, top);
    } else if (top->extent < SURE_SERIES) {
        bps_text_warn(survey->text, top->start.line,
                      "this line was read as the header that pandas writes, and not as a row of "
                      "the matrix; --header or --no-header decides");
    }
    return is_header;
}

/* Numbers in no order, above a first column of numbers, may be values beside a gap or a fault. */
static bool takes_corner_as_header(const Survey *survey, const SampleRow *top) {
    bool has_gap = survey->top + 1 < survey->sample.count && top[1].cells[1].kind == CELL_EMPTY;
    bool is_ordered = bps_row_rises(top, 1) &&
                      (!has_gap || bps_row_counts_up(top, 1) || top->extent > SURE_SERIES);
    if (is_numeric(&top->cells[1]) && !is_ordered &&
        bps_column_is_numeric(&survey->sample, survey->top + 1, 0)) {
        bps_text_warn(survey->text, top->start.line,
                      "this line was read as the names of the columns; give --format matrix "
                      "--no-header if it holds values; --header ends this warning");
    }
    return true;
}

static bool has_header(const Survey *survey) {
    const TableSample *sample = &survey->sample;
    const SampleRow *top = &sample->rows[survey->top];
    const Cell *corner = &top->cells[0];
    bool has_more = survey->top + 1 < sample->count;
    bool lacks_corner = has_more && top->fields + 1 == top[1].fields && top->fields < top[1].extent;
    if (lacks_corner || (has_more ? names_columns(survey, top) : is_word_cell(&top->cells[1]))) {
        return true;
    }
    /* Without weights, 0,1 is a row like any other. */
    if (top->extent > (reads_values(survey->settings) ? 1 : 2) && counts_from_zero(top, 0)) {
        return takes_series_as_header(survey, top);
    }
    if (corner->kind == CELL_EMPTY && top->filled + 1 == top->extent &&
        top->extent + 1 >= top->fields) {
        return takes_corner_as_header(survey, top);
    }
    CellCursor cursor;
    bps_cells_begin(&cursor, top->start, &survey->table->dialect);
    bool is_label =
        !corner->has_digit && bps_cells_next(&cursor) && bps_is_column_label(cursor.token.text);
    if (is_word_cell(corner) && (is_label || bps_column_is_numeric(sample, survey->top + 1, 0))) {
        return is_label || takes_corner_as_header(survey, top);
    }
    if (corner->kind == CELL_TEXT ? top->extent > 2 && bps_row_rises(top, 1)
                                  : (top->extent > 2 && bps_row_counts_up(top, 0)) ||
                                        (top->extent > SURE_SERIES && bps_row_rises(top, 1))) {
        warn_of_first_row(survey, top);
    }
    return false;
}

/* Where the first column has numbers, only the corner above it can say that they are names. */
static bool corner_names_rows(const Survey *survey) {
    const SampleRow *top = &survey->sample.rows[survey->top];
    const Column *first = &survey->table->columns[0];
    bool is_like_rest = (top->cells[0].has_digit && top->cells[0].stem == top->cells[1].stem) ||
                        bps_labels_begin_alike(first->name, first[1].name);
    bool stands_apart = first->role != ROLE_UNKNOWN || top->cells[0].kind != top->cells[1].kind ||
                        bps_header_is_series(survey, top, 1) || survey->has_row_names;
    return survey->table->has_header && !is_like_rest && stands_apart &&
           (first->distinct == body_rows(survey) || first->role == ROLE_UNNAMED);
}

static void warn_of_first_column(const Survey *survey) {
    const Table *table = survey->table;
    const SampleRow *top = &survey->sample.rows[survey->top];
    const Column *first = &table->columns[0];
    size_t rows = body_rows(survey);
    bool is_ordered =
        (first->counts_up && rows > 2) || (rows >= SURE_SERIES && bps_column_rises(survey, 0));
    bool has_word = table->has_header && is_word_cell(top->cells) &&
                    !bps_labels_begin_alike(first->name, first[1].name);
    bool may_be_names = has_word && first->distinct == rows && first->fractions == 0 &&
                        !first->is_text && rows > 1 && rows != table->width;
    bool may_be_values = has_word && !is_ordered && first->role != ROLE_INDEX &&
                         first->role != ROLE_UNNAMED && !bps_header_is_series(survey, top, 1) &&
                         top->cells[1].kind == CELL_TEXT && !bps_names_an_identifier(first->name) &&
                         rows + 1 != table->width;
    if (table->has_row_names ? may_be_values : is_ordered || may_be_names) {
        bps_text_warn(
            survey->text, table->top_line, "%s",
            table->has_row_names
                ? "the first column was read as the rows' names; give --no-row-names if it holds "
                  "values"
                : "the first column was read as values; give --row-names if it names the rows");
    }
}

static void find_row_names(Survey *survey) {
    Table *table = survey->table;
    const Column *first = &table->columns[0];
    HeaderRow given = survey->has_index ? HEADER_PRESENT : survey->settings->row_names;
    /* Under weights, a stray word among numbers is a fault, unless it names a last row of totals.
     */
    bool has_words =
        first->kind == COLUMN_TIME ||
        (first->words > 0 && (first->words >= first->numbers || !reads_values(survey->settings) ||
                              is_word_cell(body_cell(survey, body_rows(survey) - 1, 0))));
    bool is_plain = has_words || table->names_are_shifted;
    table->has_row_names =
        given == HEADER_UNKNOWN ? is_plain || corner_names_rows(survey) : given == HEADER_PRESENT;
    if (given == HEADER_UNKNOWN && !is_plain) {
        warn_of_first_column(survey);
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
