/* A problem on a source that has numbered near vertices alike, and the way back. */
#ifndef BPS_PASSES_WEIGHTED_RENUMBERING_H
#define BPS_PASSES_WEIGHTED_RENUMBERING_H

#include "passes/matching.h"

typedef struct {
    Problem problem;
    Source *original;
    const uint32_t *orders[2];
    uint32_t *loads[2][2];
} Renumbering;

/* For a source that can be arranged. The caller frees it, on failure too. */
bool bps_renumber(const Problem *problem, Renumbering *renumbering);
/* Of the pairs, the prices and the shortages. */
bool bps_restore_numbers(const Renumbering *renumbering, Matching *matching);
void bps_renumbering_free(Renumbering *renumbering);

#endif
