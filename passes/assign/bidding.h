#ifndef BPS_PASSES_ASSIGN_BIDDING_H
#define BPS_PASSES_ASSIGN_BIDDING_H

#include "passes/assign/network.h"

/* Gives every online vertex its best edges at the offline prices, and the price to match, so that
 * all slacks have the right signs. */
void bps_choose_edges(Network *network);

/* Brings the prices near to those of the best assignment, in steps from `step` down. It promises
 * nothing, but spares shortest paths most of their work. */
bool bps_approach_by_bidding(Network *network, int64_t step, int64_t last_step);

#endif
