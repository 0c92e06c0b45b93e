/* A dense table, with or without names for its rows and columns. Cells other than zero are edges.
 */
#include "base/memory.h"
#include "formats/parsers/parser.h"
#include "formats/parsers/row_watch.h"
#include "stream/names/list.h"

#include <inttypes.h>

typedef struct {
    Parser *parser;
    Table table;
    RowWatch watch;
    NameList columns;
    uint64_t width; /* of values; 0 until a line has shown it */
    uint64_t rows;
    bool row_has_edge;
    bool *has_edge; /* by column, up to the last that has one */
    size_t edge_room;
    bool warned_of_totals;
    Token row_name;
    Token cell;
} Matrix;

static bool read_cell(Matrix *matrix, Token *token, bool *more) {
    Text *text = &matrix->parser->text;
    uint64_t line = text->line;
    if (!bps_read_field(text, &matrix->table.dialect, false, token, more)) {
        return false;
    }
    watch_cell(&matrix->watch, token, line, *more);
    return true;
}

static bool read_name(Matrix *matrix, Token *token, Name *name) {
    Text *text = &matrix->parser->text;
    if (!matrix->warned_of_totals &&
        (bps_token_is(token, "total") || bps_token_is(token, "grand total") ||
         bps_token_is(token, "sum") || strcmp(token->text, "All") == 0)) {
        bps_text_warn(text, text->line, "'%s' was read as a vertex; remove it if it holds totals",
                      token->text);
        matrix->warned_of_totals = true;
    }
    return bps_token_name(text, token, name);
}

static bool read_header(Matrix *matrix) {
    Text *text = &matrix->parser->text;
    bool more = true;
    if (matrix->table.has_row_names && !matrix->table.names_are_shifted &&
        !read_cell(matrix, &matrix->cell, &more)) {
        return false;
    }
    while (more) {
        Name name;
        if (!read_cell(matrix, &matrix->cell, &more)) {
            return false;
        }
        if ((more || matrix->cell.length > 0) &&
            !(read_name(matrix, &matrix->cell, &name) &&
              bps_list_append(text->context, &matrix->columns, name))) {
            return false;
        }
    }
    matrix->width = matrix->columns.count;
    return true;
}

static Name column_name(const Matrix *matrix, uint64_t column) {
    return matrix->table.has_header ? name_at(&matrix->columns, column) : integer_name(column + 1);
}

static bool send_cell(Matrix *matrix, Name row, uint64_t column) {
    if (!BPS_RESERVE(matrix->parser->text.context, matrix->has_edge, matrix->edge_room,
                     column + 1)) {
        return false;
    }
    matrix->row_has_edge = matrix->has_edge[column] = true;
    return send_edge(matrix->parser, row, column_name(matrix, column));
}

static bool note_empty_columns(Matrix *matrix) {
    Parser *parser = matrix->parser;
    bool ok = true;
    for (uint64_t column = 0; ok && matrix->rows > 0 && column < matrix->width; column++) {
        ok = (column < matrix->edge_room && matrix->has_edge[column]) ||
             bps_list_append(parser->text.context, &parser->edgeless[OFFLINE],
                             column_name(matrix, column));
    }
    return ok;
}

static bool take_cell(Matrix *matrix, Name row, uint64_t column) {
    Parser *parser = matrix->parser;
    const Token *cell = &matrix->cell;
    bool has_weights = reads_values(parser->settings);
    if (has_weights && bps_marks_missing_value(cell)) {
        return TEXT_FAIL(
            &parser->text,
            "the weight '%.40s' is not a number; correct it, or leave the cell empty for no edge",
            cell->text);
    }
    if (cell->length == 0 || bps_marks_missing_value(cell) || bps_token_is(cell, "false") ||
        bps_token_is(cell, "no")) {
        return true;
    }
    Decimal value = {.digits = 1};
    bool is_mark =
        bps_token_is(cell, "true") || bps_token_is(cell, "x") || bps_token_is(cell, "yes");
    if ((!is_mark || has_weights) && !bps_parse_decimal(cell->text, cell->length, &value)) {
        return TEXT_FAIL(
            &parser->text, "the cell '%.40s' is not a number; correct it%s", cell->text,
            matrix->rows == 1 && !matrix->table.has_header ? ", or give --header" : "");
    }
    if (matrix->width && column >= matrix->width) {
        return TEXT_FAIL(&parser->text,
                         "the row has more than the matrix's %" PRIu64 " values; correct it",
                         matrix->width);
    }
    bool is_edge;
    return (!has_weights || bps_read_weight(&parser->text, cell->text,
                                            *matrix->table.dialect.delimiter == ';', &value)) &&
           bps_take_cell_value(parser, &value, &is_edge) &&
           (!is_edge || send_cell(matrix, row, column));
}

static bool read_row(Matrix *matrix) {
    Parser *parser = matrix->parser;
    Name row = integer_name(parser->rows + 1);
    bool more = true;
    if (matrix->table.has_row_names && !read_cell(matrix, &matrix->row_name, &more)) {
        return false;
    }
    /* A spreadsheet's empty row has only its delimiters. */
    if (matrix->table.has_row_names && matrix->row_name.length == 0 &&
        is_line_end((unsigned char)parser->text
                        .at[strspn(parser->text.at, matrix->table.dialect.delimiter)])) {
        return true;
    }
    if (matrix->table.has_row_names && !read_name(matrix, &matrix->row_name, &row)) {
        return false;
    }
    parser->rows++;
    matrix->rows++;
    matrix->row_has_edge = false;
    uint64_t column = 0;
    for (; more; column++) {
        if (!read_cell(matrix, &matrix->cell, &more) || !take_cell(matrix, row, column)) {
            return false;
        }
    }
    if (!matrix->row_has_edge &&
        !bps_list_append(parser->text.context, &parser->edgeless[ONLINE], row)) {
        return false;
    }
    matrix->width = matrix->width ? matrix->width : column;
    return column >= matrix->width ||
           TEXT_FAIL(&parser->text,
                     "the row has %" PRIu64 " values, but the matrix has %" PRIu64 "; correct it",
                     column, matrix->width);
}

bool bps_read_matrix(Parser *parser, const Table *table) {
    Text *text = &parser->text;
    Matrix matrix = {.parser = parser, .table = *table};
    bps_watch_init(&matrix.watch, text, &matrix.table);
    bool ok = true;
    while (ok && bps_begin_table_row(text, &table->dialect, bps_watch_aside, &matrix.watch)) {
        ok = (text->line < table->top_line ||
              (text->line < table->first_line ? read_header(&matrix) : read_row(&matrix))) &&
             bps_text_end_line(text);
    }
    ok = ok && note_empty_columns(&matrix);
    bps_list_free(&matrix.columns);
    bps_free(matrix.has_edge);
    if (matrix.rows > 0) {
        bps_declare(parser, min64(parser->rows, MAX_VERTICES), min64(matrix.width, MAX_VERTICES));
    }
    bps_format(parser->description, DESCRIPTION_BYTES,
               "dense matrix, %s row names and %s column names",
               table->has_row_names ? "with" : "without", table->has_header ? "with" : "without");
    bps_describe_dialect(&table->dialect, parser->description, DESCRIPTION_BYTES);
    return ok && !text->failed;
}

bool bps_parse_matrix(Parser *parser) {
    Table table;
    return bps_survey_table(&parser->text, TABLE_MATRIX, NULL, &table) &&
           bps_read_matrix(parser, &table);
}
