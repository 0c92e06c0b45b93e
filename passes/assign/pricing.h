/* One read of the graph at the network's prices. It bounds every assignment, and picks the edges
 * that the prices are most wrong about. */
#ifndef BPS_PASSES_ASSIGN_PRICING_H
#define BPS_PASSES_ASSIGN_PRICING_H

#include "passes/assign/network.h"

typedef struct {
    /* What is asked. */
    uint64_t room;    /* for picks; at least 1 */
    uint64_t breadth; /* picks of an online vertex, beside one for each unit of its capacity */
    unsigned samples; /* further picks of an online vertex, at random */
    bool fills;       /* also with edges that the prices are right about */
    /* What is found. The caller frees both arrays, on failure too. */
    int64_t *prices; /* by the network's vertices: they prove the bound */
    Total bound;
    Edge *picks;
    size_t pick_count;
    int64_t typical_excess; /* of a pick over its prices */
} Pricing;

bool bps_price_edges(const Network *network, Pricing *pricing);

#endif
