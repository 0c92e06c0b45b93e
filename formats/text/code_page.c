#include "formats/text/code_page.h"

#include "base/bits.h"
#include "bpstream.h"

/* Where Windows-1252 differs from Latin-1. iconv would refuse the five unassigned bytes. */
static const uint16_t FROM_0X80[32] = {
    0x20ac, 0x81,   0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021, 0x2c6,  0x2030, 0x160,
    0x2039, 0x152,  0x8d,   0x17d,  0x8f,   0x90,   0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
    0x2013, 0x2014, 0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0x9d,   0x17e,  0x178};

size_t bps_from_windows_1252(char *text, size_t length, size_t capacity) {
    uint8_t converted[3 * BPSTREAM_MAX_NAME];
    size_t used = 0;
    for (size_t at = 0; at < length; at++) {
        unsigned point = (unsigned char)text[at];
        point = point / 32 == 0x80 / 32 ? FROM_0X80[point - 0x80] : point;
        if (point >= 0x800) {
            converted[used++] = (uint8_t)(0xe0 | point >> 12);
            converted[used++] = (uint8_t)(0x80 | (point >> 6 & 0x3f));
        } else if (point >= 0x80) {
            converted[used++] = (uint8_t)(0xc0 | point >> 6);
        }
        converted[used++] = (uint8_t)(point < 0x80 ? point : 0x80 | (point & 0x3f));
    }
    used = min64(used, capacity);
    memcpy(text, converted, used);
    text[used] = '\0';
    return used;
}
