/* What a pricing read does with the edges that a scan or a search lets through. */
#ifndef BPS_PASSES_OPTIMUM_CHOICE_H
#define BPS_PASSES_OPTIMUM_CHOICE_H

#include "base/random.h"
#include "passes/assign/best.h"
#include "passes/optimum/pricing.h"

enum { OFFLINE_PICKS = 2 };

typedef struct {
    int64_t gain;
    double weight;
    uint32_t offline;
} Passed;

typedef struct {
    double weight;
    uint32_t online;
    uint32_t merit; /* a rank, inverted; 0 while empty */
} Slot;

/* An offline vertex's picks, the best first. */
typedef Slot Slots[OFFLINE_PICKS];

typedef struct {
    const Network *network;
    const Grid *grid;
    Pricing *pricing;
    Slots *slots; /* NULL unless the edges that pass are to be offered to them */
    uint64_t offered;
    Random random;
    uint64_t fault_bits[65]; /* online vertices, by the length of their fault */

    Passed *passed; /* of the present record, in order */
    uint32_t passed_count;
    Candidate *kept; /* with room for as many */
} Read;

/* An online vertex has no use for an edge that gains this or less. */
static inline int64_t bar_of(const Read *read, uint32_t online) {
    const Pricing *pricing = read->pricing;
    if (pricing->is_first) {
        return UNUSABLE / 2;
    }
    int64_t reach = pricing->reaches ? reach_of(pricing->reaches[ONLINE][online]) : 0;
    return greater(read->network->sides[ONLINE].prices[online] - reach, UNUSABLE / 2);
}

static inline uint64_t most_picks(const Read *read, uint32_t online) {
    const Side *own = &read->network->sides[ONLINE];
    return room_at(own, online) + load_at(own, online) / 4 + read->pricing->breadth;
}

/* The outcome does not depend on the order of the offers. */
static inline void offer_to_offline(Slots slots, Slot offer) {
    for (Slot *slot = slots; slot < slots + OFFLINE_PICKS; slot++) {
        if (offer.merit > slot->merit ||
            (offer.merit == slot->merit && offer.online < slot->online)) {
            const Slot loser = *slot;
            *slot = offer;
            offer = loser;
        }
    }
}

/* Beyond the room, an even sample is kept (Vitter's Algorithm R). */
static inline void add_pick(Read *read, Pick pick) {
    Pricing *pricing = read->pricing;
    uint64_t place = read->offered++;
    if (place >= pricing->room) {
        place = random_below(&read->random, read->offered);
    }
    if (place < pricing->room) {
        pricing->picks[place] = pick;
    }
}

/* Adds the vertex to the bound and picks among its edges, given that none which has not passed
 * gains more than `rest` or the bar. Returns its best price. */
int64_t bps_choose_edges(Read *read, uint32_t online, int64_t rest);

/* The two ways to read. Each leaves the offline picks in `slots`, unless every edge is picked. */
bool bps_sift_edges(Read *read);
bool bps_seek_edges(Read *read);

#endif
