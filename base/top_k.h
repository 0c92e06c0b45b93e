/* The few best of many candidates, in a heap whose root is the worst of them. */
#ifndef BPS_BASE_TOP_K_H
#define BPS_BASE_TOP_K_H

#include "base/bits.h"
#include "base/heap.h"

typedef struct {
    int64_t gain;
    uint32_t tie; /* the greater wins */
    uint32_t item;
} Candidate;

typedef struct {
    Candidate *kept;
    size_t room; /* at least 1 */
    size_t count;
} TopK;

static inline bool is_worse(Candidate a, Candidate b) {
    return a.gain < b.gain || (a.gain == b.gain && a.tie < b.tie);
}

DEFINE_HEAP(candidates, Candidate, is_worse)

static inline bool top_k_is_full(const TopK *best) {
    return best->count == best->room;
}

/* False if a candidate of this gain cannot be kept. */
static inline bool top_k_may_keep(const TopK *best, int64_t gain) {
    return !top_k_is_full(best) || gain >= best->kept[0].gain;
}

static inline void top_k_offer(TopK *best, Candidate candidate) {
    if (!top_k_is_full(best)) {
        candidates_sift_up(best->kept, best->count++, candidate);
    } else if (is_worse(best->kept[0], candidate)) {
        candidates_sift_down(best->kept, best->count, 0, candidate);
    }
}

static inline Candidate top_k_take_worst(TopK *best) {
    Candidate worst = best->kept[0];
    best->count--;
    candidates_sift_down(best->kept, best->count, 0, best->kept[best->count]);
    return worst;
}

/* A gain that rises with a finite double. */
static inline int64_t gain_of(double value) {
    int64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits < 0 ? INT64_MIN - bits : bits;
}

#endif
