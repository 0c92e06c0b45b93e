/* The loops that touch every edge. Each has a plain form and vector twins with equal results. */
#ifndef BPS_STREAM_SIMD_SIMD_H
#define BPS_STREAM_SIMD_SIMD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    GROUP = 16,      /* values that share a bit width */
    SIMD_SLACK = 64, /* bytes that `unpack` may read past its data */
};

typedef struct {
    const char *name;
    /* Expands `groups` groups of bit-packed values, whose widths are valid. */
    void (*unpack)(const uint8_t *widths, size_t groups, const uint8_t *data, uint32_t *values);
    /* Turns gaps into neighbours in place: a value whose bit in `heads` is set stands as it is, any
     * other is added to the one before, plus 1. The first is a head. False if a neighbour would be
     * `limit` or more. */
    bool (*accumulate)(uint32_t *values, size_t groups, const uint64_t *heads, uint32_t limit);
    /* Sets bit i of `marks` to the bit of `vertices[i]` in `set`; the rest of the last word is
     * undefined. */
    void (*mark)(const uint64_t *set, const uint32_t *vertices, size_t count, uint64_t *marks);
    /* XXH3, 64 bits. */
    uint64_t (*checksum)(const void *bytes, size_t length);
} Simd;

extern const Simd bps_plain_simd;
extern const Simd bps_avx2_simd;
extern const Simd bps_avx512_simd;

/* The fastest that this CPU runs, or the plain ones. */
const Simd *bps_choose_simd(bool vector);

uint64_t bps_checksum(const void *bytes, size_t length);
/* What ends a zstd frame: the low half of XXH64. */
uint32_t bps_frame_checksum(const void *bytes, size_t length);

#endif
