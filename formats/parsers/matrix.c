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
    uint64_t column; /* the next, where rows are wrapped */
    bool row_has_edge;
    bool *has_edge; /* by column, up to the last that has one */
    size_t edge_room;
    bool warned_of_totals;
    bool warned_of_amounts;
    uint64_t extent; /* up to the last column in which a cell was not empty */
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
    matrix->warned_of_totals =
        matrix->warned_of_totals || bps_warn_of_totals(text, text->line, token->text);
    if (!matrix->warned_of_amounts && bps_names_an_amount(token->text)) {
        bps_text_warn(text, text->line,
                      "'%.40s' was read as a vertex; if it holds capacities, move them to a table "
                      "of their own; an edge is used at most once here, so no amounts are shipped",
                      token->text);
        matrix->warned_of_amounts = true;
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

/* Whether the cell says yes or no. Under weights only a no will do. */
static bool read_mark(const Settings *settings, const Token *cell, bool *is_edge) {
    bool is_yes =
        bps_token_is(cell, "true") || bps_token_is(cell, "x") || bps_token_is(cell, "yes");
    *is_edge = is_yes && !bps_forbids_word(settings, cell->text);
    return bps_token_is(cell, "false") || bps_token_is(cell, "no") ||
           (!reads_values(settings) && (is_yes || marks_missing_value(cell)));
}

static bool take_cell(Matrix *matrix, Name row, uint64_t column) {
    Parser *parser = matrix->parser;
    const Token *cell = &matrix->cell;
    const Settings *settings = parser->settings;
    if (cell->length == 0) {
        return true;
    }
    matrix->extent = max64(matrix->extent, column + 1);
    parser->value_column = column + 1 + matrix->table.has_row_names + matrix->table.dialect.margin;
    bool is_edge;
    bool is_mark = !is_digit(*cell->text) && read_mark(settings, cell, &is_edge);
    if (!is_mark && !bps_take_value(parser, cell->text, cell->length, &is_edge)) {
        return false;
    }
    if (matrix->width && column >= matrix->width) {
        return TEXT_FAIL(&parser->text,
                         "the row has more than the matrix's %" PRIu64 " values; correct it",
                         matrix->width);
    }
    return !is_edge || send_cell(matrix, row, column);
}

static bool end_row(Matrix *matrix, Name row) {
    Parser *parser = matrix->parser;
    bool has_edge = matrix->row_has_edge;
    parser->rows++;
    matrix->rows++;
    matrix->row_has_edge = false;
    return has_edge || bps_list_append(parser->text.context, &parser->edgeless[ONLINE], row);
}

static bool read_row(Matrix *matrix) {
    Parser *parser = matrix->parser;
    Name row = integer_name(parser->rows + first_row_name(&parser->text));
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
    uint64_t column = 0;
    for (; more; column++) {
        if (!read_cell(matrix, &matrix->cell, &more) || !take_cell(matrix, row, column)) {
            return false;
        }
    }
    matrix->width = matrix->width ? matrix->width : column;
    return column >= matrix->width
               ? end_row(matrix, row)
               : TEXT_FAIL(&parser->text,
                           "the row has %" PRIu64 " values, but the matrix has %" PRIu64
                           "; correct it",
                           column, matrix->width);
}

/* A line of values that go on where the last line's ended. */
static bool read_wrapped(Matrix *matrix) {
    Parser *parser = matrix->parser;
    for (bool more = true; more;) {
        Name row = integer_name(parser->rows + 1);
        if (!read_cell(matrix, &matrix->cell, &more)) {
            return false;
        }
        if (matrix->cell.length == 0) {
            continue;
        }
        if (matrix->rows == matrix->table.counts[0]) {
            return TEXT_FAIL(&parser->text,
                             "there are more values than line %" PRIu64
                             " declares; correct its count",
                             matrix->table.top_line);
        }
        if (!take_cell(matrix, row, matrix->column) ||
            (++matrix->column == matrix->width && !end_row(matrix, row))) {
            return false;
        }
        matrix->column %= matrix->width;
    }
    return true;
}

static bool skip_margin(Matrix *matrix) {
    bool more = true;
    for (unsigned at = 0; more && at < matrix->table.dialect.margin; at++) {
        if (!read_cell(matrix, &matrix->cell, &more)) {
            return false;
        }
    }
    return true;
}

static bool read_line(Matrix *matrix) {
    const Table *table = &matrix->table;
    uint64_t line = matrix->parser->text.line;
    if (line < (table->has_header ? table->top_line : table->first_line)) {
        return true;
    }
    return skip_margin(matrix) && (line < table->first_line        ? read_header(matrix)
                                   : table->shape == TABLE_WRAPPED ? read_wrapped(matrix)
                                                                   : read_row(matrix));
}

static bool read_lines(Matrix *matrix) {
    Text *text = &matrix->parser->text;
    const Table *table = &matrix->table;
    bool is_wrapped = table->shape == TABLE_WRAPPED;
    bool ok = true;
    matrix->width = is_wrapped ? table->counts[1] : 0;
    while (ok && bps_begin_table_row(text, &table->dialect, bps_watch_aside, &matrix->watch)) {
        ok = read_line(matrix) && bps_text_end_line(text);
    }
    if (ok && is_wrapped && matrix->rows < table->counts[0]) {
        text->line = table->top_line;
        return TEXT_FAIL(
            text,
            "%" PRIu64 " rows of %" PRIu64 " values are declared, but only %" PRIu64
            " whole ones follow; restore the file if it is cut short, or correct the count",
            table->counts[0], matrix->width, matrix->rows);
    }
    /* A separator at the end of each row makes no column. */
    matrix->width -=
        !table->has_header && matrix->extent + 1 == matrix->width && matrix->extent > 0;
    return ok;
}

bool bps_read_matrix(Parser *parser, const Table *table) {
    Text *text = &parser->text;
    Matrix matrix = {.parser = parser, .table = *table};
    bps_watch_init(&matrix.watch, text, &matrix.table);
    bps_adopt_table(parser, table);
    if (parser->has_named_columns && !table->has_header) {
        bps_text_warn(text, table->top_line,
                      "an earlier shard names its columns, but this one does not, so its own were "
                      "named from 1; give it the header too");
    }
    parser->has_named_columns |= table->has_header;
    parser->is_dense = true;
    parser->value_advice = NULL;
    bool ok = read_lines(&matrix) && note_empty_columns(&matrix);
    bps_list_free(&matrix.columns);
    bps_free(matrix.has_edge);
    if (matrix.rows > 0) {
        bps_declare(parser, min64(parser->rows, MAX_VERTICES), min64(matrix.width, MAX_VERTICES));
    }
    bps_format(parser->description, DESCRIPTION_BYTES,
               "dense matrix, %s row names and %s column names",
               table->has_row_names ? "with" : "without", table->has_header ? "with" : "without");
    bps_describe_layout(parser, table);
    return ok && !text->failed;
}

bool bps_parse_matrix(Parser *parser) {
    Table table;
    return bps_survey(&parser->text, &(Request){.shape = TABLE_MATRIX}, &table) &&
           bps_read_matrix(parser, &table);
}
