#ifndef BPS_PASSES_ASSIGN_SOLVE_H
#define BPS_PASSES_ASSIGN_SOLVE_H

#include "passes/assign/network.h"

/* Finds the best assignment of an indexed network, from the prices and the used edges that it has.
 * `excess` is about how wrong those prices are. */
bool bps_solve_network(Network *network, int64_t excess);
/* Much quicker, but it promises only that no vertex is overfull. */
bool bps_improve_network(Network *network, int64_t excess);

#endif
