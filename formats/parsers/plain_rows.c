/* The commonest row by far is two bare names, and perhaps a value in digits and a point. Here such
 * rows go from the window to the sink without becoming tokens. Any other is left to edges.c. */
#include "formats/parsers/edge_row.h"

/* The conditions under which take_row could do nothing with one but weigh and send it. */
static bool has_plain_rows(const Edges *edges) {
    const Table *table = &edges->table;
    return (edges->first.fields == 2 ? !reads_values(edges->parser->settings)
                                     : edges->first.fields == 3 && table->value_column == 2) &&
           table->sides[0] == 0 && table->sides[1] == 1 && !table->dialect.delimiter[1] &&
           *table->dialect.delimiter != '.' && !table->has_lists && !table->span_count &&
           !table->preamble.konect && !edges->parser->mirrors && watch_is_calm(&edges->watch) &&
           !edges->parser->text.after_cr;
}

typedef signed char Bytes __attribute__((vector_size(16)));

/* Past printable ASCII other than blanks, quotes, backslashes and the delimiter. The window ends in
 * a NUL, and has slack. */
static inline const char *skip_bare_bytes(const char *at, char delimiter) {
    for (;; at += sizeof(Bytes)) {
        Bytes bytes;
        memcpy(&bytes, at, sizeof bytes);
        bytes =
            (bytes <= ' ') | (bytes == '"') | (bytes == '\\') | (bytes == (signed char)delimiter);
        uint64_t halves[] = {load64(&bytes), load64((char *)&bytes + 8)};
        if (halves[0] | halves[1]) {
            return at + (halves[0] ? lowest_bit(halves[0]) : 64 + lowest_bit(halves[1])) / 8;
        }
    }
}

/* It cannot be a comment, a rule, the header again, a mark such as NULL, or the word total. */
static bool is_sure_name(const Table *table, const char *text, size_t length, int side) {
    char first = to_lower(*text);
    return length - 1 < BPSTREAM_MAX_NAME && (is_digit(first) || (first >= 'a' && first <= 'z')) &&
           (length > strlen("total") || (first != 'n' && first != 't')) &&
           (side == OFFLINE || ((!table->has_header || length != table->header_length) &&
                                (is_digit(first) || !strchr(table->dialect.comments, *text))));
}

/* This and the next return what follows, or NULL. */
static inline const char *take_name(const Table *table, const char *at, int side, Name *name) {
    char delimiter = *table->dialect.delimiter;
    uint32_t integer;
    const char *end = parse_short_integer(at, &integer);
    if (end && (*end == delimiter || *end == '\n')) {
        *name = integer_name(integer);
        return end;
    }
    end = skip_bare_bytes(at, delimiter);
    *name = bps_name_from(at, (size_t)(end - at));
    return is_sure_name(table, at, (size_t)(end - at), side) ? end : NULL;
}

static inline const char *take_value(const char *at, Token *value) {
    size_t length = 0;
    for (; length < SPELLED_NUMBER_BYTES && (is_digit(at[length]) || at[length] == '.'); length++) {
        value->text[length] = at[length];
    }
    value->text[value->length = length] = '\0';
    return length > 0 ? at + length : NULL;
}

bool bps_take_plain_rows(Edges *edges) {
    if (!has_plain_rows(edges)) {
        return true;
    }
    Parser *parser = edges->parser;
    Text *text = &parser->text;
    RecordSink *sink = parser->sink;
    char delimiter = *edges->table.dialect.delimiter;
    bool has_values = edges->first.fields == 3;
    bool weighs = has_values && heeds_values(parser->settings);
    for (;; text->line++) {
        Name online;
        Name offline;
        const char *end = take_name(&edges->table, text->at, ONLINE, &online);
        end =
            end && *end == delimiter ? take_name(&edges->table, end + 1, OFFLINE, &offline) : NULL;
        if (has_values) {
            end = end && *end == delimiter ? take_value(end + 1, &edges->value) : NULL;
        }
        if (!end || *end != '\n') {
            return true;
        }
        text->at = end + 1;
        token_clear(&edges->ends[0]); /* it is no longer the last row's */
        watch_integers(&edges->watch, online.text ? UINT64_MAX : online.value,
                       offline.text ? UINT64_MAX : offline.value);
        bool is_edge = true;
        if ((weighs &&
             !bps_take_field_value(parser, edges->value.text, edges->value.length, &is_edge)) ||
            (is_edge && !sink->edge(sink, online, offline))) {
            return false;
        }
    }
}
