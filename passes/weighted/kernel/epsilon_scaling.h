#ifndef BPS_PASSES_WEIGHTED_KERNEL_EPSILON_SCALING_H
#define BPS_PASSES_WEIGHTED_KERNEL_EPSILON_SCALING_H

#include "passes/weighted/kernel/network.h"

/* Both go on from any prices and used edges of an indexed network. `epsilon` is a guess, in ticks,
 * at how wrong the prices are. */

/* Finds the best assignment, and prices in whole units that prove it. */
bool bps_solve_network(Network *network, int64_t epsilon);
/* Comes near it, in one phase of bids. It may raise epsilon. The first ignores the prices. */
bool bps_improve_network(Network *network, int64_t *epsilon, bool is_first);

/* The ticks to add to an offline price before it is rounded down to whole units. */
int64_t bps_choose_rounding(const Network *network, int64_t epsilon);

#endif
