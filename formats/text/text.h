/* The tokenizer that every text format shares: a window over a byte stream, in which lines may be
 * of any length and end in LF, CRLF or CR.
 *
 * A failure is sticky and then looks like the end of the text, so check `failed` before trusting
 * that a line or the text has ended. bps_text_end_line does. */
#ifndef BPS_FORMATS_TEXT_TEXT_H
#define BPS_FORMATS_TEXT_TEXT_H

#include "formats/wrappers/bytes.h"
#include "stream/names/name.h"

enum { END_OF_TEXT = -1, TEXT_WINDOW_BYTES = 1 << 17, TEXT_SLACK = 80 };

typedef struct Frame Frame;

/* How messages give a place. Rows count from below the header. */
typedef enum { BY_LINE, BY_ROW, BY_ROW_FROM_ZERO } Placing;

typedef struct {
    Context *context;
    ByteStream *bytes; /* NULL if there is only the window */
    Frame *frame;      /* NULL, or what those are made from; it is surveyed before any is read */
    Placing placing;
    const char *label;
    char *window;
    const char *at;
    const char *end; /* points at a NUL, which is no part of any token */
    uint64_t line;
    bool is_sample; /* it fails without a word */
    bool after_cr;
    bool ended;
    bool failed;
    bool stopped_at_nul;
    bool guess_code_page;
    bool warned_of_code_page;
    const char *advice; /* added to errors while the format is a guess */
} Text;

bool bps_text_open(Text *text, ByteStream *bytes);
void bps_text_close(Text *text);

/* Reads once more, keeping what is unread. False at the end, on failure, or with a full window. */
bool bps_text_refill(Text *text);
/* A second reader of the whole lines in the window, or of the first line if that fills it. */
Text bps_text_sample(const Text *text);

/* The place, such as "FILE:LINE: ", and the message, unless the text has failed already. */
void bps_text_error(Text *text, const char *format, ...) BPS_PRINTF(2, 3);
#define TEXT_FAIL(text, ...) (bps_text_error(text, __VA_ARGS__), bps_false())
void bps_text_warn(const Text *text, uint64_t line, const char *format, ...) BPS_PRINTF(3, 4);

/* The name of the first row, where rows have none. */
static inline uint64_t first_row_name(const Text *text) {
    return text->placing != BY_ROW_FROM_ZERO;
}

static inline int text_peek(Text *text) {
    return text->at < text->end || bps_text_refill(text) ? (unsigned char)*text->at : END_OF_TEXT;
}

static inline bool is_blank(int byte) {
    return byte == ' ' || byte == '\t';
}

static inline bool is_line_end(int byte) {
    return byte == '\n' || byte == '\r' || byte == END_OF_TEXT;
}

/* Returns the byte after them. */
static inline int text_skip_blanks(Text *text) {
    int byte;
    while (is_blank(byte = text_peek(text))) {
        text->at++;
    }
    return byte;
}

/* Whether the line has nothing but blanks left. */
static inline bool text_line_done(Text *text) {
    return is_line_end(text_skip_blanks(text));
}

/* Whether a line follows. Call it at the start of each. */
bool bps_text_begin_line(Text *text);
/* The same, past blank lines and lines that begin with one of the bytes `comments`. */
bool bps_text_begin_content(Text *text, const char *comments);
/* Skips the rest of the line, without waiting for the next. False if the text has failed. */
bool bps_text_end_line(Text *text);

/* Reads the plain integer of up to 8 digits at `at`, all at once. Returns its end, which the caller
 * must find to be a separator, or NULL. */
static inline const char *parse_short_integer(const char *at, uint32_t *value) {
    uint64_t digits = load64(at) ^ EIGHT_ZEROS;
    uint64_t others = ((digits + 0x7676767676767676U) | digits) & 0x8080808080808080U;
    unsigned length = others ? lowest_bit(others) / 8 : 8;
    if (length == 0 || (*at == '0' && length > 1)) {
        return NULL;
    }
    digits <<= 64 - 8 * length;
    digits = (digits * 2561 >> 8) & 0x00ff00ff00ff00ffU;
    digits = (digits * 6553601 >> 16) & 0x0000ffff0000ffffU;
    *value = (uint32_t)(digits * 42949672960001U >> 32);
    return at + length;
}

/* Reads on while the line has blank-separated plain integers below 2^31. It may stop early. */
size_t bps_text_integers(Text *text, uint32_t *values, size_t capacity);

#endif
