/* Who holds each offline vertex in the auction. A vertex's holders form a skew heap (Sleator and
 * Tarjan, 1986) with the weakest at the root, so memory follows the pairs and not the capacities.
 */
#ifndef BPS_PASSES_AUCTION_HOLDERS_H
#define BPS_PASSES_AUCTION_HOLDERS_H

#include "base/sort.h"
#include "passes/problem.h"

typedef struct __attribute__((packed, aligned(4))) {
    double weight;
    float offer; /* weights break ties */
    uint32_t online;
    uint32_t offline;
    uint32_t children[2];
} Hold;

typedef struct {
    const Problem *problem;
    Hold *holds; /* from 1; 0 stands for none */
    uint32_t count;
    uint64_t capacity;
    uint32_t *weakest;  /* by offline vertex */
    uint32_t *loads[2]; /* by side */
} Holders;

static inline bool is_full(const Holders *holders, uint32_t offline) {
    return holders->loads[OFFLINE][offline] == capacity_of(holders->problem, OFFLINE, offline);
}

static inline const Hold *weakest_hold(const Holders *holders, uint32_t offline) {
    return &holders->holds[holders->weakest[offline]];
}

bool bps_holders_init(Holders *holders, const Problem *problem);
void bps_holders_free(Holders *holders);
/* As a checkpoint has them. It reads into new holders. */
void bps_serialise_holders(Serialiser *serialiser, Holders *holders);
/* At a full vertex, it takes the weakest holder's place. */
bool bps_hold(Holders *holders, Hold hold);
double bps_held_weight(const Holders *holders);
/* The pairs in order, each with the number of its hold. NULL on failure. */
KeyedValue *bps_list_holds(const Holders *holders);
/* The same with the bits of their weights. It frees the holders. */
KeyedValue *bps_holders_into_pairs(Holders *holders);

#endif
