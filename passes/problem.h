/* A graph with capacities or weights, and what is sought in it. */
#ifndef BPS_PASSES_PROBLEM_H
#define BPS_PASSES_PROBLEM_H

#include "stream/source.h"

typedef struct {
    const uint32_t *each; /* by vertex; NULL if all have the same */
    uint32_t all;
} Capacities;

typedef struct {
    Source *source;
    Capacities capacities[2];
    const double *offline_weights; /* NULL, or in place of the edges' own values */
    bool has_weights;              /* of either kind; else every edge weighs 1 */
    bool most_pairs;
    bool minimize;
    /* From bps_settle_problem. */
    uint64_t pair_limit; /* no assignment has more */
    uint64_t rooms[2];   /* by side: the pairs that its capacities and degrees allow */
    ValueRange range;    /* of the weights */
} Problem;

static inline Problem plain_problem(Source *source) {
    return (Problem){.source = source, .capacities = {{NULL, 1}, {NULL, 1}}};
}

static inline uint32_t capacity_of(const Problem *problem, int side, uint64_t vertex) {
    const Capacities *capacities = &problem->capacities[side];
    return capacities->each ? capacities->each[vertex] : capacities->all;
}

static inline bool has_capacities(const Problem *problem, int side) {
    return problem->capacities[side].each || problem->capacities[side].all != 1;
}

static inline bool is_plain(const Problem *problem) {
    return !problem->has_weights && !has_capacities(problem, ONLINE) &&
           !has_capacities(problem, OFFLINE);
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

/* Of an edge of a block. */
static inline double weight_at(const Problem *problem, const Block *block, uint32_t at) {
    return problem->offline_weights ? problem->offline_weights[block->neighbours[at]]
           : problem->has_weights   ? block->values[at]
                                    : 1;
}

/* Measures the source if need be. */
bool bps_settle_problem(Problem *problem);

typedef struct {
    uint32_t online;
    uint32_t degree;
    const uint32_t *neighbours;
    const double *weights;
} Record;

typedef bool RecordFunction(void *state, const Record *record);

/* One read, a whole record at a time. */
bool bps_scan_records(const Problem *problem, const char *stage, RecordFunction *visit,
                      void *state);

#endif
