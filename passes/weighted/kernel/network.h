/* The kernel as the auction holds it: some of the graph's edges, which of them are used, and a
 * price on every vertex. The two sides are alike, and each has its own rows of arcs.
 *
 * An edge's reduced cost is its two prices less its weight. A vertex is short if it has room for
 * another pair, and its price is above that pair's floor, so that it would gain by taking one. No
 * price is below the floor of its vertex's last pair.
 *
 * The used edges are the kernel's best assignment under complementary slackness: no used edge has a
 * positive reduced cost, no unused one has a negative one, and no vertex is short. */
#ifndef BPS_PASSES_WEIGHTED_KERNEL_NETWORK_H
#define BPS_PASSES_WEIGHTED_KERNEL_NETWORK_H

#include "passes/weighted/kernel/auction_plan.h"
#include "passes/weighted/kernel_view.h"

#define MOST_NETWORK_VERTICES ((uint64_t)1 << 31)
#define MOST_NETWORK_EDGES (((uint64_t)1 << 31) - 1)

typedef struct {
    uint32_t count;
    Loads capacities;
    Loads minimums;
    int64_t *prices;
    Floors floors[2]; /* the scale's, by kind */
    int64_t lowest;   /* for now, no floor counts as less */
    /* A single vertex, whose capacity is 1, has its used arc here, or 0. Any other marks them in
     * its row, and counts them. */
    Arc *mates;
    uint32_t *loads; /* NULL if all are single */
    uint32_t *starts;
    Arc *arcs; /* in order; the offline side's exist only while the network is indexed */
} Side;

typedef struct {
    Context *context;
    Packing packing;
    Side sides[2];
    double *weights; /* beside the online arcs; NULL if the scale rounds none */
    uint64_t work;   /* arcs looked at */
} Network;

/* `mate` is that of the arc's own vertex. */
static inline bool is_used(Packing packing, Arc arc, Arc mate) {
    bool is_mate = (arc | used_bit(packing)) == mate;
    return ((arc & used_bit(packing)) != 0) | is_mate;
}

static inline uint32_t capacity_at(const Side *side, uint32_t vertex) {
    return load_in(side->capacities, vertex);
}

static inline uint32_t minimum_at(const Side *side, uint32_t vertex) {
    return load_in(side->minimums, vertex);
}

static inline bool has_minimums(const Side *side) {
    return may_be_above_zero(side->minimums);
}

static inline bool is_single(const Side *side, uint32_t vertex) {
    return !side->loads || capacity_at(side, vertex) == 1;
}

static inline uint32_t load_at(const Side *side, uint32_t vertex) {
    return is_single(side, vertex) ? side->mates[vertex] != 0 : side->loads[vertex];
}

static inline uint32_t room_at(const Side *side, uint32_t vertex) {
    return capacity_at(side, vertex) - load_at(side, vertex);
}

/* Of the vertex's pair number `pair`, counted from 0. */
static inline int64_t floor_at(const Side *side, uint32_t vertex, uint32_t pair) {
    return greater(floor_in(&side->floors[pair < minimum_at(side, vertex)], vertex), side->lowest);
}

/* For a vertex with room. */
static inline int64_t next_floor(const Side *side, uint32_t vertex) {
    return floor_at(side, vertex, load_at(side, vertex));
}

static inline int64_t last_floor(const Side *side, uint32_t vertex) {
    uint32_t load = load_at(side, vertex);
    return floor_at(side, vertex, load - (load > 0));
}

/* The pairs that the vertex may have at its price. */
static inline uint32_t limit_at(const Side *side, uint32_t vertex) {
    uint32_t minimum = minimum_at(side, vertex);
    return minimum > 0 && side->prices[vertex] < floor_at(side, vertex, minimum)
               ? minimum
               : capacity_at(side, vertex);
}

static inline bool is_short(const Side *side, uint32_t vertex) {
    return room_at(side, vertex) > 0 && side->prices[vertex] > next_floor(side, vertex);
}

/* Where a falling price stops: the vertex then wants no more, or would as soon give up a pair. */
static inline int64_t resting_price(const Side *side, uint32_t vertex) {
    return has_minimums(side) && is_short(side, vertex) ? next_floor(side, vertex)
           : has_minimums(side)                         ? last_floor(side, vertex)
                                                        : floor_at(side, vertex, 0);
}

/* How far the price of a vertex with room must rise before it may take another pair. */
static inline int64_t rise_to_take(const Side *side, uint32_t vertex) {
    return has_minimums(side) ? greater(next_floor(side, vertex) - side->prices[vertex], 0) : 0;
}

static inline Arc *row_begin(const Side *side, uint32_t vertex) {
    return side->arcs + side->starts[vertex];
}

static inline Arc *row_end(const Side *side, uint32_t vertex) {
    return side->arcs + side->starts[vertex + 1];
}

static inline uint32_t degree_at(const Side *side, uint32_t vertex) {
    return side->starts[vertex + 1] - side->starts[vertex];
}

static inline uint32_t edge_count(const Network *network) {
    return network->sides[ONLINE].starts[network->sides[ONLINE].count];
}

static inline uint64_t vertex_count(const Network *network) {
    return (uint64_t)network->sides[ONLINE].count + network->sides[OFFLINE].count;
}

/* The arc from `vertex` to `end`, which must exist. */
static inline Arc *find_arc(Packing packing, const Side *side, uint32_t vertex, uint32_t end) {
    return search_row(packing, row_begin(side, vertex), degree_at(side, vertex), end);
}

/* These two change one end of an edge. */
static inline void use_arc(Packing packing, Side *side, uint32_t vertex, Arc arc) {
    if (is_single(side, vertex)) {
        side->mates[vertex] = arc | used_bit(packing);
    } else {
        *find_arc(packing, side, vertex, end_of(packing, arc)) |= used_bit(packing);
        side->loads[vertex]++;
    }
}

static inline void free_arc(Packing packing, Side *side, uint32_t vertex, uint32_t end) {
    if (is_single(side, vertex)) {
        side->mates[vertex] = 0;
    } else {
        *find_arc(packing, side, vertex, end) &= ~used_bit(packing);
        side->loads[vertex]--;
    }
}

static inline void free_edge(Network *network, int side, uint32_t vertex, uint32_t end) {
    free_arc(network->packing, &network->sides[side], vertex, end);
    free_arc(network->packing, &network->sides[!side], end, vertex);
}

static inline void use_edge(Network *network, int side, uint32_t vertex, Arc arc) {
    const Packing packing = network->packing;
    use_arc(packing, &network->sides[side], vertex, arc);
    use_arc(packing, &network->sides[!side], end_of(packing, arc), twin_of(packing, arc, vertex));
}

/* Without edges, and with all prices 0. The caller frees it, on failure too. */
bool bps_network_init(Network *network, const Scale *scale);
void bps_network_free(Network *network);
/* Takes the scale's packing and floors, which must outlast their use. */
void bps_network_set_scale(Network *network, const Scale *scale);
/* Sets every price to 0. */
void bps_network_reset_prices(Network *network);

/* What pricing may see. It lasts until the network changes. Freed on failure too. */
bool bps_view_network(const Network *network, bool with_partners, KernelView *view);
void bps_view_free(KernelView *view);

/* The index is the offline side's arcs. This derives them, with its mates and loads, from the
 * online side's. */
bool bps_network_index(Network *network);
void bps_network_drop_index(Network *network);

#endif
