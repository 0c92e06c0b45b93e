/* The offline vertices that a pass has taken. A write to a cache line that other cores are reading
 * costs more than the rest of a record's work, above all between dies. So while sifters guess, the
 * deciding thread has a set of its own, and brings theirs up to date a batch at a time. */
#ifndef BPS_PASSES_ADVICE_TAKEN_H
#define BPS_PASSES_ADVICE_TAKEN_H

#include "base/shared.h"
#include "stream/guessing.h"

enum { LINE_BITS = 512 };

typedef struct {
    uint64_t *shown; /* to the sifters and the lookahead; vertex v is bit v << shift */
    unsigned shift;
    uint64_t *own;     /* NULL without batches, which the rest is for */
    uint64_t bits;     /* of the shown set */
    uint64_t *changed; /* a bit for each cache line of the shown set */
    size_t unshown;
    size_t batch;
} Taken;

/* Up to some degree, records take as long to decode as to decide. Two threads are then evenly
 * loaded without a sifter. */
bool bps_sifting_pays(Source *source, uint64_t short_degree);

/* The most that batches take. A job without room for that does without them. */
uint64_t bps_batching_bytes(const Source *source);
/* Given an empty shown set, and its shift. The caller closes it, on failure too. */
bool bps_take_in_batches(Source *source, Taken *taken);
void bps_show_taken(Taken taken);
/* Leaves the shown set complete, to its owner. */
void bps_taken_close(Taken *taken);

static inline bool is_taken(const Taken *taken, uint32_t vertex) {
    return taken->own ? bitset_has(taken->own, vertex)
                      : bitset_has(taken->shown, (uint64_t)vertex << taken->shift);
}

static inline void take_vertex(Taken *taken, const Block *block, uint32_t vertex) {
    uint64_t bit = (uint64_t)vertex << taken->shift;
    update_sifters(block, bit);
    if (taken->own) {
        bitset_add(taken->own, vertex);
    }
    if (!taken->own || block->breadth == 0) {
        own_set_add(taken->shown, bit);
        return;
    }
    bitset_add(taken->changed, bit / LINE_BITS);
    if (++taken->unshown == taken->batch) {
        bps_show_taken(*taken);
        taken->unshown = 0;
    }
}

#endif
