#ifndef BPS_PASSES_ASSIGN_OPTIMUM_H
#define BPS_PASSES_ASSIGN_OPTIMUM_H

#include "passes/matching.h"

/* Goes on from the matching's pairs and prices, either of which may be NULL. */
bool bps_find_optimum(const Problem *problem, bool explain, Matching *matching);
/* With the least kernel that it would choose. */
uint64_t bps_optimum_bytes(const Shape *shape, uint64_t pairs);

#endif
