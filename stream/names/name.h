/* A vertex's name: a plain integer (no sign, no leading zero, below 2^64) or any other text. */
#ifndef BPS_STREAM_NAMES_NAME_H
#define BPS_STREAM_NAMES_NAME_H

#include "base/bits.h"
#include "bpstream.h"

/* Room for any name as any output spells it: every byte escaped, quotes, and a weight. */
enum { SPELLED_NAME_BYTES = 2 * BPSTREAM_MAX_NAME + 64 };

typedef struct {
    const char *text; /* NULL for an integer; not terminated */
    uint64_t value;   /* the integer, or the text's length */
} Name;

static inline Name integer_name(uint64_t value) {
    return (Name){NULL, value};
}

/* The name that `text` spells. It may point into `text`. */
Name bps_name_from(const char *text, size_t length);
/* Name order: integers by value, then texts bytewise. */
int bps_compare_names(Name a, Name b);
/* A stable 64-bit stand-in: an integer itself, or a hash of the text. */
uint64_t bps_name_code(Name name);

/* The name as it is, terminated. Returns `text`. */
char *bps_name_text(Name name, char text[BPSTREAM_MAX_NAME + 1]);
/* The name with tabs, line ends and backslashes escaped. Returns the end. */
char *bps_put_escaped_text(char *at, Name name);

/* The 8 digits of a value below 10^8, the first in the lowest byte, found by halving in place. */
static inline uint64_t eight_digits(uint64_t value) {
    uint64_t high = value / 10000;
    uint64_t fours = high | (value - high * 10000) << 32;
    high = (fours * 10486 >> 20) & 0x0000007f0000007fU;
    uint64_t twos = high | (fours - high * 100) << 16;
    high = (twos * 103 >> 10) & 0x000f000f000f000fU;
    return high | (twos - high * 10) << 8;
}

#define EIGHT_ZEROS 0x3030303030303030U

static inline char *put_short_integer(char *at, uint64_t value) {
    uint64_t digits = eight_digits(value);
    unsigned zeros = lowest_bit(digits | (uint64_t)1 << 56) / 8;
    store64(at, (digits | EIGHT_ZEROS) >> 8 * zeros);
    return at + 8 - zeros;
}

/* Returns the end, but may scribble on 7 bytes past it. */
static inline char *put_integer(char *at, uint64_t value) {
    const uint64_t eight = 100000000;
    if (value < eight) {
        return put_short_integer(at, value);
    }
    if (value < eight * eight) {
        at = put_short_integer(at, value / eight);
    } else {
        at = put_short_integer(at, value / (eight * eight));
        store64(at, eight_digits(value / eight % eight) | EIGHT_ZEROS);
        at += 8;
    }
    store64(at, eight_digits(value % eight) | EIGHT_ZEROS);
    return at + 8;
}

static inline char *put_escaped_name(char *at, Name name) {
    return name.text ? bps_put_escaped_text(at, name) : put_integer(at, name.value);
}

/* A name that outlives the buffer it was read from. */
typedef struct {
    Name name;
    char text[BPSTREAM_MAX_NAME];
} KeptName;

static inline void keep_name(KeptName *kept, Name name) {
    kept->name = name;
    if (name.text) {
        kept->name.text = memmove(kept->text, name.text, name.value);
    }
}

#endif
