#ifndef BPS_PASSES_ASSIGN_REACH_H
#define BPS_PASSES_ASSIGN_REACH_H

#include "passes/assign/network.h"
#include "passes/matching.h"

/* The parts, from an indexed network that holds a maximum assignment. They stay unfound if the
 * reads run out. */
bool bps_reach_parts(const Network *network, Matching *matching);

#endif
