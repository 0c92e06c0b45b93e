/* One read by the kernel's stage: finds the edges that its covers miss, and picks edges to add. */
#ifndef BPS_PASSES_EXACT_PICKS_H
#define BPS_PASSES_EXACT_PICKS_H

#include "passes/exact/kernel.h"

enum { OFFLINE_PICKS = 3 };

/* All that an offline vertex chooses by, in one cache access. */
typedef struct {
    union {
        struct {
            uint32_t steepest, random, lightest;
        };
        uint32_t onlines[OFFLINE_PICKS]; /* after the read: distinct, or NO_VERTEX */
    };
    int32_t steepest_gain;
    uint32_t component; /* an online vertex that its first missed edge joined it to */
    uint16_t lightest_misses;
    uint16_t misses; /* both counts saturate */
} OfflinePicks;

/* With the kernel's essential edges, the picks fit its capacity. */
typedef struct {
    uint32_t *counts;  /* by online vertex: its share of `targets` */
    uint32_t *targets; /* in arrival order */
    OfflinePicks *offline;
    uint64_t total;
    /* missed[root][side]: the ends of the edges that the cover searched from `root` missed. */
    uint64_t *missed[2][2];
    uint64_t misses[2]; /* by root: those edges, apart from pairs */
} Picks;

/* Without capacities, an empty kernel's first read also extends the matching greedily, and picks
 * its pairs. */
bool bps_pick_edges(Source *source, Kernel *kernel, Picks *picks);
void bps_picks_free(Picks *picks);
uint64_t bps_picks_bytes(const Shape *shape, uint64_t capacity);

#endif
