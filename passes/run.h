/* Runs any algorithm by name, and predicts its memory. */
#ifndef BPS_PASSES_RUN_H
#define BPS_PASSES_RUN_H

#include "passes/matching.h"

typedef struct {
    Algorithm algorithm;
    unsigned passes; /* of Category-Advice or push-relabel; 0 leaves the exact solver to start by
                        itself */
    uint64_t seed;
    bool keep_pairs;
    bool exact;
    bool explain;
    bool assigns; /* under capacities or weights */
    bool has_weights;
    bool has_minimums;
    const uint32_t *degrees; /* for min-degree, by offline vertex */
} Plan;

/* Whether the edges' own values shape the objective. With a cut-off, an algorithm that knows no
 * weights may run on the edges that are left. */
bool bps_weighs_edges(const Settings *settings);
/* `problem` is NULL to go by the settings alone. */
Plan bps_plan(const Settings *settings, const Problem *problem);
/* The most that the algorithm's own arrays hold at one time, unless the exact solver needs a
 * kernel. */
uint64_t bps_state_bytes(const Shape *shape, const Plan *plan);
/* On failure too, `matching` is left for the caller to free. */
bool bps_run(const Problem *problem, const Plan *plan, Matching *matching);

#endif
