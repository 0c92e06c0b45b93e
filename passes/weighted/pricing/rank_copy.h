/* What another rank needs of the solver for a read: its own copies, without the index. */
#ifndef BPS_PASSES_WEIGHTED_PRICING_RANK_COPY_H
#define BPS_PASSES_WEIGHTED_PRICING_RANK_COPY_H

#include "passes/weighted/scaling/scale.h"

typedef struct {
    Problem problem;
    Prices prices;
    Grid grid;
    Network network;
} Briefing;

/* On the other ranks, the two pointers come to lead into `copies`. Of the grid's prices, the
 * terms that are not yet settled go along only if asked. */
void bps_serialise_briefing(Serialiser *serialiser, Source *source, Briefing *copies,
                            const Grid **grid, const Network **network, bool has_all_terms);

#endif
