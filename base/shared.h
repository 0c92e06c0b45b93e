/* State that threads share without a lock. Each word only ever changes in one direction, so a
 * reader may see an older value but never a wrong one, and no order between words is needed. */
#ifndef BPS_BASE_SHARED_H
#define BPS_BASE_SHARED_H

#include "base/bits.h"

#define PEEK(word) __atomic_load_n(&(word), __ATOMIC_RELAXED)
#define POST(word, value) __atomic_store_n(&(word), value, __ATOMIC_RELAXED)

static inline bool shared_set_has(const uint64_t *set, uint64_t bit) {
    return PEEK(set[bit / 64]) >> bit % 64 & 1;
}

/* For a set that only this thread writes to. */
static inline void own_set_add(uint64_t *set, uint64_t bit) {
    uint64_t *word = set + bit / 64;
    POST(*word, *word | (uint64_t)1 << bit % 64);
}

/* For one that several do. Most bits are there already, which leaves their line in every cache. */
static inline void shared_set_add(uint64_t *set, uint64_t bit) {
    uint64_t *word = set + bit / 64;
    if (!shared_set_has(set, bit)) {
        __atomic_fetch_or(word, (uint64_t)1 << bit % 64, __ATOMIC_RELAXED);
    }
}

#define RAISE_SHARED(word, value)                                                                  \
    for (__typeof__(word) seen_ = PEEK(word);                                                      \
         (value) > seen_ && !__atomic_compare_exchange_n(&(word), &seen_, value, true,             \
                                                         __ATOMIC_RELAXED, __ATOMIC_RELAXED);) {   \
    }

#endif
