/* The few best of many candidates, in a heap whose root is the worst of them. */
#ifndef BPS_BASE_TOP_K_H
#define BPS_BASE_TOP_K_H

#include "base/bits.h"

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

static inline bool top_k_is_full(const TopK *best) {
    return best->count == best->room;
}

/* False if a candidate of this gain cannot be kept. */
static inline bool top_k_may_keep(const TopK *best, int64_t gain) {
    return !top_k_is_full(best) || gain >= best->kept[0].gain;
}

static inline void top_k_replace_worst(TopK *best, Candidate candidate) {
    Candidate *kept = best->kept;
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < best->count; at = child) {
        child += child + 1 < best->count && is_worse(kept[child + 1], kept[child]);
        if (!is_worse(kept[child], candidate)) {
            break;
        }
        kept[at] = kept[child];
    }
    kept[at] = candidate;
}

static inline void top_k_offer(TopK *best, Candidate candidate) {
    Candidate *kept = best->kept;
    if (top_k_is_full(best)) {
        if (is_worse(kept[0], candidate)) {
            top_k_replace_worst(best, candidate);
        }
        return;
    }
    size_t at = best->count++;
    for (; at > 0 && is_worse(candidate, kept[(at - 1) / 2]); at = (at - 1) / 2) {
        kept[at] = kept[(at - 1) / 2];
    }
    kept[at] = candidate;
}

static inline Candidate top_k_take_worst(TopK *best) {
    Candidate worst = best->kept[0];
    top_k_replace_worst(best, best->kept[--best->count]);
    return worst;
}

/* A gain that rises with a finite double. */
static inline int64_t gain_of(double value) {
    int64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits < 0 ? INT64_MIN - bits : bits;
}

#endif
