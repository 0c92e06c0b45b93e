#ifndef BPS_PASSES_ONLINE_MIN_ORDER_H
#define BPS_PASSES_ONLINE_MIN_ORDER_H

#include "passes/matching.h"
#include "stream/adjacency.h"

/* Runs min-greedy or min-ranking on a graph in memory. `partners` may be NULL. */
bool bps_min_order(Context *context, const Adjacency *graph, Algorithm algorithm, uint64_t seed,
                   uint32_t *partners, uint64_t *size);
/* With the graph itself. */
uint64_t bps_min_order_bytes(const Shape *shape);

#endif
