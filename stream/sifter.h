/* Workers sift, and one decides. A sifter runs ahead of the visit, on any thread of any rank, and
 * reduces a block in place to the few edges that can matter. It may also leave a note for each
 * record, and add to totals whose order does not matter. What the visit makes of a block must not
 * depend on who sifted it, or when. */
#ifndef BPS_STREAM_SIFTER_H
#define BPS_STREAM_SIFTER_H

#include "stream/source.h"

struct Sifter {
    /* NULL keeps every edge. Unless it takes parts, starts[0] need not be 0, and must stay. */
    void (*sift)(void *state, Block *block, unsigned thread);
    size_t note_bytes;
    size_t scratch_bytes; /* for each edge of the longest record; it needs a measured source */
    bool takes_parts;     /* else it and the visit get only whole records */
    /* NULL, or it may guess (guessing.h). Brings another rank's state nearer to that of rank 0. */
    void (*apply_update)(void *state, uint64_t updates);
    uint64_t scratch_edges; /* if not 0, it needs scratch for no more than so many */
    bool has_own_tastes;    /* records seldom want the same vertices most, so narrow guesses do */
};

enum { MOST_NOTE_BYTES = 32, MOST_SCRATCH_BYTES = 40 };

/* The room that a source leaves for the notes of a block. */
#define NOTES_BYTES(records) (sizeof(Tally) + MOST_NOTE_BYTES * (size_t)(records))

/* Changes nothing but that records are whole. */
extern const Sifter bps_whole_records;

/* `to` is at most `from`. */
static inline void move_edge(const Block *block, uint32_t to, uint32_t from) {
    block->neighbours[to] = block->neighbours[from];
    if (block->values) {
        block->values[to] = block->values[from];
    }
}

static inline void move_edges(const Block *block, uint32_t to, uint32_t from, uint32_t count) {
    if (to != from) {
        memmove(block->neighbours + to, block->neighbours + from, count * sizeof(uint32_t));
    }
    if (to != from && block->values) {
        memmove(block->values + to, block->values + from, count * sizeof(double));
    }
}

/* Some of a block's records, without their notes. */
static inline Block records_of(const Block *block, uint32_t first, uint32_t count) {
    Block part = *block;
    part.first += first;
    part.records = count;
    part.starts += first;
    part.unfinished = block->unfinished && first + count == block->records;
    return part;
}

/* A sifter's way through a block: the present record lies from `begin` to `end`, and what it keeps
 * goes to `kept`. */
typedef struct {
    uint32_t record;
    uint32_t begin;
    uint32_t end;
    uint32_t kept;
} Walk;

static inline Walk begin_walk(const Block *block) {
    return (Walk){0, block->starts[0], block->starts[1], block->starts[0]};
}

static inline void walk_on(Walk *walk, const Block *block) {
    block->starts[++walk->record] = walk->kept;
    walk->begin = walk->end;
    walk->end = walk->record < block->records ? block->starts[walk->record + 1] : walk->end;
}

static inline void keep_edge_at(Walk *walk, const Block *block, uint32_t at) {
    move_edge(block, walk->kept++, at);
}

static inline void keep_record(Walk *walk, const Block *block) {
    move_edges(block, walk->kept, walk->begin, walk->end - walk->begin);
    walk->kept += walk->end - walk->begin;
}

#define WALK(walk, block)                                                                          \
    for (Walk walk = begin_walk(block); (walk).record < (block)->records; walk_on(&(walk), block))

#endif
