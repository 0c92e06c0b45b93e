/* The kernel of the exact solver for weights and capacities: some of the edges, which of them are
 * used, and a price on every vertex. The two sides are alike, and each has its own rows of arcs.
 *
 * An edge's reduced cost is its two prices less its scaled weight. Each pair that a vertex has room
 * for has a floor, which is lower for those within its minimum. A vertex is short if it has room,
 * and a price above the floor of its next pair. No price is below the floor of its vertex's last
 * pair. The used edges are the best assignment of the kernel when no used edge has positive reduced
 * cost, no unused one has negative reduced cost, and no vertex is short. */
#ifndef BPS_PASSES_WEIGHTED_KERNEL_NETWORK_H
#define BPS_PASSES_WEIGHTED_KERNEL_NETWORK_H

#include "passes/problem.h"

#define MOST_NETWORK_VERTICES ((uint64_t)1 << 31)
#define MOST_NETWORK_EDGES (((uint64_t)1 << 31) - 1)
/* Of any price, floor or scaled weight, so that a few of them add up within 64 bits. */
#define MOST_SCALED ((int64_t)1 << 60)
/* The price of a vertex without capacity, which no edge can pay. */
#define SHUT_PRICE (3 * MOST_SCALED)
#define NO_LOWEST INT64_MIN

/* From the top: the other end, a bit for being used, and the scaled weight in whole units. */
typedef uint64_t Arc;

/* Prices count ticks, 2^fraction_bits to a unit: where scaled weights tie, bids need less than a
 * unit. */
typedef struct {
    unsigned end_bits;
    unsigned fraction_bits; /* at most end_bits + 1 */
} Packing;

typedef struct {
    int64_t *each; /* by vertex; NULL if all have the same */
    int64_t all;
} Floors;

enum { BEYOND_MINIMUM, WITHIN_MINIMUM };

typedef struct {
    uint32_t count;
    Loads capacities;
    Loads minimums;
    int64_t *prices;
    Floors floors[2]; /* BEYOND_MINIMUM and WITHIN_MINIMUM */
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
    double *weights;   /* beside the online arcs; NULL if their scaled weights tell them */
    bool is_contested; /* the latest phase of bids was a long one */
    /* A coarser level has set its first prices. A rough phase then leaves only stragglers short, as
     * a pruning could take away their way to a pair, and the price war would undo that start. */
    bool is_warm;
    uint64_t may_leave_short;
    uint64_t work; /* arcs looked at */
} Network;

static inline int64_t scaled_unit(Packing packing) {
    return (int64_t)1 << packing.fraction_bits;
}

static inline Arc used_bit(Packing packing) {
    return (Arc)1 << (63 - packing.end_bits);
}

static inline uint32_t end_of(Packing packing, Arc arc) {
    return (uint32_t)(arc >> (64 - packing.end_bits));
}

/* In ticks. */
static inline int64_t scaled_weight_of(Packing packing, Arc arc) {
    return (int64_t)(arc << (packing.end_bits + 1)) >>
           (packing.end_bits + 1 - packing.fraction_bits);
}

static inline Arc new_arc(Packing packing, uint32_t end, int64_t scaled) {
    return (Arc)end << (64 - packing.end_bits) |
           ((Arc)(scaled >> packing.fraction_bits) & (used_bit(packing) - 1));
}

/* The unused arc of the same edge that leads back to `vertex`. */
static inline Arc twin_of(Packing packing, Arc arc, uint32_t vertex) {
    return (Arc)vertex << (64 - packing.end_bits) | (arc & (used_bit(packing) - 1));
}

/* What the arc brings its own vertex, at the other side's prices. */
static inline int64_t gain_on(Packing packing, Arc arc, const int64_t *prices) {
    return scaled_weight_of(packing, arc) - prices[end_of(packing, arc)];
}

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
static inline int64_t true_floor_at(const Side *side, uint32_t vertex, uint32_t pair) {
    const Floors *floors = &side->floors[pair < minimum_at(side, vertex)];
    return floors->each ? floors->each[vertex] : floors->all;
}

static inline int64_t floor_at(const Side *side, uint32_t vertex, uint32_t pair) {
    return greater(true_floor_at(side, vertex, pair), side->lowest);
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

/* In units, of the vertex's first `pairs` pairs. */
static inline Total sum_of_floors(Packing packing, const Side *side, uint32_t vertex,
                                  uint32_t pairs) {
    uint32_t within = (uint32_t)min64(pairs, minimum_at(side, vertex));
    return (Total)(true_floor_at(side, vertex, 0) >> packing.fraction_bits) * within +
           (Total)(true_floor_at(side, vertex, within) >> packing.fraction_bits) * (pairs - within);
}

static inline bool withholds_bonus(const Network *network) {
    return network->sides[ONLINE].lowest != NO_LOWEST;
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
    Arc *arc = row_begin(side, vertex);
    for (size_t count = degree_at(side, vertex); count > 1; count -= count / 2) {
        arc += end_of(packing, arc[count / 2]) <= end ? count / 2 : 0;
    }
    return arc;
}

static inline bool has_edge(const Network *network, uint32_t online, uint32_t offline) {
    const Side *online_side = &network->sides[ONLINE];
    return degree_at(online_side, online) > 0 &&
           end_of(network->packing, *find_arc(network->packing, online_side, online, offline)) ==
               offline;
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

/* Without edges, and with all prices and floors 0. The caller frees it, on failure too. */
bool bps_network_init(Network *network, const Problem *problem, Packing packing,
                      bool keeps_weights);
void bps_network_free(Network *network);

/* Derives the offline side's arcs, mates and loads from the online side's. */
bool bps_network_index(Network *network);
void bps_network_drop_index(Network *network);

#endif
