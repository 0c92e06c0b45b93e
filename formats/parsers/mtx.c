/* Matrix Market (Boisvert, Pozo and Remington, 1996): coordinate and array, in every field and
 * symmetry, and the common extension for vectors. */
#include "formats/parsers/parser.h"

#include <inttypes.h>

typedef enum { GENERAL, SYMMETRIC, HERMITIAN, SKEW } Symmetry;

typedef struct {
    bool is_vector;
    bool is_array;
    unsigned values; /* of an entry */
    Symmetry symmetry;
    uint64_t rows;
    uint64_t columns;
    uint64_t entries;
    uint64_t size_line;
} Matrix;

bool bps_is_mtx(Text sample) {
    Token token;
    if (!bps_text_begin_content(&sample, "") || text_peek(&sample) != '%') {
        return false;
    }
    while (text_skip_blanks(&sample) == '%') {
        sample.at++;
    }
    bps_read_word(&sample, &token);
    return bps_token_is(&token, "MatrixMarket");
}

static bool read_keyword(Parser *parser, const char *const *words, unsigned *choice) {
    Token token;
    char known[128] = "";
    bps_read_word(&parser->text, &token);
    for (*choice = 0; words[*choice]; ++*choice) {
        if (bps_token_is(&token, words[*choice])) {
            bps_append(parser->description, DESCRIPTION_BYTES, " %s", words[*choice]);
            return true;
        }
        bps_append(known, sizeof known, "%s%s", *known ? ", " : "", words[*choice]);
    }
    return TEXT_FAIL(&parser->text,
                     "the Matrix Market banner has '%.40s' where one of %s belongs; correct it",
                     token.text, known);
}

bool bps_may_be_size_line(Text sample) {
    uint64_t sizes[3];
    uint64_t lines = 0;
    bps_text_begin_content(&sample, "%");
    for (size_t index = 0; index < COUNT_OF(sizes); index++) {
        bps_read_unsigned(&sample, "", 0, UINT64_MAX, &sizes[index]);
    }
    if (sample.failed || !text_line_done(&sample)) {
        return false;
    }
    while (bps_text_end_line(&sample) && bps_text_begin_content(&sample, "%")) {
        lines++;
    }
    return sample.ended ? lines == sizes[2] : lines <= sizes[2];
}

static bool read_banner(Parser *parser, Matrix *matrix) {
    static const char *const OBJECTS[] = {"matrix", "vector", NULL};
    static const char *const LAYOUTS[] = {"coordinate", "array", NULL};
    static const char *const FIELDS[] = {"pattern",          "real", "complex", "integer", "double",
                                         "unsigned-integer", NULL};
    static const char *const SYMMETRIES[] = {"general", "symmetric", "hermitian", "skew-symmetric",
                                             NULL};
    Text *text = &parser->text;
    Token token;
    bps_text_begin_content(text, "");
    bool is_size_line = bps_may_be_size_line(bps_text_sample(text));
    bool commented = text_peek(text) == '%';
    while (text_skip_blanks(text) == '%') {
        text->at++;
    }
    bps_read_word(text, &token);
    if (!commented || !bps_token_is(&token, "MatrixMarket")) {
        return TEXT_FAIL(text,
                         "the %%%%MatrixMarket banner is missing; add it, or give --format edges%s",
                         is_size_line ? " --header, which skips the size line" : "");
    }
    unsigned object;
    unsigned layout;
    unsigned field;
    bps_format(parser->description, DESCRIPTION_BYTES, "Matrix Market");
    if (!read_keyword(parser, OBJECTS, &object) || !read_keyword(parser, LAYOUTS, &layout) ||
        !read_keyword(parser, FIELDS, &field) ||
        !read_keyword(parser, SYMMETRIES, &matrix->symmetry)) {
        return false;
    }
    matrix->is_vector = object == 1;
    parser->is_dense = matrix->is_array = layout == 1;
    parser->notation.habit = has_word(FIELDS[field], "integer") ? ONLY_WHOLES : EITHER_MARK;
    matrix->values = field <= 2 ? field : 1;
    if (matrix->is_array && matrix->values == 0) {
        return TEXT_FAIL(text, "an array cannot be a pattern; correct the banner");
    }
    bps_append(parser->description, DESCRIPTION_BYTES, "%s",
               matrix->symmetry == GENERAL ? "" : ", mirrored");
    return (matrix->values == 1 || bps_refuse_weights(parser, field ? "the matrix is complex"
                                                                    : "the matrix is a pattern")) &&
           bps_text_end_line(text);
}

static bool read_size_numbers(Text *text, const Matrix *matrix, uint64_t *numbers) {
    size_t wanted = 3 - (size_t)matrix->is_vector - (size_t)matrix->is_array;
    bool whole = bps_text_begin_content(text, "%");
    for (size_t index = 0; whole && index < wanted; index++) {
        Token token;
        bps_read_word(text, &token);
        /* R writes 100000 as 1e+05; but 1.0 is more likely the value of a first entry. */
        whole = token.length > 0 &&
                strspn(token.text, strstr(token.text, "e+") ? "+0123456789.e" : "+0123456789") ==
                    token.length;
        numbers[index] = whole && bps_parse_whole(token.text, token.length, &numbers[index])
                             ? numbers[index]
                             : UINT64_MAX;
    }
    return (whole && text_line_done(text)) ||
           TEXT_FAIL(text,
                     "the Matrix Market size line is missing: %zu whole numbers belong here; add "
                     "it, or read a plain list of edges with --format edges%s",
                     wanted, matrix->symmetry == GENERAL ? "" : " --symmetric");
}

static bool read_size(Text *text, Matrix *matrix) {
    uint64_t numbers[3] = {0};
    if (!read_size_numbers(text, matrix, numbers)) {
        return false;
    }
    matrix->size_line = text->line;
    matrix->rows = numbers[0];
    matrix->columns = matrix->is_vector ? 1 : numbers[1];
    matrix->entries = numbers[matrix->is_vector ? 1 : 2];
    if (max64(matrix->rows, matrix->columns) > MAX_VERTICES || matrix->entries > INT64_MAX) {
        return TEXT_FAIL(text, "the declared size is beyond the limits of 2^32 - 2 rows or columns "
                               "and 2^63 entries; correct it");
    }
    if (matrix->symmetry != GENERAL && matrix->rows != matrix->columns) {
        return TEXT_FAIL(text, "a symmetric matrix must be square; correct the size or the banner");
    }
    if (matrix->is_array) {
        uint64_t all = matrix->rows * matrix->columns;
        uint64_t below_diagonal = (all - matrix->rows) / 2;
        matrix->entries = matrix->symmetry == GENERAL
                              ? all
                              : below_diagonal + (matrix->symmetry == SKEW ? 0 : matrix->rows);
    }
    return bps_text_end_line(text);
}

/* An array runs down each column, from the top or from the diagonal. */
static void step_in_array(const Matrix *matrix, uint64_t *row, uint64_t *column) {
    if (*column == 0 || ++*row > matrix->rows) {
        ++*column;
        *row = matrix->symmetry == GENERAL ? 1 : *column + (matrix->symmetry == SKEW);
    }
}

/* It is zero only if both parts are. */
static bool take_complex(Parser *parser, bool *is_edge) {
    Decimal parts[2];
    return bps_read_value(&parser->text, &parts[0]) && bps_read_value(&parser->text, &parts[1]) &&
           bps_take_number(parser, &(Value){parts[is_zero(&parts[0])], NAN}, is_edge);
}

static bool read_entry(Parser *parser, const Matrix *matrix, uint64_t *row, uint64_t *column) {
    Text *text = &parser->text;
    if (matrix->is_array) {
        step_in_array(matrix, row, column);
    } else {
        *column = 1;
        if (!bps_read_unsigned(text, "the row", 1, matrix->rows, row) ||
            (!matrix->is_vector &&
             !bps_read_unsigned(text, "the column", 1, matrix->columns, column))) {
            return false;
        }
    }
    bool is_edge = true;
    const Name names[2] = {integer_name(*row), integer_name(*column)};
    return (matrix->values == 0 ||
            (matrix->values == 1 ? bps_take_next_value : take_complex)(parser, &is_edge)) &&
           bps_finish_line(text, "the entry that the banner describes") &&
           (!is_edge ||
            (matrix->symmetry == GENERAL
                 ? send_edge(parser, names[0], names[1])
                 : bps_send_both_ways(parser, names[0], names[1], matrix->symmetry == SKEW)));
}

bool bps_parse_mtx(Parser *parser) {
    Text *text = &parser->text;
    Matrix matrix = {0};
    if (!read_banner(parser, &matrix) || !read_size(text, &matrix)) {
        return false;
    }
    bps_declare(parser, matrix.rows, matrix.columns);
    uint64_t row = 0;
    uint64_t column = 0;
    uint64_t entries = 0;
    for (; bps_text_begin_content(text, "%"); entries++) {
        if (entries == matrix.entries) {
            return TEXT_FAIL(text,
                             "there are more entries than the %" PRIu64 " that line %" PRIu64
                             " declares; correct the count",
                             matrix.entries, matrix.size_line);
        }
        if (!read_entry(parser, &matrix, &row, &column)) {
            return false;
        }
    }
    text->line = matrix.size_line;
    return entries == matrix.entries
               ? !text->failed
               : TEXT_FAIL(text,
                           "%" PRIu64 " entries are declared, but %" PRIu64
                           " follow; restore the file if it is cut short, or correct the count",
                           matrix.entries, entries);
}
