/* Bitsets, little-endian integers and other small arithmetic. */
#ifndef BPS_BASE_BITS_H
#define BPS_BASE_BITS_H

#include <endian.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define ALWAYS_INLINE static inline __attribute__((always_inline))
#define KIB ((size_t)1 << 10)
#define MIB ((size_t)1 << 20)

__extension__ typedef __int128 Total;

static inline uint64_t min64(uint64_t a, uint64_t b) {
    return a < b ? a : b;
}

static inline uint64_t max64(uint64_t a, uint64_t b) {
    return a > b ? a : b;
}

static inline int64_t lesser(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static inline int64_t greater(int64_t a, int64_t b) {
    return a > b ? a : b;
}

/* For conditions that no CPU could predict, where a compiler might still choose a branch. */
static inline uint32_t select32(bool condition, uint32_t chosen, uint32_t otherwise) {
    return otherwise ^ ((chosen ^ otherwise) & -(uint32_t)condition);
}

static inline unsigned bit_length(uint64_t value) {
    return value ? 64 - (unsigned)__builtin_clzll(value) : 0;
}

static inline unsigned highest_bit(uint64_t nonzero) {
    return 63 ^ (unsigned)__builtin_clzll(nonzero);
}

static inline unsigned lowest_bit(uint64_t nonzero) {
    return (unsigned)__builtin_ctzll(nonzero);
}

/* One word more than needed, so that a set is never empty and bitset_window may look ahead. */
static inline size_t bitset_words(uint64_t bits) {
    return (bits + 63) / 64 + 1;
}

static inline size_t bitset_bytes(uint64_t bits) {
    return bitset_words(bits) * sizeof(uint64_t);
}

static inline bool bitset_has(const uint64_t *set, uint64_t bit) {
    return set[bit / 64] >> (bit % 64) & 1;
}

static inline void bitset_add(uint64_t *set, uint64_t bit) {
    set[bit / 64] |= (uint64_t)1 << (bit % 64);
}

static inline void bitset_add_if(uint64_t *set, uint64_t bit, bool condition) {
    set[bit / 64] |= (uint64_t)condition << (bit % 64);
}

/* The first 64 bits of [from, end), where from < end. */
static inline uint64_t bitset_window(const uint64_t *set, size_t from, size_t end) {
    uint64_t bits = set[from / 64] >> (from % 64) | set[from / 64 + 1] << 1 << (63 - from % 64);
    return bits & UINT64_MAX >> (64 - min64(end - from, 64));
}

static inline uint64_t bitset_count(const uint64_t *set, uint64_t bits) {
    uint64_t count = 0;
    for (size_t word = 0; word < bitset_words(bits); word++) {
        count += (uint64_t)__builtin_popcountll(set[word]);
    }
    return count;
}

/* GCC deletes calls to a function that does nothing but prefetch, unless it sees a side effect. */
static inline void prefetch(const void *address) {
    __builtin_prefetch(address);
    __asm__ volatile("");
}

static inline uint32_t load32(const void *bytes) {
    uint32_t value;
    memcpy(&value, bytes, sizeof value);
    return le32toh(value);
}

static inline uint64_t load64(const void *bytes) {
    uint64_t value;
    memcpy(&value, bytes, sizeof value);
    return le64toh(value);
}

static inline void store32(void *bytes, uint32_t value) {
    value = htole32(value);
    memcpy(bytes, &value, sizeof value);
}

static inline void store64(void *bytes, uint64_t value) {
    value = htole64(value);
    memcpy(bytes, &value, sizeof value);
}

/* Bit i goes to bit 2i. */
static inline uint64_t spread_out(uint32_t half) {
    uint64_t bits = half;
    bits = (bits | bits << 16) & 0x0000ffff0000ffffU;
    bits = (bits | bits << 8) & 0x00ff00ff00ff00ffU;
    bits = (bits | bits << 4) & 0x0f0f0f0f0f0f0f0fU;
    bits = (bits | bits << 2) & 0x3333333333333333U;
    return (bits | bits << 1) & 0x5555555555555555U;
}

#endif
