/* Lists of 32-bit numbers, bit-packed in groups that share a width. */
#ifndef BPS_STREAM_PACKED_LISTS_H
#define BPS_STREAM_PACKED_LISTS_H

#include "stream/simd/simd.h"

static inline size_t groups_of(size_t count) {
    return (count + GROUP - 1) / GROUP;
}

/* Pads `values` to whole groups. Returns the end of the list, and may write 8 bytes past it. */
uint8_t *bps_pack_list(uint32_t *values, size_t count, uint8_t *widths);
/* Returns the end of the list, or NULL if it is malformed or passes `end`. */
const uint8_t *bps_unpack_list(const Simd *simd, const uint8_t *widths, const uint8_t *end,
                               size_t count, uint32_t *values);

#endif
