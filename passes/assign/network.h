/* The kernel of the exact solver for weights and capacities: some of the edges, which of them are
 * used, and a price on every vertex. The two sides are alike here, and share one numbering.
 *
 * An edge's slack is the two prices less its units. The used edges are the best assignment of the
 * kernel when no unused edge has negative slack, no used one has positive slack, no vertex is
 * overfull, and none is short: below its capacity though it has a price. */
#ifndef BPS_PASSES_ASSIGN_NETWORK_H
#define BPS_PASSES_ASSIGN_NETWORK_H

#include "base/sort.h"
#include "passes/assign/best.h"
#include "passes/problem.h"

#define NO_EDGE UINT32_MAX
#define MOST_NETWORK_VERTICES ((uint64_t)1 << 31)
#define MOST_NETWORK_EDGES (((uint64_t)1 << 31) - 1)

/* The key holds the online vertex, the offline one, and last a bit for being used. */
typedef KeyedValue Edge;

typedef struct {
    int64_t price;
    int64_t distance; /* a search's; INT64_MAX between them */
    uint32_t mark;    /* for whichever step is at work */
    uint32_t load;
    uint32_t held; /* the exclusive or of its used edges, which under a load of 1 is that edge */
    uint32_t first_arc;
} Vertex;

typedef struct {
    const Problem *problem;
    Context *context;
    Grid grid;
    uint32_t onlines; /* the offline vertices follow */
    uint32_t vertex_count;
    Vertex *vertices; /* and one more, to end the arcs */
    Edge *edges;      /* in the order of their keys */
    uint32_t edge_count;
    /* Arcs below edge_count are the online vertices', and are those edges. The rest are here, but
     * only while the network is indexed. */
    uint32_t *offline_arcs;
    Candidate *scratch; /* as many as any vertex has arcs, and one more */
    uint64_t work;      /* arcs looked at */
} Network;

static inline Edge new_edge(const Network *network, uint32_t online, uint32_t offline,
                            double weight) {
    return (Edge){(uint64_t)online << 32 | (network->onlines + offline) << 1, bits_of(weight)};
}

static inline bool is_used(const Edge *edge) {
    return edge->key & 1;
}

static inline uint32_t end_of(const Edge *edge, int side) {
    return side == ONLINE ? (uint32_t)(edge->key >> 32) : (uint32_t)edge->key >> 1;
}

static inline uint32_t other_end(const Edge *edge, uint32_t vertex) {
    return end_of(edge, ONLINE) ^ end_of(edge, OFFLINE) ^ vertex;
}

static inline int64_t edge_units(const Network *network, const Edge *edge) {
    return units_of(&network->grid, value_of(edge->value));
}

/* What the edge is worth to `vertex`, at the other end's price. */
static inline int64_t gain_at(const Network *network, const Edge *edge, uint32_t vertex) {
    return edge_units(network, edge) - network->vertices[other_end(edge, vertex)].price;
}

/* What the problem's bonus for a pair has more than the network's. */
static inline int64_t withheld_bonus(const Network *network) {
    return network->problem->grid.bonus - network->grid.bonus;
}

static inline int side_of(const Network *network, uint32_t vertex) {
    return vertex >= network->onlines;
}

/* After the two sides comes the end. */
static inline uint32_t first_of(const Network *network, int side) {
    return side == ONLINE ? 0 : side == OFFLINE ? network->onlines : network->vertex_count;
}

static inline uint32_t capacity_at(const Network *network, uint32_t vertex) {
    int side = side_of(network, vertex);
    return capacity_of(network->problem, side, side ? vertex - network->onlines : vertex);
}

/* Negative if it is overfull. */
static inline int64_t room_at(const Network *network, uint32_t vertex) {
    return (int64_t)capacity_at(network, vertex) - network->vertices[vertex].load;
}

static inline bool is_short(const Network *network, uint32_t vertex) {
    return network->vertices[vertex].price > 0 && room_at(network, vertex) > 0;
}

static inline uint32_t arcs_end(const Network *network, uint32_t vertex) {
    return network->vertices[vertex + 1].first_arc;
}

static inline uint32_t arc_count(const Network *network, uint32_t vertex) {
    return arcs_end(network, vertex) - network->vertices[vertex].first_arc;
}

static inline uint32_t edge_of_arc(const Network *network, uint32_t arc) {
    return arc < network->edge_count ? arc : network->offline_arcs[arc - network->edge_count];
}

/* Uses an unused edge, or frees a used one. */
static inline void flip(Network *network, uint32_t index) {
    Edge *edge = &network->edges[index];
    edge->key ^= 1;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        Vertex *end = &network->vertices[end_of(edge, side)];
        end->load += is_used(edge) ? 1 : UINT32_MAX;
        end->held ^= index;
    }
}

/* Without edges, and with all prices 0. */
bool bps_network_init(Network *network, const Problem *problem);
void bps_network_free(Network *network);

/* Adds edges that it lacks, in any order and with any repeats, and spoils their array. */
bool bps_network_add(Network *network, Edge *edges, size_t count);
/* Sets the arcs and the loads. */
bool bps_network_index(Network *network);
void bps_network_drop_index(Network *network);
/* Of the used edges. */
Total bps_network_units(const Network *network, uint64_t *pairs);

/* Keeps the used edges, those that vertices have as their marks if `keeps_marks`, and so many of
 * each vertex's tightest that there are at most `most` in all. Needs the index, and drops it. */
bool bps_network_prune(Network *network, uint64_t most, bool keeps_marks);

#endif
