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

enum { TOP_LABEL = 255 };

/* A record's two neighbours of least label. One that is missing has TOP_LABEL, and for that label
 * the vertex is undefined. */
typedef struct {
    uint32_t vertices[2];
    uint8_t labels[2];
} LeastTwo;

/* Ties go round the record from here, so that the first names are not everybody's choice. */
static inline uint32_t first_place(uint32_t online, uint32_t degree) {
    return (uint32_t)((uint64_t)(online * 0x9e3779b9U) * degree >> 32);
}

/* Tells which edges of a record a pricing read must look at. An edge gains its scaled weight less
 * its neighbour's price. It passes if that is above the bar, or above `price` less the neighbour's
 * threshold. */
typedef struct {
    const int64_t *prices;
    const uint32_t *thresholds; /* NULL for none */
    int64_t bar;
    int64_t price;
} Sieve;

/* A threshold is stored as its leading bits, and above them how far they are shifted. */
enum { THRESHOLD_BITS = 26 };

static inline int64_t threshold_of(uint32_t stored) {
    return (int64_t)(stored & ((1U << THRESHOLD_BITS) - 1)) << (stored >> THRESHOLD_BITS);
}

typedef struct {
    const char *name;
    /* Expands `groups` groups of bit-packed values, whose widths are valid. */
    void (*unpack)(const uint8_t *widths, size_t groups, const uint8_t *data, uint32_t *values);
    /* Turns gaps into neighbours in place: a value whose bit in `heads` is set stands as it is, any
     * other is added to the one before, plus 1. The first is a head. False if a neighbour would be
     * `limit` or more. */
    bool (*accumulate)(uint32_t *values, size_t groups, const uint64_t *heads, uint32_t limit);
    /* Sets bit i of `marks` to the bit of `vertices[i]` in `set`; the rest of the last word is
     * undefined. Another thread may be adding to the set. */
    void (*mark)(const uint64_t *set, const uint32_t *vertices, size_t count, uint64_t *marks);
    /* The same for a set in which vertex v has the bits 2v and 2v + 1. */
    void (*mark_pairs)(const uint64_t *set, const uint32_t *vertices, size_t count,
                       uint64_t *firsts, uint64_t *seconds);
    /* For `records` records, of which the first is that of vertex `online`. */
    void (*least_two)(const uint8_t *labels, const uint32_t *starts, const uint32_t *neighbours,
                      uint32_t online, size_t records, LeastTwo *least);
    /* Turns up to 64 worths into gains in place, and returns a bit for each that passes. */
    uint64_t (*sift)(const Sieve *sieve, const uint32_t *neighbours, int64_t *worths, size_t count);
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
