/* The values at the end of a weighted edge chunk, as docs/packed-format.md has them. */
#ifndef BPS_STREAM_PACKED_VALUE_CODEC_H
#define BPS_STREAM_PACKED_VALUE_CODEC_H

#include "stream/source.h"

/* Room for the values of any block. */
typedef struct {
    _Alignas(64) double values[MAX_BLOCK_EDGES];
    uint32_t halves[2][MAX_BLOCK_EDGES];
} ValueSpace;

/* Returns the end of what it wrote. Degrees take at most 17 bits, so the payload stays in 1 MiB. */
uint8_t *bps_encode_values(const double *values, size_t count, ValueSpace *scratch, uint8_t *at);
/* False unless [at, end) holds exactly `count` values, all within `range`. */
bool bps_decode_values(const Simd *simd, const uint8_t *at, const uint8_t *end, size_t count,
                       const ValueRange *range, ValueSpace *space);

#endif
