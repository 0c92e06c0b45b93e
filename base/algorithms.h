/* The algorithms that "algorithm" names. The table in algorithms.c says what each can do, and other
 * code asks that in place of testing for a name. */
#ifndef BPS_BASE_ALGORITHMS_H
#define BPS_BASE_ALGORITHMS_H

#include <stdbool.h>
#include <stddef.h>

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
    DEFAULT_ALGORITHM = ALGORITHM_COUNT /* has no row; bps_plan() chooses one */
} Algorithm;

/* The code in passes/ that runs it, as run.c dispatches. Under capacities or weights,
 * online/arrivals.c stands in for the first two. */
typedef enum {
    ADVICE_METHOD,    /* advice/category_advice.c */
    ONE_PASS_METHOD,  /* online/one_pass.c */
    MIN_ORDER_METHOD, /* online/min_order.c, with the graph in memory */
    LABEL_METHOD,     /* cardinality/labels.c, which is also the exact solver's first stage */
    AUCTION_METHOD    /* auction/auction.c */
} AlgorithmMethod;

/* The neighbour that a vertex prefers; see priority.h and rating.h in passes/online. */
typedef enum {
    BY_CATEGORY, /* the one that earlier passes matched latest, or never */
    BY_WEIGHT,   /* the heaviest, and so without weights the first by name */
    BY_RANK,     /* the first in one random order */
    BY_CHANCE,   /* a fresh draw for each arrival */
    BY_DEGREE,   /* the least degree in the type graph */
    BY_LOAD,     /* the emptiest */
    BY_PRICE     /* the best at the method's own prices or labels */
} Preference;

enum {
    TAKES_PASSES = 1 << 0,
    TAKES_CAPACITIES = 1 << 1,
    TAKES_VERTEX_WEIGHTS = 1 << 2,
    TAKES_EDGE_WEIGHTS = 1 << 3,
    NEEDS_WEIGHTS = 1 << 4,
    NEEDS_TYPES = 1 << 5, /* in a match, the graph itself may serve, at the cost of a read */
    NEEDS_SIZES = 1 << 6, /* a source that does not know its own is first measured */
    RUNS_ONLINE = 1 << 7
};

typedef struct {
    const char *name;
    AlgorithmMethod method;
    Preference preference;
    unsigned traits;
} AlgorithmInfo;

extern const AlgorithmInfo bps_algorithms[ALGORITHM_COUNT];

static inline const char *bps_algorithm_name(Algorithm algorithm) {
    return bps_algorithms[algorithm].name;
}

static inline AlgorithmMethod method_of(Algorithm algorithm) {
    return bps_algorithms[algorithm].method;
}

static inline Preference preference_of(Algorithm algorithm) {
    return bps_algorithms[algorithm].preference;
}

static inline bool has_traits(Algorithm algorithm, unsigned traits) {
    return (bps_algorithms[algorithm].traits & traits) == traits;
}

/* What it comes to on a plain graph, where every free vertex is equally empty. */
static inline Algorithm plain_form(Algorithm algorithm) {
    return preference_of(algorithm) == BY_LOAD ? GREEDY : algorithm;
}

typedef struct {
    char text[256];
} AlgorithmList;

/* "a, b or c", for a message: those that have all the `wanted` traits and no `unwanted` one. */
AlgorithmList bps_list_algorithms(unsigned wanted, unsigned unwanted);

#endif
