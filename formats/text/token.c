#include "formats/text/token.h"

#include "formats/text/code_page.h"

#include <inttypes.h>
#include <strings.h>

static void clear(Token *token) {
    token->length = 0;
    token->quoted = token->is_short_integer = false;
    token->text[0] = '\0';
}

static void append(Token *token, const char *bytes, size_t length) {
    length = min64(length, TOKEN_BYTES - token->length);
    memcpy(token->text + token->length, bytes, length);
    token->length += length;
    token->text[token->length] = '\0';
}

/* Takes a short integer that ends at a line end, or at `stop` or `other_stop`. */
static inline bool take_integer(Text *text, Token *token, char stop, char other_stop) {
    const char *end = parse_short_integer(text->at, &token->integer);
    if (!end || end >= text->end ||
        !(*end == stop || *end == other_stop || *end == '\n' || *end == '\r')) {
        return false;
    }
    token->is_short_integer = true;
    token->length = (size_t)(end - text->at);
    memcpy(token->text, text->at, 8);
    token->text[token->length] = '\0';
    text->at = end;
    return true;
}

/* Appends up to a line end or either stop. Unless `endless`, gives up once the token is full. */
static void take_run(Text *text, Token *token, char stop, char other_stop, bool endless) {
    while (text_peek(text) != END_OF_TEXT && (endless || token->length < TOKEN_BYTES)) {
        const char *end = text->at;
        while (end < text->end && *end != stop && *end != other_stop && *end != '\n' &&
               *end != '\r') {
            end++;
        }
        append(token, text->at, (size_t)(end - text->at));
        text->at = end;
        if (end < text->end) {
            return;
        }
    }
}

void bps_token_slice(Token *token, size_t start, size_t length) {
    memmove(token->text, token->text + start, length);
    token->text[length] = '\0';
    token->length = length;
    token->is_short_integer = false;
}

/* No-break spaces count too: spreadsheets and web pages leave them around values. */
static size_t blank_bytes(const char *at, size_t available) {
    if (available >= 2 && at[0] == '\xc2' && at[1] == '\xa0') {
        return 2;
    }
    return available >= 1 && is_blank(at[0]);
}

static void trim(Token *token) {
    size_t start = 0;
    size_t end = token->length;
    if (end == TOKEN_BYTES) {
        return;
    }
    for (size_t step = 1; step > 0; start += step) {
        step = blank_bytes(token->text + start, end - start);
    }
    for (size_t step = 1; step > 0 && end > start; end -= step) {
        step = end - start >= 2 && blank_bytes(token->text + end - 2, 2) == 2
                   ? 2
                   : blank_bytes(token->text + end - 1, 1);
    }
    if (end - start < token->length) {
        bps_token_slice(token, start, end - start);
    }
}

void bps_read_word(Text *text, Token *token) {
    clear(token);
    while (token->length == 0 && !text_line_done(text) && !take_integer(text, token, ' ', '\t')) {
        take_run(text, token, ' ', '\t', false);
        trim(token);
    }
}

void bps_read_rest(Text *text, Token *token) {
    clear(token);
    take_run(text, token, '\n', '\n', true);
    trim(token);
}

static void take_escape(Text *text, Token *token) {
    static const char MEANINGS[256] = {
        ['t'] = '\t', ['n'] = '\n', ['r'] = '\r', ['"'] = '"', ['\\'] = '\\'};
    int next = text_peek(text);
    bool known = next != END_OF_TEXT && MEANINGS[next];
    append(token, known ? &MEANINGS[next] : "\\", 1);
    text->at += known;
}

bool bps_read_quoted(Text *text, bool escapes, Token *token) {
    uint64_t first_line = text->line;
    clear(token);
    token->quoted = true;
    text->at++;
    for (;;) {
        take_run(text, token, '"', escapes ? '\\' : '"', true);
        int byte = text_peek(text);
        if (byte == END_OF_TEXT || (escapes && is_line_end(byte))) {
            text->line = first_line;
            return TEXT_FAIL(
                text, "a quote is never closed; close it, and write a quote inside a name as \"\"");
        }
        text->at++;
        if (byte == '\\') {
            take_escape(text, token);
            continue;
        }
        if (byte == '"' && text_peek(text) != '"') {
            return true;
        }
        text->at += byte == '"';
        text->line += byte == '\n' || (byte == '\r' && text_peek(text) != '\n');
        append(token, &(char){(char)byte}, 1);
    }
}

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
        append(token, delimiter, 1);
        token->is_short_integer = false;
        return false;
    }
    text->at += delimiter[1] != '\0';
    return true;
}

static bool read_quoted_field(Text *text, const char *delimiter, Token *token, bool *more) {
    if (!bps_read_quoted(text, false, token)) {
        return false;
    }
    bool separated = *delimiter == ' ' && is_blank(text_peek(text));
    *more = !is_line_end(skip_padding(text, *delimiter));
    return !*more || separated || take_delimiter(text, delimiter, token) ||
           TEXT_FAIL(text, "text follows a closing quote; quote the whole field, and write a quote "
                           "inside it as \"\"");
}

bool bps_read_field(Text *text, const char *delimiter, bool endless, Token *token, bool *more) {
    if (skip_padding(text, *delimiter) == '"') {
        return read_quoted_field(text, delimiter, token, more);
    }
    char other_stop = (char)(*delimiter == ' ' ? '\t' : *delimiter);
    clear(token);
    do {
        if (token->length > 0 || !take_integer(text, token, *delimiter, other_stop)) {
            take_run(text, token, *delimiter, other_stop, endless);
        }
        *more = *delimiter == ' ' ? !text_line_done(text) : take_delimiter(text, delimiter, token);
    } while (!*more && !is_line_end(text_peek(text)) && (endless || token->length < TOKEN_BYTES));
    if (!token->is_short_integer) {
        trim(token);
    }
    return !text->failed;
}

bool bps_token_is(const Token *token, const char *word) {
    return strcasecmp(token->text, word) == 0;
}

bool bps_token_name(Text *text, Token *token, Name *name) {
    if (token->is_short_integer) {
        *name = integer_name(token->integer);
        return true;
    }
    if (text->guess_code_page && token->length <= BPSTREAM_MAX_NAME &&
        !bps_is_utf8(token->text, token->length)) {
        token->length = bps_from_windows_1252(token->text, token->length, TOKEN_BYTES);
        if (!text->warned_of_code_page) {
            bps_text_warn(text, text->line,
                          "'%.80s' is not UTF-8, and was read as Windows-1252; --encoding names "
                          "another code page, or raw",
                          token->text);
        }
        text->warned_of_code_page = true;
    }
    if (token->length == 0) {
        return TEXT_FAIL(text, "a name is empty; give it one, or remove it");
    }
    if (token->length > BPSTREAM_MAX_NAME) {
        return TEXT_FAIL(text, "the name '%.20s...' is longer than %d bytes; shorten it",
                         token->text, BPSTREAM_MAX_NAME);
    }
    *name = bps_name_from(token->text, token->length);
    return true;
}

bool bps_token_unsigned(const Token *token, uint64_t *value) {
    if (token->is_short_integer) {
        *value = token->integer;
        return true;
    }
    size_t sign = token->text[0] == '+';
    return token->length < TOKEN_BYTES &&
           bps_parse_unsigned(token->text + sign, token->length - sign, value);
}

bool bps_read_unsigned(Text *text, const char *what, uint64_t least, uint64_t most,
                       uint64_t *value) {
    Token token;
    bps_read_word(text, &token);
    if (token.length == 0) {
        return TEXT_FAIL(text, "%s is missing; complete the line", what);
    }
    if (!bps_token_unsigned(&token, value) || *value < least || *value > most) {
        return TEXT_FAIL(text,
                         "%s is '%.40s', out of range; it must be a whole number from %" PRIu64
                         " to %" PRIu64,
                         what, token.text, least, most);
    }
    return true;
}

bool bps_read_value(Text *text, bool *is_zero) {
    Token token;
    bps_read_word(text, &token);
    if (token.length == 0) {
        return TEXT_FAIL(text, "a value is missing; complete the line");
    }
    Number number = token.length < TOKEN_BYTES ? bps_classify_number(token.text) : NOT_A_NUMBER;
    *is_zero = number == ZERO;
    return number != NOT_A_NUMBER ||
           TEXT_FAIL(text, "the value '%.40s' is not a number; correct it", token.text);
}

bool bps_finish_line(Text *text, const char *after) {
    Token token;
    bps_read_word(text, &token);
    return token.length == 0 ? bps_text_end_line(text)
                             : TEXT_FAIL(text, "'%.40s' follows %s; remove it", token.text, after);
}

static const char *skip_digits(const char *text, size_t *digits, bool *nonzero) {
    for (; is_digit(*text); text++) {
        ++*digits;
        *nonzero |= *text != '0';
    }
    return text;
}

Number bps_classify_number(const char *text) {
    text += *text == '+' || *text == '-';
    size_t digits = 0;
    bool nonzero = false;
    const char *rest = skip_digits(text, &digits, &nonzero);
    if (*rest == '.' || *rest == ',') {
        rest = skip_digits(rest + 1, &digits, &nonzero);
    }
    if (digits == 0) {
        return strcasecmp(text, "nan") == 0 || strcasecmp(text, "inf") == 0 ||
                       strcasecmp(text, "infinity") == 0
                   ? NONZERO
                   : NOT_A_NUMBER;
    }
    if (*rest && strchr("eEdD", *rest)) {
        digits = 0;
        rest = skip_digits(rest + 1 + (rest[1] == '+' || rest[1] == '-'), &digits, &(bool){false});
    }
    if (*rest || digits == 0) {
        return NOT_A_NUMBER;
    }
    return nonzero ? NONZERO : ZERO;
}
