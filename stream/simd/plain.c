#include "stream/simd/simd.h"

#include "base/shared.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

static void unpack(const uint8_t *widths, size_t groups, const uint8_t *data, uint32_t *values) {
    for (size_t group = 0; group < groups; group++) {
        size_t width = widths[group];
        uint64_t mask = ((uint64_t)1 << width) - 1;
        for (size_t lane = 0, bit = 0; lane < GROUP; lane++, bit += width) {
            *values++ = (uint32_t)(load64(data + bit / 8) >> bit % 8 & mask);
        }
        data += width * GROUP / 8;
    }
}

static bool accumulate(uint32_t *values, size_t groups, const uint64_t *heads, uint32_t limit) {
    uint64_t next = 0;
    uint64_t largest = 0;
    for (size_t at = 0; at < groups * GROUP; at++) {
        uint64_t neighbour = values[at] + (next & ((uint64_t)bitset_has(heads, at) - 1));
        values[at] = (uint32_t)neighbour;
        largest = max64(largest, neighbour);
        next = neighbour + 1;
    }
    return groups == 0 || largest < limit;
}

static void mark(const uint64_t *set, const uint32_t *vertices, size_t count, uint64_t *marks) {
    for (size_t first = 0; first < count; first += 64) {
        uint64_t word = 0;
        for (size_t at = min64(first + 64, count); at-- > first;) {
            word = word * 2 + shared_set_has(set, vertices[at]);
        }
        marks[first / 64] = word;
    }
}

static void mark_pairs(const uint64_t *set, const uint32_t *vertices, size_t count,
                       uint64_t *firsts, uint64_t *seconds) {
    for (size_t first = 0; first < count; first += 64) {
        uint64_t words[2] = {0, 0};
        for (size_t at = min64(first + 64, count); at-- > first;) {
            uint64_t pair = PEEK(set[vertices[at] / 32]) >> vertices[at] % 32 * 2;
            words[0] = words[0] * 2 + (pair & 1);
            words[1] = words[1] * 2 + (pair >> 1 & 1);
        }
        firsts[first / 64] = words[0];
        seconds[first / 64] = words[1];
    }
}

static void least_two(const uint8_t *labels, const uint32_t *starts, const uint32_t *neighbours,
                      uint32_t online, size_t records, LeastTwo *least) {
    for (size_t record = 0; record < records; record++, online++) {
        const uint32_t *row = neighbours + starts[record];
        uint32_t degree = starts[record + 1] - starts[record];
        uint32_t first = first_place(online, degree);
        uint64_t keys[2] = {UINT64_MAX, UINT64_MAX}; /* a label above a place counted from first */
        for (uint32_t at = 0; at < degree; at++) {
            uint64_t key = (uint64_t)labels[row[at]] << 32 | (at - first);
            keys[1] = min64(keys[1], max64(keys[0], key));
            keys[0] = min64(keys[0], key);
        }
        for (size_t rank = 0; rank < 2; rank++) {
            least[record].labels[rank] = (uint8_t)(keys[rank] >> 32);
            least[record].vertices[rank] = rank < degree ? row[(uint32_t)keys[rank] + first] : 0;
        }
    }
}

static uint64_t sift(const Sieve *sieve, const uint32_t *neighbours, int64_t *worths,
                     size_t count) {
    uint64_t passed = 0;
    for (size_t at = 0; at < count; at++) {
        int64_t gain = worths[at] -= sieve->prices[neighbours[at]];
        bool is_reached = sieve->thresholds &&
                          gain + threshold_of(sieve->thresholds[neighbours[at]]) > sieve->price;
        passed |= (uint64_t)((gain > sieve->bar) | is_reached) << at;
    }
    return passed;
}

uint64_t bps_checksum(const void *bytes, size_t length) {
    return XXH3_64bits(bytes, length);
}

/* No caller passes NULL, but XXH64 tests for it, and the static analyser follows that path. */
uint32_t bps_frame_checksum(const void *bytes, size_t length) {
    return bytes ? (uint32_t)XXH64(bytes, length, 0) : 0;
}

const Simd bps_plain_simd = {"plain",    unpack,    accumulate, mark,
                             mark_pairs, least_two, sift,       bps_checksum};

const Simd *bps_choose_simd(bool vector) {
#ifdef __x86_64__
    if (vector && __builtin_cpu_supports("avx2")) {
        bool wide = __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vbmi") &&
                    __builtin_cpu_supports("bmi2");
        return wide ? &bps_avx512_simd : &bps_avx2_simd;
    }
#endif
    (void)vector;
    return &bps_plain_simd;
}
