/* Between two phases of bids: who keeps which pairs, and at what price. */
#include "passes/weighted/kernel/bidding.h"

static inline void release_single(Network *network, int side, uint32_t vertex, int64_t epsilon) {
    const Packing packing = network->packing;
    Side *own = &network->sides[side];
    const int64_t *prices = network->sides[!side].prices;
    int64_t floor = floor_at(own, vertex, 0);
    int64_t best = floor;
    for (const Arc *arc = row_begin(own, vertex), *end = row_end(own, vertex); arc < end; arc++) {
        best = greater(best, gain_on(packing, *arc, prices));
    }
    Arc mate = own->mates[vertex];
    int64_t held = mate ? gain_on(packing, mate, prices) : floor;
    bool stays = held >= best - epsilon && held >= floor;
    own->prices[vertex] = stays ? held : best;
    if (mate && !stays) {
        free_edge(network, side, vertex, end_of(packing, mate));
    }
}

static void release_several(Network *network, int side, uint32_t vertex, int64_t epsilon) {
    const Packing packing = network->packing;
    Side *own = &network->sides[side];
    const int64_t *prices = network->sides[!side].prices;
    int64_t least = last_floor(own, vertex);
    for (const Arc *arc = row_begin(own, vertex); arc < row_end(own, vertex); arc++) {
        int64_t gain = gain_on(packing, *arc, prices) - epsilon;
        least = greater(least, *arc & used_bit(packing) ? least : gain);
    }
    int64_t weakest = SHUT_PRICE;
    for (const Arc *arc = row_begin(own, vertex); arc < row_end(own, vertex); arc++) {
        int64_t gain = *arc & used_bit(packing) ? gain_on(packing, *arc, prices) : SHUT_PRICE;
        if (gain < least) {
            free_edge(network, side, vertex, end_of(packing, *arc));
        }
        weakest = lesser(weakest, gain);
    }
    own->prices[vertex] = room_at(own, vertex) > 0
                              ? greater(least, lesser(weakest, next_floor(own, vertex)))
                              : weakest;
}

void bps_release_pairs(Network *network, int side, int64_t epsilon) {
    const Side *own = &network->sides[side];
    for (uint32_t vertex = 0; vertex < own->count; vertex++) {
        if (is_single(own, vertex)) {
            release_single(network, side, vertex, epsilon);
        } else {
            release_several(network, side, vertex, epsilon);
        }
    }
}
