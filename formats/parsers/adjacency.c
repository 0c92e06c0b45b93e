/* Adjacency text, "name: neighbour neighbour", and NetworkX's adjlist, which lacks the colon. */
#include "formats/parsers/parser.h"

enum { INTEGER_BATCH = 256 };

typedef struct {
    Parser *parser;
    bool has_colons;
    bool warned_of_commas;
    Token token;
} Adjacent;

static bool read_token(Text *text, Token *token) {
    if (text_skip_blanks(text) == '"') {
        return bps_read_quoted(text, true, token);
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
        return TEXT_FAIL(text,
                         "'%.40s' has a comma; separate neighbours with blanks, or quote the name",
                         token->text);
    }
    if (!adjacent->warned_of_commas) {
        bps_text_warn(text, text->line,
                      "'%.40s' was read as one name; blanks separate neighbours, and commas do not",
                      token->text);
    }
    adjacent->warned_of_commas = true;
    return true;
}

static bool send_token(Adjacent *adjacent) {
    Text *text = &adjacent->parser->text;
    RecordSink *sink = adjacent->parser->sink;
    Token *token = &adjacent->token;
    if (!token->quoted && token->length == 0) {
        return true;
    }
    if (token->quoted && !is_blank(text_peek(text)) && !is_line_end(text_peek(text))) {
        return TEXT_FAIL(text, "text follows a closing quote; put a blank between neighbours");
    }
    Name name;
    return (token->quoted || check_bare_name(adjacent)) && bps_token_name(text, token, &name) &&
           sink->neighbour(sink, name);
}

static bool read_neighbours(Adjacent *adjacent) {
    Text *text = &adjacent->parser->text;
    RecordSink *sink = adjacent->parser->sink;
    for (int next; !is_line_end(next = text_skip_blanks(text)) && next != '#';) {
        uint32_t integers[INTEGER_BATCH];
        size_t count = bps_text_integers(text, integers, INTEGER_BATCH);
        if (!(count ? sink->integers(sink, integers, count)
                    : read_token(text, &adjacent->token) && send_token(adjacent))) {
            return false;
        }
    }
    return true;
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
    if (colon && colon == strrchr(token->text, ':')) {
        return split_at_colon(adjacent, (size_t)(colon - token->text));
    }
    return TEXT_FAIL(text,
                     "no colon follows '%.40s'; write 'name: neighbour neighbour', with double "
                     "quotes around a name that has blanks",
                     token->text);
}

static bool parse_lines(Parser *parser, bool has_colons) {
    Adjacent adjacent = {.parser = parser, .has_colons = has_colons};
    while (bps_text_begin_content(&parser->text, "#")) {
        if (!read_online_name(&adjacent) || !read_neighbours(&adjacent) ||
            !bps_end_record(parser)) {
            return false;
        }
    }
    return !parser->text.failed;
}

bool bps_parse_adj(Parser *parser) {
    bps_format(parser->description, DESCRIPTION_BYTES, "adjacency text");
    return parse_lines(parser, true);
}

bool bps_parse_adjlist(Parser *parser) {
    bps_format(parser->description, DESCRIPTION_BYTES, "NetworkX adjlist");
    return parse_lines(parser, false);
}
