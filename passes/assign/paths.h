#ifndef BPS_PASSES_ASSIGN_PATHS_H
#define BPS_PASSES_ASSIGN_PATHS_H

#include "passes/assign/network.h"

/* Given slacks of the right signs, mends overfull and short vertices until none is `left`, or the
 * network's work reaches `most_work`. */
bool bps_mend_by_paths(Network *network, uint64_t most_work, uint64_t *left);

/* Of the best assignment: lowers the offline prices as far as they can go. Each vertex's mark
 * becomes the edge that then holds its price, or NO_EDGE. */
bool bps_lower_offline_prices(Network *network);

#endif
