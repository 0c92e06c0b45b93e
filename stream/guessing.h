/* Sifting by a state that may be stale. In a pass an offer only ever gets worse, so the few best of
 * a moment ago nearly always include the best of now. The sifter keeps `breadth` of them, and notes
 * how good the rest were. Where that does not settle a record, the visit reads the block again, and
 * so its decision is exact either way.
 *
 * Where neighbours in the stream compete for the same vertices, that is the rule. So frequent
 * rereads double the breadth, and stop the guessing for ever longer pauses. */
#ifndef BPS_STREAM_GUESSING_H
#define BPS_STREAM_GUESSING_H

#include "base/batches.h"
#include "stream/joiner.h"
#include "stream/packed/scan.h"

enum { MOST_BREADTH = 64 };

struct Guessing {
    Source *source;
    bool takes_parts;
    Updates updates;  /* has the present breadth, and items only on rank 0 */
    uint32_t breadth; /* outside the pauses */
    uint32_t most_breadth;
    unsigned debt;
    uint64_t pause; /* these two in blocks */
    uint64_t pause_left;
    uint64_t visited; /* the place of the latest block */

    PackedScan *spare;
    Block fetched;
    uint64_t after_fetched;
    Joiner joiner;
};

/* For a packed source, of which so many blocks are sifted ahead of the visit. The caller closes it,
 * on failure too. */
bool bps_guessing_open(Guessing *guessing, Source *source, const Sifter *sifter,
                       uint64_t blocks_ahead);
void bps_guessing_close(Guessing *guessing);
/* Before each visit. */
void bps_guessing_advance(Guessing *guessing, const Block *block);

/* During the visit of a guessed block: the same records and notes, with all their edges. */
bool bps_look_again(const Block *guessed, Block *whole);

/* Of a change to the state. An update that finds no room is dropped, which can only cost time. */
static inline void update_sifters(const Block *block, uint64_t item) {
    Updates *updates = block->guessing ? &block->guessing->updates : NULL;
    if (updates && updates->count < updates->capacity) {
        updates->items[updates->count++] = item;
    }
}

#endif
