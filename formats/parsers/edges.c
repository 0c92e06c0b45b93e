/* Edge tables: SNAP, KONECT, Network Repository, CSV, TSV and their kin. */
#include "base/memory.h"
#include "formats/parsers/edge_row.h"
#include "formats/text/list.h"

#include <inttypes.h>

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

static bool weigh(Edges *edges, bool *is_edge) {
    const char *value = spelled_value(edges);
    return bps_take_field_value(edges->parser, value,
                                value == edges->value.text ? edges->value.length : strlen(value),
                                is_edge);
}

static bool repeats_header(Edges *edges) {
    const Table *table = &edges->table;
    for (int side = 0; side < 2; side++) {
        const Token *token = &edges->ends[side];
        if (!table->has_header || edges->parser->text.frame || token->is_short_integer ||
            edges->ends[0].length != table->header_length ||
            bps_name_code((Name){token->text, token->length}) != table->header_codes[side]) {
            return false;
        }
    }
    const Token *value = &edges->value;
    if (bps_classify_number(value->text) != NOT_A_NUMBER &&
        bps_name_code(bps_name_from(value->text, value->length)) != table->header_codes[2]) {
        return false;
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
    for (int side = 0; side < (edges->table.span_count ? 1 : 2); side++) {
        const Token *token = &edges->ends[side];
        bool is_marked =
            token->length > 0 && !token->is_short_integer && marks_missing_value(token);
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

static bool send_list(Edges *edges, Name online) {
    ListCursor cursor = bps_list_cursor(edges->list.text, edges->list.length);
    bool ok = true;
    for (size_t place = 1; ok && bps_next_in_list(&cursor, &edges->other); place++) {
        ok = bps_send_choice(edges->parser, online, &edges->other, place);
    }
    return ok;
}

static bool take_row(Edges *edges, Width width) {
    Parser *parser = edges->parser;
    const Table *table = &edges->table;
    int missing = find_missing(edges);
    if (missing >= 0) {
        return (missing == 1 && table->has_lists) || skip_incomplete(edges, missing, width);
    }
    Name names[2] = {{0}, {"", 0}};
    bool is_edge = !edges->is_ruled_out;
    bool is_single = !table->has_lists && !table->span_count;
    if (!bps_check_row_width(edges, width) ||
        !bps_token_name(&parser->text, &edges->ends[0], &names[0]) ||
        (is_single && !bps_token_name(&parser->text, &edges->ends[1], &names[1])) ||
        (table->preamble.konect && !check_declared_range(edges, names))) {
        return false;
    }
    bps_watch_row(&edges->watch, names, &edges->value);
    if (is_edge && heeds_values(parser->settings) && !parser->settings->ranks &&
        !weigh(edges, &is_edge)) {
        return false;
    }
    if (!is_edge || is_single) {
        return !is_edge || send_row(parser, names[0], names[1]);
    }
    return table->has_lists ? send_list(edges, names[0])
                            : bps_send_choices(parser, &edges->list, names[0], &edges->other);
}

static bool read_rows(Edges *edges) {
    Text *text = &edges->parser->text;
    const Table *table = &edges->table;
    while (bps_begin_table_row(text, &table->dialect, bps_watch_aside, &edges->watch)) {
        Width width = {0};
        bool is_edge = text->line >= table->first_line;
        if ((text->line >= table->top_line && !bps_read_edge_row(edges, &width)) ||
            (is_edge && width.extent > 0 && !repeats_header(edges) && !take_row(edges, width)) ||
            !bps_text_end_line(text) || !bps_take_plain_rows(edges)) {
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

static void describe(const Edges *edges) {
    const Table *table = &edges->table;
    char *description = edges->parser->description;
    bps_format(description, DESCRIPTION_BYTES, "edge list");
    if (table->preamble.konect) {
        bps_append(description, DESCRIPTION_BYTES, " (KONECT %s%s)", table->preamble.konect,
                   edges->parser->mirrors ? ", mirrored" : "");
    }
    bps_describe_layout(edges->parser, table);
    if (table->span_count) {
        bps_append(description, DESCRIPTION_BYTES, ", with several offline columns");
    } else if (edges->first.fields > 2 || table->sides_are_chosen) {
        bps_append(description, DESCRIPTION_BYTES, ", columns %zu and %zu of %zu",
                   table->sides[0] + 1, table->sides[1] + 1, edges->first.fields);
    }
    if (table->has_header) {
        bps_append(description, DESCRIPTION_BYTES, ", under the header '%s', '%s'",
                   table->titles[0], table->titles[1]);
    }
    bps_append(description, DESCRIPTION_BYTES, "%s", table->has_lists ? ", with lists" : "");
    if (edges->parser->settings->ranks) {
        bps_append(description, DESCRIPTION_BYTES, ", as ranked choices");
    } else if (reads_values(edges->parser->settings)) {
        bps_append(description, DESCRIPTION_BYTES, ", weighed by column %zu",
                   table->value_column + 1);
    }
}

bool bps_parse_edges(Parser *parser) {
    Edges edges = {.parser = parser};
    Table *table = &edges.table;
    const Request request = {.shape = TABLE_OF_EDGES,
                             .earlier = parser->has_table ? &parser->table : NULL};
    if (!bps_survey(&parser->text, &request, table)) {
        return false;
    }
    if (table->shape != TABLE_OF_EDGES) {
        return bps_read_matrix(parser, table);
    }
    bps_adopt_table(parser, table);
    parser->value_column = table->value_column + 1;
    parser->sink->value = 1; /* the place of a lone choice */
    bps_watch_init(&edges.watch, &parser->text, table);
    bool ok =
        bps_agrees_with_earlier_shards(parser, table) && obey_preamble(&edges) &&
        (parser->text.frame && !table->span_count && !table->has_lists && !parser->settings->ranks
             ? bps_read_frame_edges
             : read_rows)(&edges);
    bps_free(edges.list.text);
    if (ok && edges.watch.rows > 1 &&
        (bps_token_is(&edges.ends[0], "total") || bps_token_is(&edges.ends[0], "grand total"))) {
        bps_text_warn(&parser->text, parser->text.line - 1,
                      "the last row was read as an edge; remove it if it holds totals");
    }
    parser->value_advice = NULL;
    parser->has_content |= edges.watch.rows > 0;
    describe(&edges);
    return ok && bps_watch_finish(&edges.watch);
}
