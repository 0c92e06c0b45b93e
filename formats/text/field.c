#include "formats/text/field.h"

#include "base/memory.h"

static int skip_padding(Text *text, char delimiter) {
    int byte;
    while (is_blank(byte = text_peek(text)) && (byte != delimiter || delimiter == ' ')) {
        text->at++;
    }
    return byte;
}

/* Whether the delimiter comes next, which it then skips. Half of a "::" goes to the token. */
static bool take_delimiter(Text *text, const char *delimiter, Token *token) {
    if (text_peek(text) != (unsigned char)delimiter[0]) {
        return false;
    }
    text->at++;
    if (delimiter[1] && text_peek(text) != delimiter[1]) {
        bps_token_append(token, delimiter, 1);
        token->is_short_integer = false;
        return false;
    }
    text->at += delimiter[1] != '\0';
    return true;
}

typedef enum { CLOSES_WELL, TEXT_FOLLOWS, STAYS_OPEN, OUT_OF_SIGHT } Closing;

/* How the quoted field that comes next ends, in a style of bps_read_quoted. */
static Closing find_closing(const Text *text, char delimiter, unsigned style) {
    const char *at = text->at + 1;
    for (; at < text->end && (style & SPANS_LINES || !is_line_end((unsigned char)*at)); at++) {
        bool pairs = at + 1 < text->end && (*at == '"' ? at[1] == '"'
                                                       : style & ESCAPES && *at == '\\' &&
                                                             (at[1] == '"' || at[1] == '\\'));
        if (*at == '"' && !pairs) {
            break;
        }
        at += pairs;
    }
    if (at == text->end || *at != '"') {
        return at == text->end ? OUT_OF_SIGHT : STAYS_OPEN;
    }
    for (at++; at < text->end && is_blank(*at) && *at != delimiter && delimiter != ' ';) {
        at++;
    }
    bool ends =
        at == text->end || *at == delimiter || is_blank(*at) || is_line_end((unsigned char)*at);
    return at == text->end && text->bytes && !text->ended ? OUT_OF_SIGHT
           : ends                                         ? CLOSES_WELL
                                                          : TEXT_FOLLOWS;
}

static Closing look_for_closing(Text *text, char delimiter, unsigned style) {
    Closing closing = find_closing(text, delimiter, style);
    for (bool more = true; more && closing == OUT_OF_SIGHT;) {
        more = bps_text_refill(text);
        closing = find_closing(text, delimiter, style);
    }
    return closing;
}

/* CSV wherever that works. Else Spark's backslashes, if those do; else, among tabs,
 * which few writers quote for, a quote that has text after its twin is just a character. */
static Quoting quoting_of_field(Text *text, const Dialect *dialect) {
    char delimiter = *dialect->delimiter;
    if (dialect->quoting != QUOTING_UNKNOWN) {
        return dialect->quoting;
    }
    Closing closing = look_for_closing(text, delimiter, 0);
    if (closing == CLOSES_WELL) {
        return QUOTING_CSV;
    }
    if (look_for_closing(text, delimiter, ESCAPES) == CLOSES_WELL) {
        return look_for_closing(text, delimiter, SPANS_LINES) == CLOSES_WELL ? QUOTING_CSV
                                                                             : QUOTING_BACKSLASH;
    }
    return closing == TEXT_FOLLOWS && (delimiter == '\t' || delimiter == '\001') ? QUOTING_NONE
                                                                                 : QUOTING_CSV;
}

static bool end_quoted_field(Text *text, const char *delimiter, Token *token, bool *more) {
    bool separated = *delimiter == ' ' && is_blank(text_peek(text));
    *more = !is_line_end(skip_padding(text, *delimiter));
    bool is_escaped = token->length > 0 && token->text[token->length - 1] == '\\';
    return !*more || separated || take_delimiter(text, delimiter, token) ||
           TEXT_FAIL(text, "text follows a closing quote; %s",
                     is_escaped ? "if a backslash escapes quotes, give --quote backslash"
                                : "write a quote inside a quoted field as \"\", or give --quote "
                                  "none if quotes mean nothing here");
}

static bool read_quoted_field(Text *text, const char *delimiter, Quoting quoting, Token *token,
                              bool *more) {
    uint64_t line = text->line;
    if (!bps_read_quoted(text, SPANS_LINES | (quoting == QUOTING_BACKSLASH ? ESCAPES : 0), token)) {
        return false;
    }
    token->swallows_rows =
        text->line > line && (token->length == TOKEN_BYTES || strstr(token->text, delimiter) ||
                              (*delimiter == ' ' && strchr(token->text, '\t')));
    return end_quoted_field(text, delimiter, token, more);
}

/* As MySQL, PostgreSQL and ClickHouse write. \N, their null, stays as it is. */
static void take_escaped_run(Text *text, Token *token, char stop, char other_stop) {
    for (int byte; !is_line_end(byte = text_peek(text)) && byte != stop && byte != other_stop;) {
        text->at++;
        int next = byte == '\\' ? text_peek(text) : END_OF_TEXT;
        if (next == END_OF_TEXT || next == 'N') {
            bps_token_append(token, &(char){(char)byte}, 1);
            continue;
        }
        text->at++;
        text->line += next == '\n';
        bps_token_append(token, &(char){(char)(unescaped(next) ? unescaped(next) : next)}, 1);
    }
}

/* The bytes of a no-break space are negative. */
static inline bool may_have_padding(const Token *token) {
    return token->length > 0 && ((signed char)token->text[0] <= ' ' ||
                                 (signed char)token->text[token->length - 1] <= ' ');
}

bool bps_read_field(Text *text, const Dialect *dialect, bool endless, Token *token, bool *more) {
    const char *delimiter = dialect->delimiter;
    if (skip_padding(text, *delimiter) == '"') {
        Quoting quoting = quoting_of_field(text, dialect);
        if (text->failed) {
            return false;
        }
        if (quoting != QUOTING_NONE) {
            return read_quoted_field(text, delimiter, quoting, token, more);
        }
    }
    char other_stop = (char)(*delimiter == ' ' ? '\t' : *delimiter);
    token_clear(token);
    if (dialect->has_lists && (text_peek(text) == '[' || text_peek(text) == '{')) {
        char closing = *text->at == '[' ? ']' : '}';
        bps_take_run(text, token, closing, closing, endless);
    }
    do {
        if (dialect->quoting == QUOTING_BACKSLASH) {
            take_escaped_run(text, token, *delimiter, other_stop);
        } else if (token->length > 0 || !take_integer(text, token, *delimiter, other_stop)) {
            bps_take_run(text, token, *delimiter, other_stop, endless);
        }
        *more = *delimiter == ' ' ? !text_line_done(text) : take_delimiter(text, delimiter, token);
    } while (!*more && !is_line_end(text_peek(text)) && (endless || token->length < TOKEN_BYTES));
    if (!token->is_short_integer && may_have_padding(token)) {
        bps_token_trim(token);
    }
    return !text->failed;
}

bool bps_long_append(Context *context, LongText *whole, const char *bytes, size_t length) {
    if (!BPS_RESERVE(context, whole->text, whole->capacity, whole->length + length + 1)) {
        return false;
    }
    *(char *)mempcpy(whole->text + whole->length, bytes, length) = '\0';
    whole->length += length;
    return true;
}

/* Appends up to a line end or one of `stops`. */
static bool take_long_run(Text *text, LongText *whole, const char *stops) {
    for (bool more = true; more;) {
        size_t length = min64(strcspn(text->at, stops), (size_t)(text->end - text->at));
        if (!bps_long_append(text->context, whole, text->at, length)) {
            text->failed = true;
        }
        text->at += length;
        more = text->at == text->end && bps_text_refill(text);
    }
    return !text->failed;
}

bool bps_read_long_line(Text *text, LongText *line) {
    line->length = 0;
    return take_long_run(text, line, "\r\n");
}

/* Up to a quote that is neither doubled nor escaped; a list stays on its line. */
static bool take_quoted_list(Text *text, LongText *list) {
    for (text->at++; take_long_run(text, list, "\"\r\n"); text->at++) {
        if (text_peek(text) != '"') {
            return TEXT_FAIL(text, "the list's quote is not closed on its line; close it");
        }
        bool is_escaped = !text->frame && list->length > 0 && list->text[list->length - 1] == '\\';
        list->length -= is_escaped;
        text->at += !is_escaped;
        if (!is_escaped && text_peek(text) != '"') {
            return true;
        }
        if (!bps_long_append(text->context, list, "\"", 1)) {
            break;
        }
    }
    return false;
}

bool bps_read_list_field(Text *text, const Dialect *dialect, LongText *list, bool *more) {
    const char *delimiter = dialect->delimiter;
    const char stops[] = {'\r', '\n', *delimiter, (char)(*delimiter == ' ' ? '\t' : '\0'), '\0'};
    int first = skip_padding(text, *delimiter);
    list->length = 0;
    Token rest;
    token_clear(&rest);
    if (first == '"' && dialect->quoting != QUOTING_NONE) {
        return take_quoted_list(text, list) && end_quoted_field(text, delimiter, &rest, more);
    }
    if ((first == '[' || first == '{') &&
        !take_long_run(text, list, first == '[' ? "]\r\n" : "}\r\n")) {
        return false;
    }
    if (!take_long_run(text, list, stops)) {
        return false;
    }
    *more = *delimiter == ' ' ? !text_line_done(text) : take_delimiter(text, delimiter, &rest);
    return *more || is_line_end(text_peek(text)) ||
           TEXT_FAIL(text, "a lone colon follows the list; put the list in double quotes");
}
