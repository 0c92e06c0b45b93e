/* Looks a batch of neighbours up in the set of taken vertices before their turn, without branches,
 * so that the cache misses overlap. A taken vertex stays taken, so a "taken" is final; a "free" has
 * to be confirmed, by which time its cache line is at hand. */
#ifndef BPS_PASSES_ADVICE_LOOKAHEAD_H
#define BPS_PASSES_ADVICE_LOOKAHEAD_H

#include "stream/source.h"

/* Long records are often decided well before their end, so little is looked up ahead in those. */
enum { LOOKAHEAD_EDGES = 512, LONG_RECORD = 96 };

typedef struct {
    const Simd *simd;
    const uint64_t *set;
    bool has_two_bits; /* the set has two bits a vertex: taken, and preferred */
    size_t batch;
    size_t known; /* edges of this block that have been looked up, or skipped */
    uint64_t was_taken[MAX_BLOCK_EDGES / 64 + 1];
    uint64_t is_preferred[MAX_BLOCK_EDGES / 64 + 1];
} Lookahead;

/* Before each block. */
static inline void lookahead_begin(Lookahead *lookahead, const Simd *simd, const uint64_t *set,
                                   bool has_two_bits, const Block *block) {
    lookahead->simd = simd;
    lookahead->set = set;
    lookahead->has_two_bits = has_two_bits;
    lookahead->batch = block_edges(block) > LONG_RECORD * block->records ? 0 : LOOKAHEAD_EDGES;
    lookahead->known = 0;
}

static inline void look_up(Lookahead *lookahead, const Block *block, size_t at, size_t needed) {
    size_t from = max64(lookahead->known, at / 64 * 64);
    size_t end = min64(max64((needed + 63) / 64 * 64, from + lookahead->batch), block_edges(block));
    size_t after = (end + 63) / 64;
    if (lookahead->has_two_bits) {
        lookahead->simd->mark_pairs(lookahead->set, block->neighbours + from, end - from,
                                    lookahead->was_taken + from / 64,
                                    lookahead->is_preferred + from / 64);
    } else {
        lookahead->simd->mark(lookahead->set, block->neighbours + from, end - from,
                              lookahead->was_taken + from / 64);
    }
    lookahead->was_taken[after] = lookahead->is_preferred[after] = 0; /* a window reads so far */
    lookahead->known = end;
}

/* Which of the first 64 neighbours of [at, end) may be free. `at` must never go back to an edge
 * that was skipped. */
static inline uint64_t maybe_free(Lookahead *lookahead, const Block *block, size_t at, size_t end) {
    size_t count = min64(end - at, 64);
    if (at + count > lookahead->known) {
        look_up(lookahead, block, at, at + count);
    }
    return bitset_window(lookahead->was_taken, at, end) ^ UINT64_MAX >> (64 - count);
}

/* After that, of a set with two bits a vertex. */
static inline uint64_t preferred_among(const Lookahead *lookahead, size_t at, size_t end) {
    return bitset_window(lookahead->is_preferred, at, end);
}

#endif
