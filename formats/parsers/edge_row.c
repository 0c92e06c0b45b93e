#include "formats/parsers/edge_row.h"

#include <inttypes.h>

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

/* Of a cell that is not one of the two sides', or is one of several offline ones. */
static bool note_cell(Edges *edges, const Token *token, size_t column) {
    Parser *parser = edges->parser;
    const Table *table = &edges->table;
    size_t place = table->span_count ? bps_place_of(table, column) : 0;
    if (place) {
        return bps_add_choice(parser, &edges->watch, &edges->list, token, place);
    }
    edges->splits_value |= column - 1 == table->value_column && is_digit(*token->text);
    edges->is_ruled_out |= column != table->sides[0] &&
                           (parser->settings->forbidden.list[0] || to_lower(*token->text) == 'c') &&
                           bps_rules_out_row(parser, token->text);
    return true;
}

bool bps_read_edge_row(Edges *edges, Width *width) {
    Text *text = &edges->parser->text;
    const Table *table = &edges->table;
    *width = (Width){.line = text->line};
    token_clear(&edges->value);
    edges->ends[0].length = edges->ends[1].length = edges->list.length = 0;
    edges->is_ruled_out = edges->splits_value = false;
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
        if ((!is_end || table->span_count) && width->line >= table->first_line &&
            !note_cell(edges, token, column)) {
            return false;
        }
        width->extent = token->length ? column + 1 : width->extent;
    }
    return true;
}

/* As 1,200 without quotes would be. */
static bool may_split_values(const Edges *edges) {
    return *edges->table.dialect.delimiter == ',' && reads_values(edges->parser->settings) &&
           !*edges->table.value_advice;
}

static bool refuse_width(Edges *edges, Width width) {
    const Table *table = &edges->table;
    bool has_backslash = edges->watch.has_backslash;
    bool is_split = width.fields > edges->first.fields
                        ? edges->splits_value
                        : edges->first.extent == table->value_column + 2;
    char advice[ADVICE_BYTES + 16] = SPLIT_NUMBER_ADVICE;
    if (has_backslash || !is_split || !may_split_values(edges)) {
        bps_format(advice, sizeof advice, "correct it, or %s",
                   has_backslash ? "give --quote backslash" : table->advice_if_ragged);
    }
    return TEXT_FAIL(&edges->parser->text,
                     "the row has %zu fields, but line %" PRIu64 " has %zu; %s", width.fields,
                     edges->first.line, edges->first.fields, advice);
}

bool bps_check_row_width(Edges *edges, Width width) {
    const Table *table = &edges->table;
    if (edges->first.line == 0) {
        edges->first = width;
    }
    bool is_alike = width.extent <= edges->first.fields && width.fields >= edges->first.extent;
    if (!is_alike && !table->sides_are_chosen && !table->span_count &&
        !(table->preamble.konect && width.fields <= 4)) {
        return refuse_width(edges, width);
    }
    if (edges->splits_value && width.extent > table->top_fields + table->names_are_shifted &&
        may_split_values(edges)) {
        bps_watch_wide_row(&edges->watch, width.fields);
    }
    return true;
}
