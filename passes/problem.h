/* A graph with capacities or weights, and what is sought in it. */
#ifndef BPS_PASSES_PROBLEM_H
#define BPS_PASSES_PROBLEM_H

#include "stream/source.h"

__extension__ typedef __int128 Total;

typedef struct {
    const uint32_t *each; /* by vertex; NULL if all have the same */
    uint32_t all;
} Capacities;

/* The integers that stand for the weights in the exact solver and in every proof. The best
 * assignment is the one with the most units, whatever the objective. */
typedef struct {
    int places;    /* a unit is 10^-places */
    double scale;  /* units in a weight of 1; negative for costs */
    double lowest; /* any edge below this many units is as useless as one at it */
    int64_t bonus; /* for each pair, so great under most-pairs that no weights make up for one */
    int64_t least; /* of an edge, with the bonus */
    int64_t most;
    bool is_exact;
} Grid;

typedef struct {
    Source *source;
    Capacities capacities[2];
    const double *offline_weights; /* NULL, or in place of the edges' own values */
    bool has_weights;              /* of either kind; else every edge weighs 1 */
    bool most_pairs;
    bool minimize;
    /* From bps_settle_problem. */
    uint64_t pair_limit; /* no assignment has more */
    Grid grid;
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

static inline int64_t units_of(const Grid *grid, double weight) {
    double scaled = weight * grid->scale;
    return nearest_integer(scaled > grid->lowest ? scaled : grid->lowest) + grid->bonus;
}

/* Measures the source if need be. Refuses what 64-bit prices cannot hold. */
bool bps_settle_problem(Problem *problem);
/* The total weight, or cost, of `pairs` pairs that have these units. */
double bps_weight_of(const Grid *grid, Total units, uint64_t pairs);
/* The most by which rounding can make the best assignment on the grid worse than the best of all.
 */
double bps_rounding_loss(const Problem *problem);
/* If that is no trifle beside the weight found. */
void bps_warn_of_rounding(const Problem *problem, double weight);
/* What a bound on the units says: on the pairs, and on the weight of an assignment that is at least
 * as large as one of `pairs`, if size comes first. */
uint64_t bps_pair_bound(const Problem *problem, Total units);
double bps_weight_bound(const Problem *problem, Total units, uint64_t pairs);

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
