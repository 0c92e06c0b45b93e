#ifndef BPS_PASSES_EXACT_KERNEL_ROUNDS_H
#define BPS_PASSES_EXACT_KERNEL_ROUNDS_H

#include "passes/matching.h"
#include "passes/rounds/budget.h"

/* Goes on from the matching and its cover. With `explain` it goes on until both searches are those
 * of the whole graph, and leaves them in matching->reached. */
bool bps_kernel_rounds(Source *source, const KernelBudget *budget, bool explain,
                       Matching *matching);

#endif
