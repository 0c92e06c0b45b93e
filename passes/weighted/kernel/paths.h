#ifndef BPS_PASSES_WEIGHTED_KERNEL_PATHS_H
#define BPS_PASSES_WEIGHTED_KERNEL_PATHS_H

#include "passes/weighted/kernel/network.h"

/* Each needs an indexed network, in which no reduced cost has the wrong sign by more than
 * `epsilon`, or at all if there is no such argument. */

/* Leaves no vertex short, and so finds the kernel's best assignment. */
bool bps_augment_by_paths(Network *network);
/* Moves the prices at once as far as bids of this side's short vertices would in the end. */
bool bps_update_prices_globally(Network *network, int side, int64_t epsilon);
/* Makes the offline prices the least that prove the kernel's best assignment. `holders` gets, by
 * offline vertex, the online one whose edge keeps it from less, or NO_VERTEX. The caller frees it.
 */
bool bps_lower_offline_prices(Network *network, uint32_t **holders);

#endif
