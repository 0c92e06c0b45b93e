#ifndef BPS_PASSES_CARDINALITY_KERNEL_ROUNDS_H
#define BPS_PASSES_CARDINALITY_KERNEL_ROUNDS_H

#include "passes/matching.h"
#include "passes/rounds/budget.h"

/* Without capacities. */
KernelNeeds bps_kernel_needs(const Source *source);
/* Goes on from the matching and its cover. With `explain` it goes on until both searches are those
 * of the whole graph, and leaves them in matching->reached. `needs` is NULL under capacities or
 * minimums. */
bool bps_kernel_rounds(const Problem *problem, const KernelNeeds *needs, bool explain,
                       Matching *matching);
/* Under capacities, with the least kernel. */
uint64_t bps_least_flow_bytes(const Shape *shape, uint64_t pairs);

#endif
