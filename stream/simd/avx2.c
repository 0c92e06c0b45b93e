/* Compiled with -mavx2, and called only where the CPU has it. */
#include "stream/simd/simd.h"

#include "base/bits.h"

#include <immintrin.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#define EIGHT(f, x) f(x, 0), f(x, 1), f(x, 2), f(x, 3), f(x, 4), f(x, 5), f(x, 6), f(x, 7)
#define ROWS_4(row, x) row(x), row((x) + 1), row((x) + 2), row((x) + 3)
#define ROWS_16(row, x)                                                                            \
    ROWS_4(row, x), ROWS_4(row, (x) + 4), ROWS_4(row, (x) + 8), ROWS_4(row, (x) + 12)
#define ROWS_64(row, x)                                                                            \
    ROWS_16(row, x), ROWS_16(row, (x) + 16), ROWS_16(row, (x) + 32), ROWS_16(row, (x) + 48)

/* Eight values of one width fill `width` bytes. Each half of a register loads its four, each lane
 * picks the 4 bytes that hold its value, and a shift and a mask leave just the value. */
typedef struct {
    uint32_t pick[8];
    uint32_t shift[8];
    uint32_t mask[8];
} Layout;

#define PICK(width, lane)                                                                          \
    (((lane) * (width) / 8 - (lane) / 4 * ((width) / 2)) * 0x01010101U + 0x03020100U)
#define SHIFT(width, lane) ((lane) * (width) % 8)
#define MASK(width, lane) ((uint32_t)(((uint64_t)1 << (width)) - 1))
#define LAYOUT(width)                                                                              \
    {                                                                                              \
        {EIGHT(PICK, width)}, {EIGHT(SHIFT, width)}, {                                             \
            EIGHT(MASK, width)                                                                     \
        }                                                                                          \
    }
static const _Alignas(32) Layout LAYOUTS[33] = {ROWS_16(LAYOUT, 0), ROWS_16(LAYOUT, 16),
                                                LAYOUT(32)};

/* By eight head bits: for each lane, the last head at or before it, or -8 (lane 0) if none is. */
#define HEADS_UP_TO(heads, lane) ((heads) & ((2 << (lane)) - 1))
#define LAST_HEAD(heads, lane)                                                                     \
    (HEADS_UP_TO(heads, lane) ? 31 - __builtin_clz(HEADS_UP_TO(heads, lane) | 1) : -8)
#define LAST_HEADS(heads)                                                                          \
    { EIGHT(LAST_HEAD, heads) }
static const int8_t LAST_HEAD_OF[256][8] = {ROWS_64(LAST_HEADS, 0), ROWS_64(LAST_HEADS, 64),
                                            ROWS_64(LAST_HEADS, 128), ROWS_64(LAST_HEADS, 192)};

static inline __m256i load(const void *from) {
    return _mm256_loadu_si256(from);
}

static inline void store(void *to, __m256i values) {
    _mm256_storeu_si256(to, values);
}

static inline __m256i unpack_eight(const uint8_t *data, size_t width) {
    const Layout *layout = &LAYOUTS[width];
    __m256i bytes = _mm256_loadu2_m128i((const void *)(data + width / 2), (const void *)data);
    __m256i picked = _mm256_shuffle_epi8(bytes, load(layout->pick));
    return _mm256_and_si256(_mm256_srlv_epi32(picked, load(layout->shift)), load(layout->mask));
}

static void unpack(const uint8_t *widths, size_t groups, const uint8_t *data, uint32_t *values) {
    for (size_t group = 0; group < groups; group++, values += GROUP) {
        size_t width = widths[group];
        __m256i first = unpack_eight(data, width);
        __m256i second = unpack_eight(data + width, width);
        store(values, first);
        store(values + 8, second);
        data += 2 * width;
    }
}

static inline __m256i prefix_sums(__m256i x) {
    x = _mm256_add_epi32(x, _mm256_slli_epi64(x, 32));
    x = _mm256_add_epi32(x, _mm256_slli_si256(_mm256_shuffle_epi32(x, 0x55), 8));
    return _mm256_add_epi32(x, _mm256_permute2x128_si256(_mm256_shuffle_epi32(x, 0xff), x, 0x08));
}

static inline __m256i last_lane(__m256i x) {
    return _mm256_permutevar8x32_epi32(x, _mm256_set1_epi32(7));
}

/* A segmented prefix sum: sum all eight lanes, then take off what came before each lane's head. */
static bool accumulate(uint32_t *values, size_t groups, const uint64_t *heads, uint32_t limit) {
    const uint8_t *head_bytes = (const uint8_t *)heads;
    const __m256i one = _mm256_set1_epi32(1);
    __m256i carry = _mm256_setzero_si256();
    __m256i largest = _mm256_setzero_si256();
    __m256i wrapped = _mm256_setzero_si256();
    for (size_t at = 0; at < 2 * groups; at++, values += 8) {
        __m256i gaps = load(values);
        __m256i steps = _mm256_add_epi32(gaps, one);
        __m256i sums = prefix_sums(steps);
        __m256i head =
            _mm256_cvtepi8_epi32(_mm_loadl_epi64((const void *)LAST_HEAD_OF[head_bytes[at]]));
        __m256i before = _mm256_permutevar8x32_epi32(_mm256_sub_epi32(sums, steps), head);
        __m256i within = _mm256_sub_epi32(sums, before);
        __m256i headless = _mm256_srai_epi32(head, 31);
        __m256i neighbours =
            _mm256_add_epi32(_mm256_sub_epi32(within, one), _mm256_and_si256(carry, headless));
        /* Not taken from `neighbours`, so that no slow permutation is on the chain of carries. */
        carry = _mm256_add_epi32(last_lane(within), _mm256_and_si256(carry, last_lane(headless)));
        store(values, neighbours);
        /* A sum that wraps around ends up below its own gap. */
        __m256i larger = _mm256_max_epu32(neighbours, gaps);
        wrapped = _mm256_or_si256(wrapped, _mm256_xor_si256(larger, neighbours));
        largest = _mm256_max_epu32(largest, neighbours);
    }
    __m256i too_large =
        _mm256_cmpeq_epi32(_mm256_max_epu32(largest, _mm256_set1_epi32((int)limit)), largest);
    __m256i faults = _mm256_or_si256(wrapped, too_large);
    return groups == 0 || _mm256_testz_si256(faults, faults);
}

static inline __m256i word_of(const uint64_t *set, uint32_t vertex) {
    return _mm256_broadcastd_epi32(
        _mm_loadu_si32((const uint8_t *)set + (size_t)(vertex / 32) * 4));
}

static inline __m256i four_words(const uint64_t *set, const uint32_t *vertices) {
    return _mm256_blend_epi32(
        _mm256_blend_epi32(word_of(set, vertices[0]), word_of(set, vertices[1]), 0x22),
        _mm256_blend_epi32(word_of(set, vertices[2]), word_of(set, vertices[3]), 0x88), 0xcc);
}

/* Loads and blends beat the gather instruction, which many CPUs run from microcode. */
static inline uint64_t mark_eight(const uint64_t *set, const uint32_t *vertices) {
    __m256i words =
        _mm256_blend_epi32(four_words(set, vertices), four_words(set, vertices + 4), 0xf0);
    __m256i signs =
        _mm256_sllv_epi32(words, _mm256_andnot_si256(load(vertices), _mm256_set1_epi32(31)));
    return (uint64_t)_mm256_movemask_ps(_mm256_castsi256_ps(signs));
}

static void mark(const uint64_t *set, const uint32_t *vertices, size_t count, uint64_t *marks) {
    uint8_t *bytes = (uint8_t *)marks;
    for (; count >= 8; count -= 8, vertices += 8) {
        *bytes++ = (uint8_t)mark_eight(set, vertices);
    }
    if (count > 0) {
        uint64_t rest;
        bps_plain_simd.mark(set, vertices, count, &rest);
        *bytes = (uint8_t)rest;
    }
}

/* A key is a label above a place, which must therefore fit a byte. */
enum { KEYED_DEGREE = 255, LOOKUP_BATCH = 2048 };

static inline LeastTwo least_of_record(const uint8_t *looked_up, const uint32_t *row,
                                       uint32_t online, uint32_t degree) {
    uint32_t first = first_place(online, degree);
    __m256i places = _mm256_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    __m256i best = _mm256_set1_epi16(-1);
    __m256i second = best;
    for (uint32_t at = 0; at < degree; at += 16) {
        __m256i labels = _mm256_cvtepu8_epi16(_mm_loadu_si128((const void *)(looked_up + at)));
        __m256i keys = _mm256_or_si256(
            _mm256_or_si256(_mm256_slli_epi16(labels, 8),
                            _mm256_sub_epi8(places, _mm256_set1_epi16((short)first))),
            _mm256_cmpgt_epi16(places, _mm256_set1_epi16((short)(degree - 1))));
        second = _mm256_min_epu16(second, _mm256_max_epu16(best, keys));
        best = _mm256_min_epu16(best, keys);
        places = _mm256_add_epi16(places, _mm256_set1_epi16(16));
    }
    __m128i low = _mm256_castsi256_si128(best);
    __m128i high = _mm256_extracti128_si256(best, 1);
    __m128i winners = _mm_min_epu16(low, high);
    __m128i losers =
        _mm_min_epu16(_mm_max_epu16(low, high), _mm_min_epu16(_mm256_castsi256_si128(second),
                                                              _mm256_extracti128_si256(second, 1)));
    __m128i winner = _mm_broadcastw_epi16(_mm_minpos_epu16(winners));
    __m128i others = _mm_min_epu16(losers, _mm_or_si128(winners, _mm_cmpeq_epi16(winners, winner)));
    uint32_t keys[2] = {(uint32_t)_mm_cvtsi128_si32(winner),
                        (uint32_t)_mm_cvtsi128_si32(_mm_minpos_epu16(others))};
    return (LeastTwo){
        {row[(uint8_t)(keys[0] + first)], row[min64((uint8_t)(keys[1] + first), degree - 1)]},
        {(uint8_t)(keys[0] >> 8), (uint8_t)(keys[1] >> 8)}};
}

/* Labels are looked up a batch at a time, where no branch keeps the cache misses apart. */
static void least_two(const uint8_t *labels, const uint32_t *starts, const uint32_t *neighbours,
                      uint32_t online, size_t records, LeastTwo *least) {
    uint8_t looked_up[LOOKUP_BATCH + 16] = {0};
    size_t from = 0;
    size_t known = 0;
    for (size_t record = 0; record < records; record++, online++) {
        uint32_t begin = starts[record];
        uint32_t degree = starts[record + 1] - begin;
        if (degree - 1 >= KEYED_DEGREE) {
            bps_plain_simd.least_two(labels, starts + record, neighbours, online, 1,
                                     least + record);
            continue;
        }
        if (begin + degree > known) {
            from = begin;
            known = min64(from + LOOKUP_BATCH, starts[records]);
#pragma GCC unroll 8
            for (size_t at = from; at < known; at++) {
                looked_up[at - from] = labels[neighbours[at]];
            }
        }
        least[record] =
            least_of_record(looked_up + (begin - from), neighbours + begin, online, degree);
    }
}

static uint64_t sift(const Sieve *sieve, const uint32_t *neighbours, int64_t *worths,
                     size_t count) {
    const __m256i bar = _mm256_set1_epi64x(sieve->bar);
    const __m256i price = _mm256_set1_epi64x(sieve->price);
    const __m256i leading = _mm256_set1_epi64x((1 << REACH_BITS) - 1);
    uint64_t passed = 0;
    size_t at = 0;
    for (; at + 4 <= count; at += 4) {
        __m128i ends = _mm_loadu_si128((const void *)(neighbours + at));
        __m256i gains =
            _mm256_sub_epi64(_mm256_loadu_si256((const void *)(worths + at)),
                             _mm256_i32gather_epi64((const void *)sieve->prices, ends, 8));
        _mm256_storeu_si256((void *)(worths + at), gains);
        __m256i passes = _mm256_cmpgt_epi64(gains, bar);
        if (sieve->reaches) {
            __m256i stored =
                _mm256_cvtepu32_epi64(_mm_i32gather_epi32((const void *)sieve->reaches, ends, 4));
            __m256i reaches = _mm256_sllv_epi64(_mm256_and_si256(stored, leading),
                                                _mm256_srli_epi64(stored, REACH_BITS));
            passes = _mm256_or_si256(passes,
                                     _mm256_cmpgt_epi64(_mm256_add_epi64(gains, reaches), price));
        }
        passed |= (uint64_t)_mm256_movemask_pd(_mm256_castsi256_pd(passes)) << at;
    }
    return at == count
               ? passed
               : passed | bps_plain_simd.sift(sieve, neighbours + at, worths + at, count - at)
                              << at;
}

static uint64_t checksum(const void *bytes, size_t length) {
    return XXH3_64bits(bytes, length);
}

const Simd bps_avx2_simd = {"avx2", unpack, accumulate, mark, least_two, sift, checksum};
