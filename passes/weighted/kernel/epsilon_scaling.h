#ifndef BPS_PASSES_WEIGHTED_KERNEL_EPSILON_SCALING_H
#define BPS_PASSES_WEIGHTED_KERNEL_EPSILON_SCALING_H

#include "passes/weighted/kernel/auction_plan.h"
#include "passes/weighted/kernel/network.h"

/* Goes on from any prices and used edges of an indexed network. Unless the plan is for a partial
 * solve, it finds the best assignment, and prices in whole units that prove it. */
bool bps_solve_network(Network *network, const AuctionPlan *plan, AuctionReport *report);

/* What to add to an offline price before it is rounded down to whole units. */
int64_t bps_choose_rounding(const Network *network, int64_t epsilon);

#endif
