#include "stream/packed/lists.h"

#include "base/bits.h"

enum { WIDEST_NARROW = 26, FULL_WIDTH = 32 };

/* Every allowed width keeps each value within 4 bytes, which is what a vector lane can pick. */
static unsigned width_for(uint32_t all_bits) {
    unsigned width = bit_length(all_bits);
    if (width <= WIDEST_NARROW) {
        return width;
    }
    return width <= 28 ? 28 : FULL_WIDTH;
}

static bool is_width(uint8_t width) {
    return (width <= WIDEST_NARROW) | (width == 28) | (width == FULL_WIDTH);
}

uint8_t *bps_pack_list(uint32_t *values, size_t count, uint8_t *widths) {
    size_t groups = groups_of(count);
    memset(values + count, 0, (groups * GROUP - count) * sizeof *values);
    uint8_t *data = widths + groups;
    for (size_t group = 0; group < groups; group++, values += GROUP) {
        uint32_t all_bits = 0;
        for (size_t lane = 0; lane < GROUP; lane++) {
            all_bits |= values[lane];
        }
        unsigned width = width_for(all_bits);
        widths[group] = (uint8_t)width;
        uint64_t pending = 0;
        unsigned pending_bits = 0;
        for (size_t lane = 0; lane < GROUP; lane++) {
            pending |= (uint64_t)values[lane] << pending_bits;
            pending_bits += width;
            store64(data, pending);
            data += pending_bits / 8;
            pending >>= pending_bits / 8 * 8;
            pending_bits %= 8;
        }
    }
    return data;
}

const uint8_t *bps_unpack_list(const Simd *simd, const uint8_t *widths, const uint8_t *end,
                               size_t count, uint32_t *values) {
    size_t groups = groups_of(count);
    if (groups > (size_t)(end - widths)) {
        return NULL;
    }
    uint32_t total_width = 0;
    uint8_t invalid = 0;
    for (size_t group = 0; group < groups; group++) {
        total_width += widths[group];
        invalid |= !is_width(widths[group]);
    }
    size_t length = groups + (size_t)total_width * GROUP / 8;
    if (invalid || length > (size_t)(end - widths)) {
        return NULL;
    }
    simd->unpack(widths, groups, widths + groups, values);
    return widths + length;
}
