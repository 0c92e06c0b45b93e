/* A graph with capacities or weights, and what is sought in it. */
#ifndef BPS_PASSES_PROBLEM_H
#define BPS_PASSES_PROBLEM_H

#include "base/serialise.h"
#include "stream/source.h"

#include <math.h>

/* Capacities, or minimums. */
typedef struct {
    const uint32_t *each; /* by vertex; NULL if all have the same */
    uint32_t all;
} Loads;

static inline uint32_t load_in(Loads loads, uint64_t vertex) {
    return loads.each ? loads.each[vertex] : loads.all;
}

static inline bool may_be_above_zero(Loads loads) {
    return loads.each || loads.all > 0;
}

/* The vertices of a side that have a minimum but no number, as they have no edge. */
typedef struct {
    uint64_t count;
    uint64_t need;
} Absent;

typedef struct {
    Source *source;
    Loads capacities[2];
    Loads minimums[2]; /* none is above its capacity */
    Absent absent[2];
    bool has_minimums;
    const double *offline_weights; /* NULL, or in place of the edges' own values */
    bool has_weights;              /* of either kind; else every edge weighs 1 */
    bool most_pairs;
    bool minimize;
    OptionalValue cost_limit; /* finite; then the pairs do not come first */
    /* From bps_settle_problem. */
    uint64_t pair_limit; /* no assignment has more */
    uint64_t rooms[2];   /* by side: the pairs that its capacities and degrees allow */
    ValueRange range;    /* of the weights; its places spell the cost limit too */
} Problem;

static inline Problem plain_problem(Source *source) {
    return (Problem){.source = source, .capacities = {{NULL, 1}, {NULL, 1}}};
}

static inline uint32_t capacity_of(const Problem *problem, int side, uint64_t vertex) {
    return load_in(problem->capacities[side], vertex);
}

static inline uint32_t minimum_of(const Problem *problem, int side, uint64_t vertex) {
    return load_in(problem->minimums[side], vertex);
}

static inline uint32_t shortfall_at(const Problem *problem, int side, uint64_t vertex,
                                    uint32_t load) {
    uint32_t minimum = minimum_of(problem, side, vertex);
    return minimum > load ? minimum - load : 0;
}

static inline bool has_capacities(const Problem *problem, int side) {
    return problem->capacities[side].each || problem->capacities[side].all != 1;
}

static inline bool has_loads(const Problem *problem) {
    return problem->has_minimums || has_capacities(problem, ONLINE) ||
           has_capacities(problem, OFFLINE);
}

static inline bool is_plain(const Problem *problem) {
    return !problem->has_weights && !has_loads(problem);
}

/* Whether its proof is prices, and not a cover. */
static inline bool is_priced(const Problem *problem) {
    return problem->has_weights || problem->has_minimums;
}

/* Every objective seeks the greatest total merit, if need be with a bonus for each pair. */
static inline double merit_of(const Problem *problem, double weight) {
    return problem->minimize ? -weight : weight;
}

static inline double least_merit(const Problem *problem) {
    return problem->minimize ? -problem->range.most : problem->range.least;
}

static inline double most_merit(const Problem *problem) {
    return problem->minimize ? -problem->range.least : problem->range.most;
}

/* A pair is worth making for its own sake only if its merit is above this. */
static inline double break_even(const Problem *problem) {
    return problem->most_pairs          ? -INFINITY
           : problem->cost_limit.is_set ? 0 - problem->cost_limit.value
                                        : 0;
}

static inline bool pays(const Problem *problem, double weight) {
    return merit_of(problem, weight) > break_even(problem);
}

/* No edge of this merit or less is ever used. A minimum may force any. */
static inline double useless_merit(const Problem *problem) {
    return problem->has_minimums ? -INFINITY : break_even(problem);
}

/* Of an edge of a block. */
static inline double weight_at(const Problem *problem, const Block *block, uint32_t at) {
    return problem->offline_weights ? problem->offline_weights[block->neighbours[at]]
           : problem->has_weights   ? block->values[at]
                                    : 1;
}

/* Measures the source if need be. */
bool bps_settle_problem(Problem *problem);

/* To the other ranks, whose own source takes the place of its source. */
void bps_serialise_problem(Serialiser *serialiser, Source *source, Problem *problem);
void bps_serialise_loads(Serialiser *serialiser, Loads *loads, uint64_t count);

#endif
