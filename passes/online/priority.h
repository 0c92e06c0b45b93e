/* How the one-pass algorithms rate a free neighbour: the least rating wins, then name order. The
 * stream and the online matcher share these, so they make the same pairs. A `code` is an integer
 * name, or a stand-in for any other. */
#ifndef BPS_PASSES_ONLINE_PRIORITY_H
#define BPS_PASSES_ONLINE_PRIORITY_H

#include "base/algorithms.h"
#include "base/random.h"

/* Ranking's one permutation, as a keyed hash that needs no table. */
static inline uint64_t rating_key(Preference preference, uint64_t seed, uint64_t arrival) {
    return preference == BY_CHANCE ? random_at(random_key(seed, FOR_CHOICES), arrival)
                                   : random_key(seed, FOR_RANKS);
}

/* For `random` the key differs with every arrival: the least of fresh draws is a uniform choice
 * that does not depend on the order or the repeats of the neighbours. Ratings stay below
 * UINT64_MAX, which stands for no choice. */
static inline uint64_t rating(uint64_t key, uint64_t code) {
    return random_at(key, code) >> 1;
}

#endif
