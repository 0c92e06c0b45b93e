/* Seeded randomness in integer arithmetic only, so that every machine draws the same values. */
#ifndef BPS_BASE_RANDOM_H
#define BPS_BASE_RANDOM_H

#include <stdint.h>

/* The finaliser of SplitMix64 (Steele, Lea and Flood, 2014): a bijection on 64 bits. */
static inline uint64_t mix64(uint64_t x) {
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9U;
    x = (x ^ x >> 27) * 0x94d049bb133111ebU;
    return x ^ x >> 31;
}

#define GOLDEN_GAMMA 0x9e3779b97f4a7c15U

/* Draw number `index` of the sequence that `key` names. Distinct indexes give distinct draws. */
static inline uint64_t random_at(uint64_t key, uint64_t index) {
    return mix64(key + (index + 1) * GOLDEN_GAMMA);
}

/* One seed serves several purposes, which must not see the same draws. */
typedef enum {
    FOR_RANKS,
    FOR_CHOICES,
    FOR_TIES,
    FOR_GRAPHS,
    FOR_SHUFFLES,
    FOR_SAMPLES,
    FOR_TRIALS,
    FOR_KERNELS,
    FOR_WEIGHTS
} Purpose;

static inline uint64_t random_key(uint64_t seed, Purpose purpose) {
    return random_at(random_at(0, seed), purpose);
}

/* Maps a 64-bit draw to [0, bound); the bias is below bound / 2^64. */
static inline uint64_t scale_draw(uint64_t draw, uint64_t bound) {
    __extension__ typedef unsigned __int128 Wide;
    return (uint64_t)((Wide)draw * bound >> 64);
}

typedef struct {
    uint64_t key;
    uint64_t drawn;
} Random;

static inline uint64_t random_next(Random *random) {
    return random_at(random->key, random->drawn++);
}

static inline uint64_t random_below(Random *random, uint64_t bound) {
    return scale_draw(random_next(random), bound);
}

#endif
