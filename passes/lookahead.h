/* Looks a batch of neighbours up in the set of taken vertices before their turn, without branches,
 * so that the cache misses overlap. A taken vertex stays taken, so a "taken" is final; a "free" has
 * to be confirmed, by which time its cache line is at hand. */
#ifndef BPS_PASSES_LOOKAHEAD_H
#define BPS_PASSES_LOOKAHEAD_H

#include "stream/source.h"

enum { LOOKAHEAD_EDGES = 512 };

typedef struct {
    const Simd *simd;
    const uint64_t *taken;
    size_t known; /* edges of this block that have been looked up, or skipped */
    uint64_t was_taken[MAX_BLOCK_EDGES / 64 + 1];
} Lookahead;

static inline void lookahead_init(Lookahead *lookahead, const Context *context,
                                  const uint64_t *taken) {
    lookahead->simd = bps_choose_simd(context->settings.vector);
    lookahead->taken = taken;
}

/* Before each block. */
static inline void lookahead_restart(Lookahead *lookahead) {
    lookahead->known = 0;
}

/* Which of the first 64 neighbours of [at, end) may be free. `at` must never go back. */
static inline uint64_t maybe_free(Lookahead *lookahead, const Block *block, size_t at, size_t end) {
    size_t count = min64(end - at, 64);
    if (at + count > lookahead->known) {
        size_t from = max64(lookahead->known, at / 64 * 64);
        size_t batch = min64(LOOKAHEAD_EDGES, block_edges(block) - from);
        lookahead->simd->mark(lookahead->taken, block->neighbours + from, batch,
                              lookahead->was_taken + from / 64);
        lookahead->known = from + batch;
    }
    return bitset_window(lookahead->was_taken, at, end) ^ UINT64_MAX >> (64 - count);
}

#endif
