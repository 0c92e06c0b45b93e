/* Edge tables: SNAP, KONECT, Network Repository, CSV, TSV and their kin. */
#include "base/memory.h"
#include "formats/parsers/parser.h"
#include "formats/parsers/row_watch.h"
#include "formats/text/list.h"

#include <inttypes.h>

typedef struct {
    size_t fields;
    size_t extent; /* up to the last field that is not empty */
    uint64_t line;
} Width;

typedef struct {
    Parser *parser;
    Table table;
    RowWatch watch;
    Token ends[2];
    Token value;
    Token other;
    LongText list;
    Width first; /* of the first edge */
} Edges;

/* The token gets the list's start, which is enough to tell a header or an empty cell. */
static bool read_list(Edges *edges, bool *more) {
    Token *token = &edges->ends[1];
    if (!bps_read_list_field(&edges->parser->text, &edges->table.dialect, &edges->list, more)) {
        return false;
    }
    token_clear(token);
    bps_token_append(token, edges->list.text, min64(edges->list.length, BPSTREAM_MAX_NAME));
    bps_token_trim(token);
    return true;
}

static bool read_row(Edges *edges, Width *width) {
    Text *text = &edges->parser->text;
    const Table *table = &edges->table;
    *width = (Width){.line = text->line};
    edges->ends[0].length = edges->ends[1].length = edges->value.length = 0;
    for (bool more = true; more; width->fields++) {
        size_t column = width->fields;
        bool is_end = column == table->sides[0] || column == table->sides[1];
        Token *spare = column == table->value_column ? &edges->value : &edges->other;
        Token *token = is_end ? &edges->ends[column == table->sides[1]] : spare;
        if (!(table->has_lists && column == table->sides[1]
                  ? read_list(edges, &more)
                  : bps_read_cell(text, &table->dialect, column, !is_end, token, &more))) {
            return false;
        }
        watch_cell(&edges->watch, token, width->line, more);
        if (is_end && token->length == TOKEN_BYTES) {
            return bps_token_name(text, token, &(Name){0});
        }
        width->extent = token->length ? column + 1 : width->extent;
    }
    return true;
}

static bool check_width(Edges *edges, Width width) {
    const Table *table = &edges->table;
    if (edges->first.line == 0) {
        edges->first = width;
    }
    bool alike = width.extent <= edges->first.fields && width.fields >= edges->first.extent;
    bool is_escaped = edges->watch.has_backslash;
    return alike || table->sides_are_chosen || (table->preamble.konect && width.fields <= 4) ||
           TEXT_FAIL(&edges->parser->text,
                     "the row has %zu fields, but line %" PRIu64 " has %zu; correct it, or %s",
                     width.fields, edges->first.line, edges->first.fields,
                     is_escaped ? "give --quote backslash" : table->advice_if_ragged);
}

/* The value, also out of NetworkX's {'weight': 3}. Empty if there is none. */
static const char *spelled_value(Edges *edges) {
    const Settings *settings = edges->parser->settings;
    char *value = edges->value.text;
    if (edges->value.length == 0 || *value != '{') {
        return edges->value.length ? value : "";
    }
    char *entry = NULL;
    for (const char *const *name = bps_value_labels(true); !entry && *name; name++) {
        char key[16];
        bps_format(key, sizeof key, "'%s': ", reads_values(settings) ? *name : "weight");
        entry = strstr(value, key) ? strstr(value, key) + strlen(key) : NULL;
    }
    if (entry) {
        entry[strcspn(entry, ",}")] = '\0';
    }
    return entry ? entry : "";
}

/* Only --drop-zeros and --weights ask, so only then does a value have to be a number. */
static bool weigh(Edges *edges, bool *is_edge) {
    Parser *parser = edges->parser;
    const char *value = spelled_value(edges);
    Decimal decimal = {.digits = 1};
    if (reads_values(parser->settings)) {
        bps_read_weight(&parser->text, value, *edges->table.dialect.delimiter == ';', &decimal);
    } else if (*value && !bps_token_is(&edges->value, "NA") &&
               !bps_parse_decimal(value, strlen(value), &decimal)) {
        bps_text_error(&parser->text,
                       "the weight '%.40s' in column %zu is not a number; "
                       "correct it, or leave out --drop-zeros",
                       value, edges->table.value_column + 1);
    }
    return !parser->text.failed && bps_take_value(parser, &decimal, is_edge);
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
    bps_watch_repeated_header(&edges->watch);
    return true;
}

static bool check_declared_range(Edges *edges, const Name names[2]) {
    const Preamble *preamble = &edges->table.preamble;
    for (int side = 0; preamble->counts_line && side < 2; side++) {
        size_t column = edges->table.sides[side];
        if (column < 2 && (names[side].text || names[side].value > preamble->vertices[column])) {
            return TEXT_FAIL(&edges->parser->text,
                             "'%.40s' is out of range: line %" PRIu64 " declares %" PRIu64
                             " vertices on that side; correct one of them",
                             edges->ends[side].text, preamble->counts_line,
                             preamble->vertices[column]);
        }
    }
    if (!preamble->has_signs && edges->value.length && strcmp(edges->value.text, "-1") == 0) {
        bps_watch_removal(&edges->watch);
    }
    return true;
}

/* The side whose endpoint is missing, or -1. */
static int find_missing(Edges *edges) {
    for (int side = 0; side < 2; side++) {
        const Token *token = &edges->ends[side];
        bool is_marked =
            token->length > 0 && !token->is_short_integer && bps_marks_missing_value(token);
        if (token->length == 0 || (is_marked && edges->parser->settings->skip_incomplete)) {
            return side;
        }
        if (is_marked) {
            bps_watch_missing_value(&edges->watch, token);
        }
    }
    return -1;
}

static bool skip_incomplete(Edges *edges, int side, Width width) {
    const Table *table = &edges->table;
    if (width.fields <= table->sides[side] && table->ragged_rows > 1 &&
        !edges->parser->settings->skip_incomplete) {
        return TEXT_FAIL(&edges->parser->text,
                         "the row lacks an endpoint in column %zu; complete it, or %s",
                         table->sides[side] + 1, table->advice_if_ragged);
    }
    char where[32];
    bps_format(where, sizeof where, "in column %zu", table->sides[side] + 1);
    if (side == 1 && !table->has_header && table->fields > 2 && width.extent == 1 &&
        !edges->parser->settings->skip_incomplete) {
        return TEXT_FAIL(
            &edges->parser->text,
            "the row lacks an endpoint %s; complete it, or give --format baskets if "
            "each row lists one arrival's neighbours, or --skip-incomplete to leave it out",
            where);
    }
    edges->watch.rows += edges->watch.rows > 0;
    return bps_skip_incomplete(edges->parser, where);
}

static inline bool send(Parser *parser, Name online, Name offline) {
    return send_edge(parser, online, offline) &&
           (!parser->mirrors || bps_send_mirror(parser, online, offline, false));
}

static bool send_list(Edges *edges, Name online) {
    ListCursor cursor = bps_list_cursor(edges->list.text, edges->list.length);
    while (bps_next_in_list(&cursor, &edges->other)) {
        Name offline;
        if (!bps_token_name(&edges->parser->text, &edges->other, &offline) ||
            !send(edges->parser, online, offline)) {
            return false;
        }
    }
    return true;
}

static bool take_row(Edges *edges, Width width) {
    Parser *parser = edges->parser;
    const Table *table = &edges->table;
    int missing = find_missing(edges);
    if (missing >= 0) {
        return (missing == 1 && table->has_lists) || skip_incomplete(edges, missing, width);
    }
    Name names[2] = {{0}, {"", 0}};
    bool is_edge = true;
    if (!check_width(edges, width) || !bps_token_name(&parser->text, &edges->ends[0], &names[0]) ||
        (!table->has_lists && !bps_token_name(&parser->text, &edges->ends[1], &names[1])) ||
        (table->preamble.konect && !check_declared_range(edges, names))) {
        return false;
    }
    bps_watch_row(&edges->watch, names, &edges->value);
    if ((parser->settings->drop_zeros || reads_values(parser->settings)) &&
        !weigh(edges, &is_edge)) {
        return false;
    }
    return !is_edge ||
           (table->has_lists ? send_list(edges, names[0]) : send(parser, names[0], names[1]));
}

/* The commonest row by far is two short integers. These are the conditions under which take_row
 * could do nothing with it but send it. */
static bool has_plain_rows(const Edges *edges) {
    const Table *table = &edges->table;
    return edges->first.fields == 2 && table->sides[0] == 0 && table->sides[1] == 1 &&
           !table->dialect.delimiter[1] && !table->has_lists && !table->preamble.konect &&
           !edges->parser->mirrors && !reads_values(edges->parser->settings) &&
           watch_is_calm(&edges->watch);
}

static bool take_plain_rows(Edges *edges) {
    Text *text = &edges->parser->text;
    RecordSink *sink = edges->parser->sink;
    char delimiter = *edges->table.dialect.delimiter;
    for (;; text->line++) {
        uint32_t online;
        uint32_t offline;
        const char *middle = parse_short_integer(text->at, &online);
        const char *end =
            middle && *middle == delimiter ? parse_short_integer(middle + 1, &offline) : NULL;
        if (!end || *end != '\n') {
            return true;
        }
        text->at = end + 1;
        watch_integers(&edges->watch, online, offline);
        if (!sink->edge(sink, integer_name(online), integer_name(offline))) {
            return false;
        }
    }
}

static bool read_rows(Edges *edges) {
    Text *text = &edges->parser->text;
    const Table *table = &edges->table;
    while (bps_begin_table_row(text, &table->dialect, bps_watch_aside, &edges->watch)) {
        Width width = {0};
        bool is_edge = text->line >= table->first_line;
        if ((text->line >= table->top_line && !read_row(edges, &width)) ||
            (is_edge && width.extent > 0 && !repeats_header(edges) && !take_row(edges, width)) ||
            !bps_text_end_line(text) ||
            (!text->after_cr && has_plain_rows(edges) && !take_plain_rows(edges))) {
            return false;
        }
    }
    return !text->failed;
}

static bool obey_preamble(Edges *edges) {
    Parser *parser = edges->parser;
    const Preamble *preamble = &edges->table.preamble;
    if (preamble->undirected_line && !parser->settings->symmetric) {
        bps_text_warn(&parser->text, preamble->undirected_line,
                      "the graph calls itself undirected or symmetric, but each row was read one "
                      "way; --symmetric mirrors them");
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
    const size_t *sides = edges->table.sides;
    parser->mirrors = strcmp(preamble->konect, "sym") == 0;
    bps_declare(parser, sides[0] < 2 ? preamble->vertices[sides[0]] : 0,
                sides[1] < 2 ? preamble->vertices[sides[1]] : 0);
    return true;
}

static const char *side_name(const Table *table, int side) {
    return table->sides[side] < DESCRIBED_COLUMNS ? table->columns[table->sides[side]].name : "";
}

static bool same_name(const Table *table, int side, const Table *other, int other_side) {
    return is_word(side_name(table, side), side_name(other, other_side));
}

static bool agrees_with_earlier_shards(Parser *parser, const Table *table) {
    const Table *earlier = &parser->table;
    if (parser->has_table && earlier->has_header && table->has_header &&
        !(same_name(table, 0, earlier, 0) && same_name(table, 1, earlier, 1))) {
        if (same_name(table, 0, earlier, 1) || same_name(table, 1, earlier, 0)) {
            parser->text.line = table->top_line;
            return TEXT_FAIL(&parser->text, "this header puts a column of an earlier shard on the "
                                            "other side; give --columns by name");
        }
        bps_text_warn(&parser->text, table->top_line,
                      "this header differs from an earlier shard's; give --columns by name, "
                      "unless the sides are the same");
    }
    if (parser->has_table && !(earlier->has_header && table->has_header) && table->fields > 0 &&
        table->fields != earlier->fields && !parser->warned_of_widths) {
        bps_text_warn(&parser->text, table->top_line,
                      "this shard has %zu columns, and an earlier one %zu; "
                      "check that both hold edges",
                      table->fields, earlier->fields);
        parser->warned_of_widths = true;
    }
    if (table->fields > 0 && (table->has_header || !parser->has_table)) {
        parser->table = *table;
        parser->has_table = true;
    }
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
    bps_describe_dialect(&table->dialect, description, DESCRIPTION_BYTES);
    if (edges->first.fields > 2 || table->sides_are_chosen) {
        bps_append(description, DESCRIPTION_BYTES, ", columns %zu and %zu of %zu",
                   table->sides[0] + 1, table->sides[1] + 1, edges->first.fields);
    }
    if (table->has_header) {
        bps_append(description, DESCRIPTION_BYTES, ", under the header '%s', '%s'",
                   side_name(table, 0), side_name(table, 1));
    }
    bps_append(description, DESCRIPTION_BYTES, "%s", table->has_lists ? ", with lists" : "");
    if (reads_values(edges->parser->settings)) {
        bps_append(description, DESCRIPTION_BYTES, ", weighed by column %zu",
                   table->value_column + 1);
    }
}

bool bps_parse_edges(Parser *parser) {
    Edges edges = {.parser = parser};
    Table *table = &edges.table;
    if (!bps_survey_table(&parser->text, TABLE_OF_EDGES, parser->has_table ? &parser->table : NULL,
                          table)) {
        return false;
    }
    if (table->shape == TABLE_MATRIX) {
        return bps_read_matrix(parser, table);
    }
    bps_watch_init(&edges.watch, &parser->text, table);
    bool ok =
        agrees_with_earlier_shards(parser, table) && obey_preamble(&edges) && read_rows(&edges);
    bps_free(edges.list.text);
    if (ok && edges.watch.rows > 1 &&
        (bps_token_is(&edges.ends[0], "total") || bps_token_is(&edges.ends[0], "grand total"))) {
        bps_text_warn(&parser->text, parser->text.line - 1,
                      "the last row was read as an edge; remove it if it holds totals");
    }
    parser->has_content |= edges.watch.rows > 0;
    describe(&edges);
    return ok && bps_watch_finish(&edges.watch);
}
