/* How a sifter leaves a long record with only its best few edges. */
#ifndef BPS_PASSES_CANDIDATES_H
#define BPS_PASSES_CANDIDATES_H

#include "base/sort.h"
#include "base/top_k.h"
#include "passes/problem.h"
#include "stream/guessing.h"
#include "stream/sifter.h"

/* Every edge that was left out is worse than the bar, and can only get worse still. */
#define NO_BAR ((Candidate){INT64_MIN, 0, 0})

/* The most that any arrival takes, and its next best. */
static inline uint64_t most_candidates(const Problem *problem) {
    const Loads *capacities = &problem->capacities[ONLINE];
    const Shape *shape = &problem->source->shape;
    uint64_t most = 0;
    for (uint64_t online = 0; online < (capacities->each ? shape->numbers[ONLINE] : 1); online++) {
        most = max64(most, load_in(*capacities, online));
    }
    return min64(most + 1, shape->max_degree);
}

/* For a heap with the widest breadth, and its places. */
static inline uint64_t scratch_candidates(const Problem *problem) {
    return 2 * (most_candidates(problem) + MOST_BREADTH);
}

/* A heap costs more than it saves in a record that is not several times as long. */
static inline bool is_worth_guessing(const Block *block, const Walk *walk, uint64_t candidates) {
    return block->breadth > 0 && walk->end - walk->begin > 6 * candidates;
}

static inline Candidate bar_after(const TopK *best) {
    return top_k_is_full(best) ? best->kept[0] : NO_BAR;
}

/* Whether nothing that was left out could be among the best. */
static inline bool clears_bar(const TopK *best, Candidate bar) {
    return !is_worse(bar_after(best), bar);
}

/* Adds the candidates' places in their record, and returns the new end. */
static inline uint32_t *add_places(uint32_t *end, const TopK *best) {
    for (size_t at = 0; at < best->count; at++) {
        *end++ = best->kept[at].item;
    }
    return end;
}

/* In their order, and each once. */
static inline void keep_places(Walk *walk, const Block *block, uint32_t *places,
                               const uint32_t *end) {
    size_t count = (size_t)(end - places);
    bps_sort_in_place(places, count);
    for (size_t at = 0; at < count; at++) {
        if (at == 0 || places[at] != places[at - 1]) {
            keep_edge_at(walk, block, walk->begin + places[at]);
        }
    }
}

#endif
