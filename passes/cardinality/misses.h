/* The part of the kernel's read that needs no order, and so runs on any thread: which edges the
 * covers miss, and which are the steepest. A record is left with its missed edges, or with a sample
 * of them if they are many. */
#ifndef BPS_PASSES_CARDINALITY_MISSES_H
#define BPS_PASSES_CARDINALITY_MISSES_H

#include "passes/cardinality/kernel.h"
#include "stream/remote_read.h"

/* A record's note. */
typedef struct {
    uint32_t steepest; /* NO_VERTEX if the kernel has all its edges */
    uint32_t count;    /* of its missed edges, before any sampling */
    uint32_t by_root[2];
} Misses;

typedef struct {
    /* What is asked. */
    Kernel kernel;
    bool has_capacities;
    Loads capacities; /* of the online side */
    uint64_t sample;  /* beside twice its capacity, what a record keeps at most */
    uint64_t key;
    bool (*visit)(void *state, const Block *block);
    void *state;
    /* What is found, by offline vertex. The caller frees the last two, on failure too. */
    uint64_t *missed[2]; /* by root: the ends of missed edges */
    uint64_t *steepest;  /* NULL while the kernel is empty */
    /* The missed edge to the record with the fewest, among the sampled ones. NULL if none can be.
     */
    uint64_t *lightest;
} MissRead;

/* Of those two. The greatest claim wins, and 0 is none. */
static inline uint32_t claimant(uint64_t claim) {
    return ~(uint32_t)claim;
}

static inline uint16_t misses_of_claimant(uint64_t claim) {
    return (uint16_t) ~(claim >> 48);
}

bool bps_find_misses(Source *source, MissRead *read);

extern const RemoteRead bps_misses_remote_read;

#endif
