/* One pass of arrivals.c. */
#ifndef BPS_PASSES_ONLINE_SERVING_H
#define BPS_PASSES_ONLINE_SERVING_H

#include "base/top_k.h"
#include "passes/run.h"
#include "stream/remote_read.h"

typedef struct {
    const Problem *problem;
    const Plan *plan;
    Matching *matching;
    size_t pair_capacity;
    uint32_t *loads;
    uint8_t *next_copies;
    uint32_t *matched_by[MAX_PASSES]; /* the end of each earlier pass, by offline vertex */
    unsigned earlier_passes;
    Candidate *kept;
    uint32_t *chosen;
    uint32_t *takers;     /* by how many pairs they made: the arrivals of this pass */
    uint64_t online_room; /* what the arrivals could take at the most */
    long double weight;
    long double best_weights;
    double lightest;
    /* What it points to on the other ranks. */
    Problem own_problem;
    Plan own_plan;
} Arrivals;

/* From loads of 0. */
bool bps_serve_pass(Arrivals *arrivals);

extern const RemoteRead bps_arrivals_remote_read;

#endif
