/* What a pricing read does with the edges that a scan or a search lets through. */
#ifndef BPS_PASSES_WEIGHTED_PRICING_CHOICE_H
#define BPS_PASSES_WEIGHTED_PRICING_CHOICE_H

#include "base/random.h"
#include "base/top_k.h"
#include "passes/weighted/pricing/pricing.h"
#include "passes/weighted/pricing/slots.h"

typedef struct {
    int64_t gain;
    double weight;
    uint32_t offline;
    bool is_chosen;
} Passed;

/* The edges that have passed at an online vertex, in order. */
typedef struct {
    uint32_t online;
    uint32_t count;
    Passed *passed;
    Candidate *kept; /* with room for as many */
} Offers;

/* What they come to. */
typedef struct __attribute__((packed, aligned(4))) {
    Total bound;
    int64_t price;      /* the vertex's best; SHUT_PRICE without capacity */
    uint32_t violation; /* 0 for none, or else 1 more than its length in bits */
} Choice;

typedef struct {
    const Network *network;
    const Scale *scale;
    Pricing *pricing;
    Slots *slots; /* NULL unless the edges that pass are to be offered to them */
    uint64_t offered;
    Random random;
    uint64_t violation_bits[65]; /* online vertices, by the length of their violation */
} Read;

/* An online vertex has no use for an edge that gains this or less. */
static inline int64_t bar_of(const Read *read, uint32_t online) {
    const Pricing *pricing = read->pricing;
    if (pricing->is_first) {
        return UNUSABLE / 2;
    }
    int64_t threshold = pricing->thresholds ? threshold_of(pricing->thresholds[ONLINE][online]) : 0;
    return greater(read->network->sides[ONLINE].prices[online] - threshold, UNUSABLE / 2);
}

static inline uint64_t most_columns(const Read *read, uint32_t online) {
    const Side *own = &read->network->sides[ONLINE];
    return room_at(own, online) + load_at(own, online) / 4 + read->pricing->breadth;
}

/* Beyond the room, an even sample is kept (Vitter's Algorithm R). */
static inline void add_column(Read *read, GeneratedColumn column) {
    Pricing *pricing = read->pricing;
    uint64_t place = read->offered++;
    if (place >= pricing->room) {
        place = random_below(&read->random, read->offered);
    }
    if (place < pricing->room) {
        pricing->columns[place] = column;
    }
}

/* On any thread. Leaves the vertex's columns in place of its offers, given that no edge which has
 * not passed gains more than `rest` or the bar. */
Choice bps_choose_edges(const Read *read, Offers *offers, int64_t rest);
/* On the caller's thread, and then add_column for each. */
void bps_take_choice(Read *read, uint32_t online, Choice choice);

/* The two ways to read. Each leaves the offline columns in `slots`, unless every edge is picked. */
bool bps_price_by_scan(Read *read);
bool bps_price_by_search(Read *read);

#endif
