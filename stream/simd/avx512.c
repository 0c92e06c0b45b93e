/* Compiled for AVX-512 with VBMI, and called only where the CPU has it. A group is one register. */
#include "stream/simd/simd.h"

#include <immintrin.h>
#include <string.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

static inline __m512i lane_numbers(void) {
    return _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
}

/* Each lane picks the 4 bytes that hold its value, and a shift and a mask leave just the value. */
static void unpack(const uint8_t *widths, size_t groups, const uint8_t *data, uint32_t *values) {
    struct {
        __m512i pick, shift, mask;
    } layouts[33];
    for (unsigned width = 0; width <= 32; width++) {
        __m512i bits = _mm512_mullo_epi32(lane_numbers(), _mm512_set1_epi32((int)width));
        layouts[width].pick = _mm512_add_epi32(
            _mm512_mullo_epi32(_mm512_srli_epi32(bits, 3), _mm512_set1_epi32(0x01010101)),
            _mm512_set1_epi32(0x03020100));
        layouts[width].shift = _mm512_and_si512(bits, _mm512_set1_epi32(7));
        layouts[width].mask = _mm512_set1_epi32((int)(uint32_t)(((uint64_t)1 << width) - 1));
    }
    for (size_t group = 0; group < groups; group++, values += GROUP) {
        size_t width = widths[group];
        __m512i picked = _mm512_permutexvar_epi8(layouts[width].pick, _mm512_loadu_si512(data));
        _mm512_storeu_si512(
            values,
            _mm512_and_si512(_mm512_srlv_epi32(picked, layouts[width].shift), layouts[width].mask));
        data += 2 * width;
    }
}

/* A segmented prefix sum in four doubling steps. `open` has the lanes that no head has reached. */
static bool accumulate(uint32_t *values, size_t groups, const uint64_t *heads, uint32_t limit) {
    const __m512i one = _mm512_set1_epi32(1);
    const __m512i last = _mm512_set1_epi32(GROUP - 1);
    __m512i carry = _mm512_setzero_si512();
    __m512i largest = _mm512_setzero_si512();
    __m512i wrapped = _mm512_setzero_si512();
    for (size_t group = 0; group < groups; group++, values += GROUP) {
        uint16_t head;
        memcpy(&head, (const uint8_t *)heads + 2 * group, sizeof head);
        unsigned open = (uint16_t)~head;
        __m512i gaps = _mm512_loadu_si512(values);
        __m512i sums = _mm512_mask_add_epi32(gaps, (__mmask16)open, gaps, one);
        open &= ~1U;
        sums =
            _mm512_mask_add_epi32(sums, (__mmask16)open, sums, _mm512_alignr_epi32(sums, sums, 15));
        open &= open << 1;
        sums =
            _mm512_mask_add_epi32(sums, (__mmask16)open, sums, _mm512_alignr_epi32(sums, sums, 14));
        open &= open << 2;
        sums =
            _mm512_mask_add_epi32(sums, (__mmask16)open, sums, _mm512_alignr_epi32(sums, sums, 12));
        open &= open << 4;
        sums =
            _mm512_mask_add_epi32(sums, (__mmask16)open, sums, _mm512_alignr_epi32(sums, sums, 8));
        __m512i neighbours =
            _mm512_mask_add_epi32(sums, (__mmask16)(~head & (head - 1)), sums, carry);
        carry = _mm512_permutexvar_epi32(last, neighbours);
        _mm512_storeu_si512(values, neighbours);
        /* A sum that wraps around ends up below its own gap. */
        wrapped = _mm512_or_si512(wrapped,
                                  _mm512_xor_si512(_mm512_max_epu32(neighbours, gaps), neighbours));
        largest = _mm512_max_epu32(largest, neighbours);
    }
    return groups == 0 ||
           (_mm512_reduce_max_epu32(largest) < limit && !_mm512_test_epi32_mask(wrapped, wrapped));
}

/* The cache bounds these three, so wider registers gain nothing. */
static void mark(const uint64_t *set, const uint32_t *vertices, size_t count, uint64_t *marks) {
    bps_avx2_simd.mark(set, vertices, count, marks);
}

static void mark_pairs(const uint64_t *set, const uint32_t *vertices, size_t count,
                       uint64_t *firsts, uint64_t *seconds) {
    bps_avx2_simd.mark_pairs(set, vertices, count, firsts, seconds);
}

static void least_two(const uint8_t *labels, const uint32_t *starts, const uint32_t *neighbours,
                      uint32_t online, size_t records, LeastTwo *least) {
    bps_avx2_simd.least_two(labels, starts, neighbours, online, records, least);
}

static uint64_t sift(const Sieve *sieve, const uint32_t *neighbours, int64_t *worths,
                     size_t count) {
    const __m512i bar = _mm512_set1_epi64(sieve->bar);
    const __m512i price = _mm512_set1_epi64(sieve->price);
    const __m512i leading = _mm512_set1_epi64((1 << THRESHOLD_BITS) - 1);
    uint64_t passed = 0;
    for (size_t at = 0; at < count; at += 8) {
        __mmask8 inside = (__mmask8)(count - at >= 8 ? 0xff : (1U << (count - at)) - 1);
        __m256i ends = _mm512_castsi512_si256(_mm512_maskz_loadu_epi32(inside, neighbours + at));
        __m512i gains = _mm512_sub_epi64(_mm512_maskz_loadu_epi64(inside, worths + at),
                                         _mm512_i32gather_epi64(ends, sieve->prices, 8));
        _mm512_mask_storeu_epi64(worths + at, inside, gains);
        unsigned passes = _mm512_cmpgt_epi64_mask(gains, bar);
        if (sieve->thresholds) {
            __m512i stored = _mm512_cvtepu32_epi64(
                _mm256_i32gather_epi32((const void *)sieve->thresholds, ends, 4));
            __m512i thresholds = _mm512_sllv_epi64(_mm512_and_si512(stored, leading),
                                                   _mm512_srli_epi64(stored, THRESHOLD_BITS));
            passes |= _mm512_cmpgt_epi64_mask(_mm512_add_epi64(gains, thresholds), price);
        }
        passed |= (uint64_t)(passes & inside) << at;
    }
    return passed;
}

static uint64_t checksum(const void *bytes, size_t length) {
    return XXH3_64bits(bytes, length);
}

const Simd bps_avx512_simd = {"avx512",   unpack,    accumulate, mark,
                              mark_pairs, least_two, sift,       checksum};
