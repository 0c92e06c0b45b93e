/* Between two solves, the kernel drops the edges of greatest reduced cost, and takes new columns.
 */
#ifndef BPS_PASSES_WEIGHTED_KERNEL_EDGES_H
#define BPS_PASSES_WEIGHTED_KERNEL_EDGES_H

#include "passes/weighted/kernel/network.h"

typedef struct {
    /* The unused edges that a vertex keeps, on average. One with several pairs keeps more. */
    double share;
    bool drops;              /* else the thresholds are only measured */
    const uint32_t *holders; /* NULL, or by offline vertex an online one whose edge is kept too */
    uint64_t key;
    /* Set by side and vertex, packed for threshold_of: the reduced cost below which an edge would
     * be among those kept. The caller frees them, on failure too. */
    uint32_t *thresholds[2];
} Pruning;

/* Room for just so many online arcs, and their weights. */
bool bps_resize_rows(Network *network, uint64_t edges);
/* Needs the index, and drops it. Used edges are kept. */
bool bps_prune_network(Network *network, Pruning *pruning);
/* Adds usable edges, in any order and with any repeats. The index must have been dropped. */
bool bps_add_columns(Network *network, const Scale *scale, const GeneratedColumn *columns,
                     size_t count);
/* Gives the edges their scaled weights on a new scale, and drops those that are unusable on it. */
bool bps_rescale_network(Network *network, const Scale *scale);

#endif
