/* How an arrival rates a neighbour that has room, where there are capacities or weights: the
 * greatest gain wins, then name order. The stream and the online matcher share this. */
#ifndef BPS_PASSES_ONLINE_RATING_H
#define BPS_PASSES_ONLINE_RATING_H

#include "base/top_k.h"
#include "passes/online/priority.h"

#include <math.h>

typedef struct {
    uint64_t code; /* as in priority.h; for min-degree, the degree */
    double weight;
    uint32_t load;
    uint32_t capacity;
} Offer;

/* Ranking with weights is Perturbed-Greedy (Aggarwal, Goel, Karande and Mehta, 2011). */
static inline int64_t rate_offer(Preference preference, uint64_t key, bool has_weights,
                                 const Offer *offer) {
    switch (preference) {
    case BY_LOAD:
        return gain_of(-(double)offer->load / offer->capacity);
    case BY_DEGREE:
        return -(int64_t)offer->code;
    case BY_RANK:
    case BY_CHANCE:
        return has_weights
                   ? gain_of(-offer->weight * expm1((double)rating(key, offer->code) * 0x1p-63 - 1))
                   : -(int64_t)rating(key, offer->code);
    default:
        return gain_of(offer->weight);
    }
}

#endif
