#ifndef BPS_PASSES_ONLINE_ARRIVALS_H
#define BPS_PASSES_ONLINE_ARRIVALS_H

#include "passes/run.h"

/* Category-Advice or a one-pass algorithm, with capacities or weights. */
bool bps_serve_arrivals(const Problem *problem, const Plan *plan, Matching *matching);
uint64_t bps_arrivals_bytes(const Shape *shape, const Plan *plan, uint64_t pairs);

#endif
