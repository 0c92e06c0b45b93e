/* Words and quoted strings, and what they spell: names and numbers. */
#ifndef BPS_FORMATS_TEXT_TOKEN_H
#define BPS_FORMATS_TEXT_TOKEN_H

#include "formats/text/number.h"
#include "formats/text/text.h"

/* Room for a longest name and what may cling to it, such as a colon. */
enum { TOKEN_BYTES = BPSTREAM_MAX_NAME + 16 };

typedef struct {
    size_t length; /* what exceeds TOKEN_BYTES is cut, which makes it too long for a name */
    bool quoted;
    bool swallows_rows;    /* its quotes hold both a line end and a delimiter */
    bool is_short_integer; /* then `integer` holds it too */
    uint32_t integer;
    char text[TOKEN_BYTES + 1];
} Token;

/* Up to a blank or the line's end, after skipping blanks. Empty if the line is done. */
void bps_read_word(Text *text, Token *token);

enum { ESCAPES = 1, SPANS_LINES = 2 };

/* From an opening double quote to its closing one, where "" is a quote. With ESCAPES in `style` it
 * knows \t, \n, \r, \" and \\. */
bool bps_read_quoted(Text *text, unsigned style, Token *token);
/* All that is left of the line. */
void bps_read_rest(Text *text, Token *token);

/* Cuts the token to `length` bytes from `start`. */
void bps_token_slice(Token *token, size_t start, size_t length);
bool bps_token_is(const Token *token, const char *word);
/* Fails the text on an empty or overlong name. The name points into the token. */
bool bps_token_name(Text *text, Token *token, Name *name);
/* Decimal digits, with any leading zeros or plus sign. */
bool bps_token_unsigned(const Token *token, uint64_t *value);

/* Reads a word that must be a whole number in [least, most]. `what` names it in the error. */
bool bps_read_unsigned(Text *text, const char *what, uint64_t least, uint64_t most,
                       uint64_t *value);
/* Reads a word that must be a number. */
bool bps_read_value(Text *text, Decimal *value);
/* Requires the line to be done, and ends it. `after` names what came last. */
bool bps_finish_line(Text *text, const char *after);

/* ---- Shared with the readers of fields and lists ---- */

static inline void token_clear(Token *token) {
    token->length = 0;
    token->quoted = token->swallows_rows = token->is_short_integer = false;
    token->text[0] = '\0';
}

void bps_token_append(Token *token, const char *bytes, size_t length);
/* Takes blanks and no-break spaces off both ends. */
void bps_token_trim(Token *token);
/* Appends up to a line end or either stop. Unless `endless`, gives up once the token is full. */
void bps_take_run(Text *text, Token *token, char stop, char other_stop, bool endless);

/* What a byte means after a backslash, or 0. */
static inline char unescaped(int byte) {
    static const char MEANINGS[256] = {
        ['t'] = '\t', ['n'] = '\n', ['r'] = '\r', ['"'] = '"', ['\\'] = '\\'};
    return MEANINGS[(unsigned char)byte];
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

#endif
