/* Edge tables: SNAP, KONECT, Network Repository, CSV, TSV and their kin. */
#include "formats/parsers/parser.h"
#include "formats/table/table.h"

#include <inttypes.h>

typedef struct {
    size_t fields;
    size_t extent; /* up to the last field that is not empty */
    uint64_t line;
} Width;

typedef struct {
    Parser *parser;
    Table table;
    Token ends[2];
    Token weight;
    Token other;
    Width first; /* of the first edge */
    uint64_t rows;
    uint64_t first_numbers[3]; /* of the first row, which may turn out to be a line of counts */
    uint64_t largest;          /* of the later rows' names */
    bool warned_of_comment;
    bool warned_of_header;
    bool warned_of_missing;
    char header[2][48]; /* the endpoints' names in it */
} Edges;

/* "#tag,user" may be an edge whose first name needs quotes. */
static void check_comment(void *state) {
    Edges *edges = state;
    Text *text = &edges->parser->text;
    Text line = bps_text_sample(text);
    size_t fields = 0;
    if (edges->warned_of_comment || line.at + 1 >= line.end || is_blank(line.at[1]) ||
        line.at[0] == line.at[1]) {
        return;
    }
    for (bool more = true; more && bps_read_cell(&line, edges->table.delimiter, fields, true,
                                                 &edges->other, &more);) {
        fields++;
    }
    bool is_header =
        text->line == 1 && !edges->table.has_header && bps_is_column_label(edges->other.text);
    if (fields >= 2 && fields == edges->table.fields && !is_header &&
        edges->table.preamble.konect == NULL) {
        bps_text_warn(text, text->line,
                      "this line was skipped as a comment; if it is an edge, put its first name in "
                      "double quotes");
        edges->warned_of_comment = true;
    }
}

static bool read_row(Edges *edges, Width *width) {
    Text *text = &edges->parser->text;
    const Table *table = &edges->table;
    *width = (Width){.line = text->line};
    edges->ends[0].length = edges->ends[1].length = edges->weight.length = 0;
    for (bool more = true; more; width->fields++) {
        size_t column = width->fields;
        bool is_end = column == table->columns[0] || column == table->columns[1];
        Token *spare = column == table->weight_column ? &edges->weight : &edges->other;
        Token *token = is_end ? &edges->ends[column == table->columns[1]] : spare;
        if (!bps_read_cell(text, table->delimiter, column, !is_end, token, &more)) {
            return false;
        }
        if (is_end && token->length == TOKEN_BYTES) {
            return bps_token_name(text, token, &(Name){0});
        }
        width->extent = token->length ? column + 1 : width->extent;
    }
    return true;
}

static bool check_width(Edges *edges, Width width) {
    Text *text = &edges->parser->text;
    const Table *table = &edges->table;
    for (int side = 0; side < 2; side++) {
        if (edges->ends[side].length == 0) {
            return TEXT_FAIL(text,
                             "the row lacks an endpoint in column %zu; complete or remove it, or "
                             "say how to read the file with --delimiter, --columns or --format",
                             table->columns[side] + 1);
        }
    }
    if (edges->first.line == 0) {
        edges->first = width;
    }
    bool alike = width.extent <= edges->first.fields && width.fields >= edges->first.extent;
    return alike || table->chosen_columns || (table->preamble.konect && width.fields <= 4) ||
           TEXT_FAIL(text,
                     "the row has %zu fields, but line %" PRIu64
                     " has %zu; correct it, or give --columns 1,2 to ignore the rest, or --format "
                     "adjlist, metis or hmetis if rows list neighbours",
                     width.fields, edges->first.line, edges->first.fields);
}

/* Only --drop-zeros asks, so only then does a weight have to be a number. */
static bool weigh(Edges *edges, bool *is_zero) {
    static const char KEY[] = "'weight': ";
    char *weight = edges->weight.text;
    *is_zero = false;
    if (edges->weight.length == 0 || bps_token_is(&edges->weight, "NA") ||
        (*weight == '{' && !strstr(weight, KEY))) {
        return true;
    }
    if (*weight == '{') {
        weight = strstr(weight, KEY) + strlen(KEY);
        weight[strcspn(weight, ",}")] = '\0';
    }
    Number number = bps_classify_number(weight);
    *is_zero = number == ZERO;
    return number != NOT_A_NUMBER || TEXT_FAIL(&edges->parser->text,
                                               "the weight '%.40s' in column %zu is not a number; "
                                               "correct it, or leave out --drop-zeros",
                                               weight, edges->table.weight_column + 1);
}

static bool repeats_header(Edges *edges) {
    const Table *table = &edges->table;
    for (int side = 0; side < 2; side++) {
        const Token *token = &edges->ends[side];
        if (!table->has_header || token->is_short_integer ||
            bps_name_code((Name){token->text, token->length}) != table->header_codes[side]) {
            return false;
        }
    }
    if (!edges->warned_of_header) {
        bps_text_warn(
            &edges->parser->text, edges->parser->text.line,
            "the header comes again, and was skipped; --no-header reads every line as an edge");
    }
    edges->warned_of_header = true;
    return true;
}

static void check_missing_value(Edges *edges, const Token *token) {
    static const char *const MARKERS[] = {"NaN",  "nan", "NA",   "N/A",  "n/a",     "NULL",  "null",
                                          "None", "\\N", "<NA>", "#N/A", "#VALUE!", "#REF!", "-"};
    if (token->quoted || token->length > strlen("#VALUE!") || !strchr("Nn\\<#-", token->text[0])) {
        return;
    }
    for (size_t index = 0; !edges->warned_of_missing && index < COUNT_OF(MARKERS); index++) {
        if (strcmp(token->text, MARKERS[index]) == 0) {
            bps_text_warn(&edges->parser->text, edges->parser->text.line,
                          "'%s' was read as a name; remove the row if its endpoint is missing, or "
                          "quote the name",
                          token->text);
            edges->warned_of_missing = true;
        }
    }
}

static bool note_names(Edges *edges, const Name names[2]) {
    const Preamble *preamble = &edges->table.preamble;
    for (int side = 0; side < 2; side++) {
        uint64_t value = names[side].text ? UINT64_MAX : names[side].value;
        if (preamble->konect && preamble->counts_line && value > preamble->vertices[side]) {
            return TEXT_FAIL(&edges->parser->text,
                             "'%.40s' is out of range: line %" PRIu64 " declares %" PRIu64
                             " vertices on that side; correct one of them",
                             edges->ends[side].text, preamble->counts_line,
                             preamble->vertices[side]);
        }
        if (names[side].text) {
            check_missing_value(edges, &edges->ends[side]);
        }
        if (edges->rows == 0) {
            edges->first_numbers[side] = names[side].text ? 0 : value;
            edges->first_numbers[2] =
                edges->weight.length && edges->weight.is_short_integer ? edges->weight.integer : 0;
        } else {
            edges->largest = max64(edges->largest, value);
        }
    }
    edges->rows++;
    return true;
}

static bool take_row(Edges *edges, Width width) {
    Parser *parser = edges->parser;
    Name names[2];
    bool is_zero = false;
    if (!check_width(edges, width) || !bps_token_name(&parser->text, &edges->ends[0], &names[0]) ||
        !bps_token_name(&parser->text, &edges->ends[1], &names[1]) || !note_names(edges, names) ||
        (parser->settings->drop_zeros && !weigh(edges, &is_zero))) {
        return false;
    }
    return is_zero || (bps_builder_edge(parser->builder, names[0], names[1]) &&
                       (!parser->mirrors || bps_builder_edge(parser->builder, names[1], names[0])));
}

/* The commonest row by far is two short integers, and takes none of the checks above. */
static bool take_plain_rows(Edges *edges) {
    Text *text = &edges->parser->text;
    const Table *table = &edges->table;
    if (edges->first.fields != 2 || table->columns[0] != 0 || table->delimiter[1] ||
        table->preamble.konect || edges->parser->mirrors || text->after_cr) {
        return true;
    }
    for (;; text->line++, edges->rows++) {
        uint32_t online;
        uint32_t offline;
        const char *middle = parse_short_integer(text->at, &online);
        const char *end = middle && *middle == *table->delimiter
                              ? parse_short_integer(middle + 1, &offline)
                              : NULL;
        if (!end || *end != '\n') {
            return true;
        }
        text->at = end + 1;
        edges->largest = max64(edges->largest, max64(online, offline));
        if (!bps_builder_edge(edges->parser->builder, integer_name(online),
                              integer_name(offline))) {
            return false;
        }
    }
}

static bool read_rows(Edges *edges) {
    Text *text = &edges->parser->text;
    const Table *table = &edges->table;
    while (bps_begin_table_row(text, table->delimiter, check_comment, edges)) {
        Width width = {0};
        bool is_edge = text->line >= table->first_line + table->has_header;
        if (text->line >= table->first_line && !read_row(edges, &width)) {
            return false;
        }
        for (int side = 0; !is_edge && width.line && side < 2; side++) {
            bps_format(edges->header[side], sizeof edges->header[side], "%s",
                       edges->ends[side].length ? edges->ends[side].text : "");
        }
        if ((is_edge && width.extent > 0 && !repeats_header(edges) && !take_row(edges, width)) ||
            !bps_text_end_line(text) || !take_plain_rows(edges)) {
            return false;
        }
    }
    return !text->failed;
}

static bool check_counts(Edges *edges) {
    Text *text = &edges->parser->text;
    const Preamble *preamble = &edges->table.preamble;
    const uint64_t *first = edges->first_numbers;
    uint64_t later = edges->rows - 1;
    if (edges->rows > 4 && edges->parser->settings->header == HEADER_UNKNOWN &&
        !edges->table.has_header && !preamble->counts_line &&
        (first[0] == later || first[1] == later || first[2] == later) &&
        edges->largest <= max64(first[0], first[1]) && min64(first[0], first[1]) > 1) {
        bps_text_warn(text, edges->first.line,
                      "this line was read as an edge, but may count the lines below; --header or "
                      "--no-header decides");
    }
    if (preamble->counts_line == 0 || preamble->rows == edges->rows) {
        return true;
    }
    if (preamble->konect) {
        text->line = preamble->counts_line;
        return TEXT_FAIL(text,
                         "%" PRIu64 " edges are declared, but %" PRIu64
                         " follow; restore the file if it is cut short, or correct the count",
                         preamble->rows, edges->rows);
    }
    /* SNAP's count is a remark, and for some undirected graphs it is half the rows. */
    if (edges->rows != 2 * preamble->rows) {
        bps_text_warn(text, preamble->counts_line,
                      "%" PRIu64 " edges are declared, but %" PRIu64
                      " follow; check that the file is whole",
                      preamble->rows, edges->rows);
    }
    return true;
}

static bool obey_preamble(Edges *edges) {
    Parser *parser = edges->parser;
    const Preamble *preamble = &edges->table.preamble;
    if (preamble->undirected_line && !parser->settings->symmetric) {
        bps_text_warn(&parser->text, preamble->undirected_line,
                      "the graph calls itself undirected, but each row was read one way; "
                      "--symmetric mirrors them");
    }
    if (!preamble->konect) {
        return true;
    }
    if (max64(preamble->vertices[0], preamble->vertices[1]) > MAX_VERTICES ||
        preamble->rows > INT64_MAX) {
        parser->text.line = preamble->counts_line;
        return TEXT_FAIL(&parser->text, "the declared size is beyond the limits of 2^32 - 2 "
                                        "vertices a side and 2^63 edges; correct it");
    }
    parser->mirrors = strcmp(preamble->konect, "sym") == 0;
    bps_builder_declare(parser->builder, preamble->vertices[0], preamble->vertices[1]);
    return true;
}

static bool agrees_with_earlier_shards(Parser *parser, const Table *table) {
    const uint64_t *earlier = parser->header_codes;
    const uint64_t *codes = table->header_codes;
    if (!table->has_header) {
        return true;
    }
    if (parser->has_header && (codes[0] != earlier[0] || codes[1] != earlier[1])) {
        if (codes[0] == earlier[1] || codes[1] == earlier[0]) {
            parser->text.line = table->first_line;
            return TEXT_FAIL(&parser->text, "this header puts a column of an earlier shard on the "
                                            "other side; give --columns by name");
        }
        bps_text_warn(&parser->text, table->first_line,
                      "this header differs from an earlier shard's; give --columns by name, "
                      "unless the sides are the same");
    }
    parser->has_header = true;
    memcpy(parser->header_codes, codes, sizeof parser->header_codes);
    return true;
}

static void describe(const Edges *edges) {
    const Table *table = &edges->table;
    char *description = edges->parser->description;
    bps_format(description, DESCRIPTION_BYTES, "edge list");
    if (table->preamble.konect) {
        bps_append(description, DESCRIPTION_BYTES, " (KONECT %s%s)", table->preamble.konect,
                   edges->parser->mirrors ? ", mirrored" : "");
    }
    if (is_blank(*table->delimiter)) {
        bps_append(description, DESCRIPTION_BYTES, ", split at %s",
                   *table->delimiter == ' ' ? "blanks" : "tabs");
    } else {
        bps_append(description, DESCRIPTION_BYTES, ", split at '%s'", table->delimiter);
    }
    if (edges->first.fields > 2 || table->chosen_columns) {
        bps_append(description, DESCRIPTION_BYTES, ", columns %zu and %zu of %zu",
                   table->columns[0] + 1, table->columns[1] + 1, edges->first.fields);
    }
    if (table->has_header) {
        bps_append(description, DESCRIPTION_BYTES, ", under the header '%s', '%s'",
                   edges->header[0], edges->header[1]);
    }
}

bool bps_parse_edges(Parser *parser) {
    Edges edges = {.parser = parser};
    if (!bps_survey_table(&parser->text, &edges.table) ||
        !agrees_with_earlier_shards(parser, &edges.table) || !obey_preamble(&edges) ||
        !read_rows(&edges)) {
        return false;
    }
    describe(&edges);
    return check_counts(&edges);
}
