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
/* Takes a matching from one order to another. An order has by side and vertex its number in the
 * graph, and is NULL for the graph's own. */
bool bps_change_order(const Source *source, uint32_t *const from[2], const uint32_t *const *to,
                      Matching *matching, bool *is_same);
void bps_renumbering_free(Renumbering *renumbering);

#endif
