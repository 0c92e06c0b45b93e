/* One read of the graph at the network's prices. It bounds every assignment, and columns the edges
 * that the kernel lacks most. This is all that the solver asks of its source. */
#ifndef BPS_PASSES_WEIGHTED_PRICING_PRICING_H
#define BPS_PASSES_WEIGHTED_PRICING_PRICING_H

#include "passes/weighted/kernel/edges.h"
#include "stream/remote_read.h"

typedef struct {
    /* What is asked. */
    uint64_t room;    /* for columns; at least 1 */
    uint64_t breadth; /* columns of an online vertex, beside those that its capacity calls for */
    unsigned samples; /* further columns of an online vertex, at random */
    bool is_first;    /* the prices say nothing yet, so any edge may be picked */
    /* Else only edges with less reduced cost than one of their ends' reaches; without those, than
     * 0. */
    uint32_t *const *thresholds;
    int64_t tolerance; /* an edge is at violation if its reduced cost is below minus this */
    int64_t rounding;  /* of the offline prices, for the bound */
    uint64_t key;
    Magnitudes *magnitudes; /* NULL, or gets those of a first read's usable weights */
    bool searches;          /* and does not scan */
    const uint32_t *probes; /* for a first search: NULL, or by online vertex a further column */
    /* What is found. The caller frees both arrays, on failure too. */
    int64_t *prices; /* in units, the online vertices' first; they prove the bound */
    Total bound;     /* on the scaled weight of the pairs above their ends' floors, in units */
    GeneratedColumn *columns;
    size_t column_count;
    int64_t probe_reduced_cost; /* the mean, over the online vertices */
    uint64_t violations;        /* online vertices that lack an edge at violation */
    int64_t usual_violation;    /* their median; in a first read, that of the spread of a vertex's
                                   columns */
} Pricing;

static inline bool takes_all(const Pricing *pricing, const Shape *shape) {
    return pricing->is_first && pricing->breadth >= shape->max_degree &&
           pricing->room >= shape->edges;
}

bool bps_price_edges(const Network *network, const Scale *scale, Pricing *pricing);
/* Finds only the prices and the bound, from a solved network that has every usable edge. */
bool bps_price_kernel(const Network *network, Pricing *pricing);

extern const RemoteRead bps_scan_pricing_remote_read;
extern const RemoteRead bps_search_pricing_remote_read;

#endif
