#ifndef BPS_PASSES_WEIGHTED_WEIGHTED_H
#define BPS_PASSES_WEIGHTED_WEIGHTED_H

#include "passes/matching.h"

/* Goes on from the matching's pairs, which may be NULL. */
bool bps_solve_weighted(const Problem *problem, Matching *matching);
/* With the least kernel that it would choose, and neither capacities nor rounding. */
uint64_t bps_weighted_bytes(const Shape *shape, uint64_t pairs);

#endif
