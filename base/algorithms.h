/* The algorithms that "algorithm" names, and what each can do. */
#ifndef BPS_BASE_ALGORITHMS_H
#define BPS_BASE_ALGORITHMS_H

#include <stdbool.h>

/* Checkpoints store these numbers, so a new one goes last. */
typedef enum {
    CATEGORY_ADVICE,
    GREEDY,
    RANKING,
    RANDOM,
    MIN_DEGREE,
    MIN_GREEDY,
    MIN_RANKING,
    PUSH_RELABEL,
    BALANCE,
    AUCTION,
    ALGORITHM_COUNT,
    DEFAULT_ALGORITHM = ALGORITHM_COUNT
} Algorithm;

enum { RUNS_ONLINE = 1 << 0 };

typedef struct {
    const char *name;
    unsigned traits;
} AlgorithmInfo;

extern const AlgorithmInfo bps_algorithms[ALGORITHM_COUNT];

static inline const char *bps_algorithm_name(Algorithm algorithm) {
    return bps_algorithms[algorithm].name;
}

static inline bool has_traits(Algorithm algorithm, unsigned traits) {
    return (bps_algorithms[algorithm].traits & traits) == traits;
}

#endif
