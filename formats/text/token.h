/* Words, quoted strings and table fields, and what they spell: names and numbers. */
#ifndef BPS_FORMATS_TEXT_TOKEN_H
#define BPS_FORMATS_TEXT_TOKEN_H

#include "formats/text/text.h"

/* Room for a longest name and what may cling to it, such as a colon. */
enum { TOKEN_BYTES = BPSTREAM_MAX_NAME + 16 };

typedef struct {
    size_t length; /* what exceeds TOKEN_BYTES is cut, which makes it too long for a name */
    bool quoted;
    bool is_short_integer; /* then `integer` holds it too */
    uint32_t integer;
    char text[TOKEN_BYTES + 1];
} Token;

/* Up to a blank or the line's end, after skipping blanks. Empty if the line is done. */
void bps_read_word(Text *text, Token *token);
/* From an opening double quote to its closing one, where "" is a quote. With `escapes` it stays on
 * its line and knows \t, \n, \r, \" and \\; without, it may span lines as in CSV. */
bool bps_read_quoted(Text *text, bool escapes, Token *token);
/* A field, trimmed or quoted, and the delimiter after it; " " stands for any run of blanks. `more`
 * tells whether another follows. With `endless`, the field may be of any length. */
bool bps_read_field(Text *text, const char *delimiter, bool endless, Token *token, bool *more);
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
bool bps_read_value(Text *text, bool *is_zero);
/* Requires the line to be done, and ends it. `after` names what came last. */
bool bps_finish_line(Text *text, const char *after);

typedef enum { NOT_A_NUMBER, ZERO, NONZERO } Number;

/* Any notation, with a decimal point or comma, whatever the locale. */
Number bps_classify_number(const char *text);

#endif
