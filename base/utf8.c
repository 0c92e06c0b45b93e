#include "base/utf8.h"

#include "base/bits.h"
#include "base/error.h"

#include <string.h>

/* The bytes of a lead byte and those that must follow it, whatever point they spell; or 0. */
static inline size_t read_sequence(const char *text, size_t length, uint32_t *point) {
    unsigned char lead = (unsigned char)*text;
    *point = lead;
    if (lead < 0x80) {
        return 1;
    }
    size_t bytes = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (lead < 0xc2 || lead > 0xf4 || bytes > length) {
        return 0;
    }
    *point &= 0x7fU >> bytes;
    for (size_t at = 1; at < bytes; at++) {
        if ((text[at] & 0xc0) != 0x80) {
            return 0;
        }
        *point = *point << 6 | (text[at] & 0x3f);
    }
    return bytes;
}

size_t bps_decode_utf8(const char *text, size_t length, uint32_t *point) {
    static const uint32_t LEAST[] = {0, 0, 0x80, 0x800, 0x10000};
    size_t bytes = read_sequence(text, length, point);
    return *point < LEAST[bytes] || *point > 0x10ffff || *point >> 11 == 0xd800 >> 11 ? 0 : bytes;
}

bool bps_is_utf8(const char *text, size_t length) {
    for (size_t at = 0; at < length;) {
        /* The last word overlaps the one before. */
        if (length >= 8 && !(load64(text + min64(at, length - 8)) & 0x8080808080808080U)) {
            at += 8;
            continue;
        }
        uint32_t point;
        size_t bytes = read_sequence(text + at, length - at, &point);
        if (bytes == 0) {
            return false;
        }
        at += bytes;
    }
    return true;
}

char *bps_put_shown(char *at, const char **text, size_t length) {
    uint32_t point;
    const char *first = *text;
    size_t bytes = bps_decode_utf8(first, length, &point);
    *text += bytes ? bytes : 1;
    if (bytes && point >= ' ' && (point < 0x7f || point >= 0xa0)) {
        return mempcpy(at, first, bytes);
    }
    bps_format(at, SHOWN_BYTES, "\\x%02x", bytes ? point : (unsigned char)*first);
    return at + SHOWN_BYTES - 1;
}

void bps_show(char *shown, size_t capacity, const char *text) {
    char *at = shown;
    for (const char *end = text + strlen(text);
         text < end && (size_t)(at - shown) + SHOWN_BYTES < capacity;) {
        at = bps_put_shown(at, &text, (size_t)(end - text));
    }
    *at = '\0';
}
