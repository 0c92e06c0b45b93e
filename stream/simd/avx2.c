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
    __m128i low_total = _mm_shuffle_epi32(_mm256_castsi256_si128(x), 0xff);
    return _mm256_add_epi32(x, _mm256_inserti128_si256(_mm256_setzero_si256(), low_total, 1));
}

/* A full permutation is slow where a register is two halves. */
static inline __m256i last_lane(__m256i x) {
    return _mm256_broadcastd_epi32(_mm_shuffle_epi32(_mm256_extracti128_si256(x, 1), 0xff));
}

typedef struct {
    __m256i carry; /* the neighbour after the last, in every lane */
    __m256i largest;
    __m256i wrapped;
} Sums;

static inline void store_checked(Sums *sums, uint32_t *values, __m256i gaps, __m256i neighbours) {
    store(values, neighbours);
    /* A sum that wraps around ends up below its own gap. */
    __m256i larger = _mm256_max_epu32(neighbours, gaps);
    sums->wrapped = _mm256_or_si256(sums->wrapped, _mm256_xor_si256(larger, neighbours));
    sums->largest = _mm256_max_epu32(sums->largest, neighbours);
}

/* A segmented prefix sum: sum all eight lanes, then take off what came before each lane's head. */
static inline void add_up_eight(Sums *sums, uint32_t *values, uint8_t heads) {
    const __m256i one = _mm256_set1_epi32(1);
    __m256i gaps = load(values);
    __m256i steps = _mm256_add_epi32(gaps, one);
    __m256i totals = prefix_sums(steps);
    __m256i head = _mm256_cvtepi8_epi32(_mm_loadl_epi64((const void *)LAST_HEAD_OF[heads]));
    __m256i before = _mm256_permutevar8x32_epi32(_mm256_sub_epi32(totals, steps), head);
    __m256i within = _mm256_sub_epi32(totals, before);
    __m256i headless = _mm256_srai_epi32(head, 31);
    store_checked(
        sums, values, gaps,
        _mm256_add_epi32(_mm256_sub_epi32(within, one), _mm256_and_si256(sums->carry, headless)));
    /* Not taken from the neighbours, so that no slow permutation is on the chain of carries. */
    sums->carry =
        _mm256_add_epi32(last_lane(within), _mm256_and_si256(sums->carry, last_lane(headless)));
}

static inline void add_up_headless(Sums *sums, uint32_t *values) {
    const __m256i one = _mm256_set1_epi32(1);
    __m256i gaps = load(values);
    __m256i totals = prefix_sums(_mm256_add_epi32(gaps, one));
    store_checked(sums, values, gaps, _mm256_add_epi32(_mm256_sub_epi32(totals, one), sums->carry));
    sums->carry = _mm256_add_epi32(sums->carry, last_lane(totals));
}

/* Within long records, 64 values at a time have no head. */
static bool accumulate(uint32_t *values, size_t groups, const uint64_t *heads, uint32_t limit) {
    Sums sums = {_mm256_setzero_si256(), _mm256_setzero_si256(), _mm256_setzero_si256()};
    for (size_t left = 2 * groups; left > 0; heads++) {
        const uint32_t *end = values + 8 * min64(left, 8);
        left -= min64(left, 8);
        if (*heads == 0) {
            for (; values < end; values += 8) {
                add_up_headless(&sums, values);
            }
        }
        for (uint64_t bits = *heads; values < end; values += 8, bits >>= 8) {
            add_up_eight(&sums, values, (uint8_t)bits);
        }
    }
    __m256i largest = sums.largest;
    __m256i too_large =
        _mm256_cmpeq_epi32(_mm256_max_epu32(largest, _mm256_set1_epi32((int)limit)), largest);
    __m256i faults = _mm256_or_si256(sums.wrapped, too_large);
    return groups == 0 || _mm256_testz_si256(faults, faults);
}

typedef uint32_t __attribute__((may_alias)) SetWord;

/* One aligned load, and so atomic. No intrinsic says that, and a plain atomic load would take a
 * detour through another register. */
static inline __m256i word_at(const uint64_t *set, size_t index) {
    __m256i word;
    __asm__("vpbroadcastd %1, %0" : "=x"(word) : "m"(((const SetWord *)set)[index]));
    return word;
}

static inline __m256i four_words(const uint64_t *set, const uint32_t *vertices, uint32_t each) {
    return _mm256_blend_epi32(_mm256_blend_epi32(word_at(set, vertices[0] / each),
                                                 word_at(set, vertices[1] / each), 0x22),
                              _mm256_blend_epi32(word_at(set, vertices[2] / each),
                                                 word_at(set, vertices[3] / each), 0x88),
                              0xcc);
}

/* A word has `each` vertices. Loads and blends beat the gather instruction, which many CPUs run
 * from microcode. */
static inline __m256i eight_words(const uint64_t *set, const uint32_t *vertices, uint32_t each) {
    return _mm256_blend_epi32(four_words(set, vertices, each), four_words(set, vertices + 4, each),
                              0xf0);
}

static inline uint8_t signs_of(__m256i words) {
    return (uint8_t)_mm256_movemask_ps(_mm256_castsi256_ps(words));
}

static void mark(const uint64_t *set, const uint32_t *vertices, size_t count, uint64_t *marks) {
    uint8_t *bytes = (uint8_t *)marks;
    for (; count >= 8; count -= 8, vertices += 8) {
        *bytes++ =
            signs_of(_mm256_sllv_epi32(eight_words(set, vertices, 32),
                                       _mm256_andnot_si256(load(vertices), _mm256_set1_epi32(31))));
    }
    if (count > 0) {
        uint64_t rest;
        bps_plain_simd.mark(set, vertices, count, &rest);
        *bytes = (uint8_t)rest;
    }
}

static void mark_pairs(const uint64_t *set, const uint32_t *vertices, size_t count,
                       uint64_t *firsts, uint64_t *seconds) {
    uint8_t *bytes[2] = {(uint8_t *)firsts, (uint8_t *)seconds};
    for (; count >= 8; count -= 8, vertices += 8) {
        __m256i above = _mm256_andnot_si256(load(vertices), _mm256_set1_epi32(15));
        __m256i pairs =
            _mm256_sllv_epi32(eight_words(set, vertices, 16), _mm256_add_epi32(above, above));
        *bytes[0]++ = signs_of(_mm256_add_epi32(pairs, pairs));
        *bytes[1]++ = signs_of(pairs);
    }
    if (count > 0) {
        uint64_t rests[2];
        bps_plain_simd.mark_pairs(set, vertices, count, &rests[0], &rests[1]);
        *bytes[0] = (uint8_t)rests[0];
        *bytes[1] = (uint8_t)rests[1];
    }
}

/* A key is a label above a place, which must therefore fit a byte. */
enum { KEYED_DEGREE = 255, LOOKUP_BATCH = 2048 };

static inline LeastTwo least_of_run(const uint8_t *looked_up, const uint32_t *row, uint32_t first,
                                    uint32_t degree) {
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

/* In runs, from its first place round, so that a later one must do better to count. */
static LeastTwo least_of_long_record(const uint8_t *labels, const uint32_t *row, uint32_t online,
                                     uint32_t degree) {
    uint8_t looked_up[KEYED_DEGREE + 16] = {0};
    LeastTwo least = {.labels = {TOP_LABEL, TOP_LABEL}};
    for (uint32_t left = degree, from = first_place(online, degree); left > 0;) {
        uint32_t count = (uint32_t)min64(min64(left, degree - from), KEYED_DEGREE);
#pragma GCC unroll 8
        for (size_t at = 0; at < count; at++) {
            looked_up[at] = labels[row[from + at]];
        }
        const LeastTwo run = least_of_run(looked_up, row + from, 0, count);
        for (size_t rank = 0; rank < 2; rank++) {
            if (run.labels[rank] < least.labels[0]) {
                least = (LeastTwo){{run.vertices[rank], least.vertices[0]},
                                   {run.labels[rank], least.labels[0]}};
            } else if (run.labels[rank] < least.labels[1]) {
                least.vertices[1] = run.vertices[rank];
                least.labels[1] = run.labels[rank];
            }
        }
        left -= count;
        from = from + count < degree ? from + count : 0;
    }
    return least;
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
            least[record] = least_of_long_record(labels, neighbours + begin, online, degree);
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
        least[record] = least_of_run(looked_up + (begin - from), neighbours + begin,
                                     first_place(online, degree), degree);
    }
}

static uint64_t sift(const Sieve *sieve, const uint32_t *neighbours, int64_t *worths,
                     size_t count) {
    const __m256i bar = _mm256_set1_epi64x(sieve->bar);
    const __m256i price = _mm256_set1_epi64x(sieve->price);
    const __m256i leading = _mm256_set1_epi64x((1 << THRESHOLD_BITS) - 1);
    const int64_t *prices = sieve->prices;
    const uint32_t *stored_thresholds = sieve->thresholds;
    uint64_t passed = 0;
    size_t at = 0;
    for (; at + 4 <= count; at += 4) {
        const uint32_t *ends = neighbours + at;
        __m256i gains = _mm256_sub_epi64(
            load(worths + at),
            _mm256_setr_epi64x(prices[ends[0]], prices[ends[1]], prices[ends[2]], prices[ends[3]]));
        _mm256_storeu_si256((void *)(worths + at), gains);
        __m256i passes = _mm256_cmpgt_epi64(gains, bar);
        if (stored_thresholds) {
            __m256i stored =
                _mm256_setr_epi64x(stored_thresholds[ends[0]], stored_thresholds[ends[1]],
                                   stored_thresholds[ends[2]], stored_thresholds[ends[3]]);
            __m256i thresholds = _mm256_sllv_epi64(_mm256_and_si256(stored, leading),
                                                   _mm256_srli_epi64(stored, THRESHOLD_BITS));
            passes = _mm256_or_si256(
                passes, _mm256_cmpgt_epi64(_mm256_add_epi64(gains, thresholds), price));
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

const Simd bps_avx2_simd = {"avx2",     unpack,    accumulate, mark,
                            mark_pairs, least_two, sift,       checksum};
