/* What another rank needs of the solver for a read: its own copies, without the index. */
#ifndef BPS_PASSES_WEIGHTED_PRICING_RANK_COPY_H
#define BPS_PASSES_WEIGHTED_PRICING_RANK_COPY_H

#include "passes/weighted/scaling/scale.h"

typedef struct {
    Problem problem;
    Prices prices;
    Scale scale;
    Network network;
} RankCopy;

/* On the other ranks, the two pointers come to lead into `copies`. Of the scale's prices, the
 * terms that are not yet settled go along only if asked. */
void bps_serialise_rank_copy(Serialiser *serialiser, Source *source, RankCopy *copies,
                             const Scale **scale, const Network **network, bool has_all_terms);

#endif
