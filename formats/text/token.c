#include "formats/text/token.h"

#include "base/utf8.h"
#include "formats/text/code_page.h"

#include <inttypes.h>

void bps_token_append(Token *token, const char *bytes, size_t length) {
    length = min64(length, TOKEN_BYTES - token->length);
    memcpy(token->text + token->length, bytes, length);
    token->length += length;
    token->text[token->length] = '\0';
}

typedef char Bytes __attribute__((vector_size(16)));

/* Sixteen bytes at a time; the window has slack for that. */
static inline const char *find_stop(const char *at, const char *end, char stop, char other_stop) {
    for (; at < end; at += sizeof(Bytes)) {
        Bytes bytes;
        memcpy(&bytes, at, sizeof bytes);
        bytes =
            (Bytes)((bytes == stop) | (bytes == other_stop) | (bytes == '\n') | (bytes == '\r'));
        uint64_t halves[] = {load64(&bytes), load64((char *)&bytes + 8)};
        if (halves[0] | halves[1]) {
            at += (halves[0] ? lowest_bit(halves[0]) : 64 + lowest_bit(halves[1])) / 8;
            break;
        }
    }
    return at < end ? at : end;
}

void bps_take_run(Text *text, Token *token, char stop, char other_stop, bool endless) {
    enum { SHORT_RUN = 48 };
    while (text_peek(text) != END_OF_TEXT && (endless || token->length < TOKEN_BYTES)) {
        const char *end = find_stop(text->at, text->end, stop, other_stop);
        size_t length = (size_t)(end - text->at);
        if (token->length == 0 && length <= SHORT_RUN) {
            memcpy(token->text, text->at, SHORT_RUN); /* without a call; the window has slack */
            token->text[token->length = length] = '\0';
        } else {
            bps_token_append(token, text->at, length);
        }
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

void bps_token_trim(Token *token) {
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
    token_clear(token);
    while (token->length == 0 && !text_line_done(text) && !take_integer(text, token, ' ', '\t')) {
        bps_take_run(text, token, ' ', '\t', false);
        bps_token_trim(token);
    }
}

void bps_read_rest(Text *text, Token *token) {
    token_clear(token);
    bps_take_run(text, token, '\n', '\n', true);
    bps_token_trim(token);
}

static void take_escape(Text *text, Token *token) {
    char meaning = unescaped(text_peek(text));
    bps_token_append(token, meaning ? &meaning : "\\", 1);
    text->at += meaning != 0;
}

bool bps_read_quoted(Text *text, unsigned style, Token *token) {
    uint64_t first_line = text->line;
    token_clear(token);
    token->quoted = true;
    text->at++;
    for (;;) {
        bps_take_run(text, token, '"', style & ESCAPES ? '\\' : '"', true);
        int byte = text_peek(text);
        if (byte == END_OF_TEXT || (!(style & SPANS_LINES) && is_line_end(byte))) {
            text->line = first_line;
            return TEXT_FAIL(
                text,
                "a quote is never closed; close it, and write a quote inside a name as \"\"%s",
                style & SPANS_LINES ? ", or give --quote none if quotes mean nothing here" : "");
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
        text->line += !text->frame && (byte == '\n' || (byte == '\r' && text_peek(text) != '\n'));
        bps_token_append(token, &(char){(char)byte}, 1);
    }
}

bool bps_token_is(const Token *token, const char *word) {
    return is_word(token->text, word);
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
    /* R writes 100000 as 1e+05. */
    if (!(bps_token_unsigned(&token, value) ||
          (token.length < TOKEN_BYTES && bps_parse_whole(token.text, token.length, value))) ||
        *value < least || *value > most) {
        return TEXT_FAIL(text,
                         "%s is '%.40s', out of range; it must be a whole number from %" PRIu64
                         " to %" PRIu64,
                         what, token.text, least, most);
    }
    return true;
}

bool bps_read_value(Text *text, Decimal *value) {
    Token token;
    bps_read_word(text, &token);
    if (token.length == 0) {
        return TEXT_FAIL(text, "a value is missing; complete the line");
    }
    return (token.length < TOKEN_BYTES && bps_parse_decimal(token.text, token.length, value)) ||
           TEXT_FAIL(text, "the value '%.40s' is not a number; correct it", token.text);
}

bool bps_finish_line(Text *text, const char *after) {
    Token token;
    bps_read_word(text, &token);
    return token.length == 0 ? bps_text_end_line(text)
                             : TEXT_FAIL(text, "'%.40s' follows %s; remove it", token.text, after);
}
