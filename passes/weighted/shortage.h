#ifndef BPS_PASSES_WEIGHTED_SHORTAGE_H
#define BPS_PASSES_WEIGHTED_SHORTAGE_H

#include "passes/checkpoint/checkpoints.h"
#include "passes/weighted/kernel/network.h"

/* Finds the members of the matching's shortages, for a network whose shortfall is the least
 * possible. That takes no read if the network has every edge, and else a few. If they run out,
 * nothing is explained. */
bool bps_explain_shortfall(const Problem *problem, Network *network, const SavedState *saved_state);

#endif
