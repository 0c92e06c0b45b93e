/* Adjacency text, "name: neighbour neighbour", and NetworkX's adjlist, which lacks the colon. */
#include "base/memory.h"
#include "formats/parsers/parser.h"
#include "formats/text/list.h"

enum { INTEGER_BATCH = 256 };

typedef struct {
    Parser *parser;
    bool has_colons;
    bool has_weights;
    bool has_ranks;
    bool warned_of_commas;
    bool warned_of_weights;
    /* Of the present line. */
    size_t names;
    size_t commas;
    LongText list;
    Token token;
} Adjacent;

static bool read_token(Text *text, Token *token) {
    if (text_skip_blanks(text) == '"') {
        return bps_read_quoted(text, ESCAPES, token);
    }
    bps_read_word(text, token);
    return !text->failed;
}

/* Punctuation that shows a line to be something other than a list of names. */
static bool check_bare_name(Adjacent *adjacent) {
    Text *text = &adjacent->parser->text;
    const Token *token = &adjacent->token;
    char last = token->text[token->length - 1];
    if (adjacent->has_colons && last == ':') {
        return TEXT_FAIL(text,
                         "the neighbour '%.40s' ends in a colon; start a new line for each "
                         "arrival, or quote the name",
                         token->text);
    }
    if (!adjacent->has_colons && token->text[0] == '{') {
        return TEXT_FAIL(
            text, "'%.40s' starts edge data, which an adjlist has none of; try --format edges",
            token->text);
    }
    if (!strchr(token->text, ',')) {
        return true;
    }
    if (last == ',' || strspn(token->text, "0123456789,") == token->length) {
        return TEXT_FAIL(
            text, "'%.40s' has a comma; quote the name, or give %s if commas separate neighbours",
            token->text, adjacent->has_colons ? "--lists" : "--format adjlist --delimiter ,");
    }
    if (!adjacent->warned_of_commas) {
        bps_text_warn(
            text, text->line,
            "'%.40s' was read as one name; blanks separate neighbours, and commas only with %s",
            token->text, adjacent->has_colons ? "--lists" : "--format adjlist --delimiter ,");
    }
    adjacent->warned_of_commas = true;
    return true;
}

/* "tea, milk". A bracket shows a list of another style. */
static bool take_comma(Text *text, Token *token) {
    if (token->quoted) {
        bool found = text_peek(text) == ',';
        text->at += found;
        return found;
    }
    bool found = token->text[token->length - 1] == ',' && !strchr("[{(", token->text[0]);
    if (found) {
        bps_token_slice(token, 0, token->length - 1);
    }
    return found;
}

/* Takes "=3" off the token, or from behind its quotes. */
static bool take_weight(Adjacent *adjacent, bool follows_quotes, bool *is_edge) {
    Text *text = &adjacent->parser->text;
    Token *token = &adjacent->token;
    Token behind;
    Token *holder = follows_quotes ? &behind : token;
    if (follows_quotes) {
        bps_read_word(text, &behind);
        adjacent->commas += behind.length > 0 && take_comma(text, &behind);
    }
    const char *sign = strrchr(holder->text, '=');
    if (!sign || (follows_quotes && sign != behind.text) || holder->length == TOKEN_BYTES) {
        return TEXT_FAIL(
            text, "'%.40s' has no weight; write NAME=WEIGHT, with quotes around a long name%s",
            token->text,
            adjacent->parser->settings->minimize ? ", or give --ranks if each line lists choices"
                                                 : "");
    }
    bool ok = bps_take_value(adjacent->parser, sign + 1,
                             holder->length - (size_t)(sign + 1 - holder->text), is_edge);
    bps_token_slice(holder, 0, (size_t)(sign - holder->text));
    return ok;
}

static void watch_for_weights(Adjacent *adjacent) {
    const Token *token = &adjacent->token;
    const char *sign = adjacent->names == 1 && adjacent->has_colons && !token->quoted
                           ? strrchr(token->text, '=')
                           : NULL;
    if (sign && !adjacent->has_weights && !adjacent->warned_of_weights &&
        bps_classify_number(sign + 1) != NOT_A_NUMBER) {
        bps_text_warn(&adjacent->parser->text, adjacent->parser->text.line,
                      "'%.40s' was read as one name; give --weights%s if it has a weight",
                      token->text, adjacent->has_ranks ? ", and no --ranks," : "");
        adjacent->warned_of_weights = true;
    }
}

static bool send_neighbour(Adjacent *adjacent, Name name) {
    RecordSink *sink = adjacent->parser->sink;
    sink->value = adjacent->has_ranks ? (double)adjacent->names : sink->value;
    return (adjacent->has_ranks &&
            bps_forbids_word(adjacent->parser->settings, adjacent->token.text)) ||
           sink->neighbour(sink, name);
}

static bool send_token(Adjacent *adjacent) {
    Text *text = &adjacent->parser->text;
    Token *token = &adjacent->token;
    if (!token->quoted && token->length == 0) {
        return true;
    }
    adjacent->names++;
    if (adjacent->has_colons && take_comma(text, token)) {
        adjacent->commas++;
        if (token->length == 0 && !token->quoted) {
            adjacent->names--;
            return true;
        }
    }
    bool is_edge = true;
    if (adjacent->has_weights && !take_weight(adjacent, token->quoted, &is_edge)) {
        return false;
    }
    watch_for_weights(adjacent);
    if (token->quoted && !is_blank(text_peek(text)) && !is_line_end(text_peek(text))) {
        return TEXT_FAIL(text, "text follows a closing quote; put a blank between neighbours");
    }
    Name name;
    return (token->quoted || token->length == 0 || check_bare_name(adjacent)) &&
           bps_token_name(text, token, &name) && (!is_edge || send_neighbour(adjacent, name));
}

static bool read_neighbours(Adjacent *adjacent) {
    Text *text = &adjacent->parser->text;
    RecordSink *sink = adjacent->parser->sink;
    for (int next; !is_line_end(next = text_skip_blanks(text)) && next != '#';) {
        uint32_t integers[INTEGER_BATCH];
        size_t count = adjacent->has_weights || adjacent->has_ranks
                           ? 0
                           : bps_text_integers(text, integers, INTEGER_BATCH);
        adjacent->names += count;
        if (!(count ? sink->integers(sink, integers, count)
                    : read_token(text, &adjacent->token) && send_token(adjacent))) {
            return false;
        }
    }
    return adjacent->commas == 0 || adjacent->commas + 1 >= adjacent->names ||
           TEXT_FAIL(text, "both commas and blanks separate the neighbours; quote the names that "
                           "have either, or give --lists if only commas separate");
}

static bool read_list(Adjacent *adjacent) {
    Parser *parser = adjacent->parser;
    text_skip_blanks(&parser->text);
    bool ok = bps_read_long_line(&parser->text, &adjacent->list);
    ListCursor cursor =
        bps_list_cursor(ok ? adjacent->list.text : "", ok ? adjacent->list.length : 0);
    for (Name name; ok && bps_next_in_list(&cursor, &adjacent->token);) {
        bool is_edge = true;
        adjacent->names++;
        ok = (!adjacent->has_weights || take_weight(adjacent, false, &is_edge)) &&
             bps_token_name(&parser->text, &adjacent->token, &name) &&
             (!is_edge || send_neighbour(adjacent, name));
    }
    return ok;
}

static bool begin_with_token(Adjacent *adjacent, Token *token) {
    Name name;
    return bps_token_name(&adjacent->parser->text, token, &name) &&
           bps_begin_record(adjacent->parser, name);
}

/* "name:neighbour", with no blank after the colon. */
static bool split_at_colon(Adjacent *adjacent, size_t colon) {
    Token *token = &adjacent->token;
    Token online = *token;
    bps_token_slice(&online, 0, colon);
    bps_token_slice(token, colon + 1, token->length - colon - 1);
    return begin_with_token(adjacent, &online) && send_token(adjacent);
}

static bool read_online_name(Adjacent *adjacent) {
    Text *text = &adjacent->parser->text;
    Token *token = &adjacent->token;
    uint32_t integer;
    const char *end = adjacent->has_colons ? parse_short_integer(text->at, &integer) : NULL;
    if (end && end[0] == ':' && end[1] == ' ') {
        text->at = end + 2;
        return bps_begin_record(adjacent->parser, integer_name(integer));
    }
    if (!read_token(text, token)) {
        return false;
    }
    bool ends_in_colon =
        !token->quoted && token->length > 0 && token->text[token->length - 1] == ':';
    if (!adjacent->has_colons) {
        return ends_in_colon
                   ? TEXT_FAIL(text,
                               "'%.40s' ends in a colon, as in adjacency text; try --format adj",
                               token->text)
                   : begin_with_token(adjacent, token);
    }
    if (token->length == TOKEN_BYTES) {
        return begin_with_token(adjacent, token);
    }
    if (ends_in_colon) {
        bps_token_slice(token, 0, token->length - 1);
        return begin_with_token(adjacent, token);
    }
    if (text_skip_blanks(text) == ':') {
        text->at++;
        return begin_with_token(adjacent, token);
    }
    const char *colon = token->quoted ? NULL : strchr(token->text, ':');
    if (colon && colon == strrchr(token->text, ':') &&
        adjacent->parser->settings->lists != LISTS_PRESENT) {
        return split_at_colon(adjacent, (size_t)(colon - token->text));
    }
    return TEXT_FAIL(text,
                     "no colon follows '%.40s'; write 'name: neighbour neighbour', with double "
                     "quotes around a name that has blanks",
                     token->text);
}

static bool parse_lines(Parser *parser, bool has_colons) {
    bool has_ranks = parser->settings->ranks;
    Adjacent adjacent = {.parser = parser,
                         .has_colons = has_colons,
                         .has_weights = reads_values(parser->settings) && !has_ranks,
                         .has_ranks = has_ranks};
    bool has_lists = has_colons && parser->settings->lists == LISTS_PRESENT;
    bool ok = has_colons || has_ranks || bps_refuse_weights(parser, "an adjlist only lists names");
    while (ok && bps_text_begin_content(&parser->text, "#")) {
        adjacent.names = adjacent.commas = 0;
        ok = read_online_name(&adjacent) &&
             (has_lists ? read_list(&adjacent) : read_neighbours(&adjacent)) &&
             bps_end_record(parser);
    }
    bps_free(adjacent.list.text);
    return ok && !parser->text.failed;
}

bool bps_parse_adj(Parser *parser) {
    bps_format(parser->description, DESCRIPTION_BYTES, "adjacency text");
    return parse_lines(parser, true);
}

bool bps_parse_adjlist(Parser *parser) {
    if (bps_names_a_dialect(parser->settings)) {
        return bps_parse_delimited_adjlist(parser);
    }
    bps_format(parser->description, DESCRIPTION_BYTES, "NetworkX adjlist");
    return parse_lines(parser, false);
}
