/* A maximum assignment under capacities, of a graph in memory. */
#ifndef BPS_PASSES_CARDINALITY_FLOW_H
#define BPS_PASSES_CARDINALITY_FLOW_H

#include "passes/matching.h"
#include "stream/adjacency.h"

#define FAR_OFF UINT32_MAX

/* Each array is by side. Both directions of the graph have sorted rows. */
typedef struct {
    const Problem *problem;
    const Adjacency *edges;
    uint64_t *used[2]; /* a bit for each edge of that direction */
    uint32_t *loads[2];
    uint64_t size;
    /* Of the latest search. */
    uint64_t *reached[2];
    uint32_t *distances[2];
    uint32_t *queues[2];
} Flow;

static inline bool flow_has_room(const Flow *flow, int side, uint32_t vertex) {
    return flow->loads[side][vertex] < capacity_of(flow->problem, side, vertex);
}

/* Only an online vertex may be, and then gives up pairs to those that have room. */
static inline bool flow_is_over(const Flow *flow, uint32_t online) {
    return flow->loads[ONLINE][online] > capacity_of(flow->problem, ONLINE, online);
}

/* The first used edge from `edge` on; `end` or more if there is none before that. */
static inline uint64_t next_used(const uint64_t *used, uint64_t edge, uint64_t end) {
    while (edge < end && !(used[edge / 64] >> edge % 64)) {
        edge = (edge | 63) + 1;
    }
    return edge < end ? edge + lowest_bit(used[edge / 64] >> edge % 64) : end;
}

/* Takes the matching's pairs, all edges of the graph. The caller closes it, on failure too. */
bool bps_flow_open(Flow *flow, const Problem *problem, const Adjacency edges[2],
                   Matching *matching);
/* Needs only the online rows. */
bool bps_flow_list_pairs(const Flow *flow, Matching *matching);
void bps_flow_close(Flow *flow);

bool bps_maximise_flow(Flow *flow);
/* Sets the distances from the vertices of `root` that have room, out by unused edges and back by
 * used ones. Online vertices over their capacity are as good as offline room. Returns how many
 * online vertices it reached; their queue has them. */
size_t bps_search_flow(Flow *flow, int root);

/* While it is maximised. */
uint64_t bps_flow_bytes(const Shape *shape, uint64_t edges);

#endif
