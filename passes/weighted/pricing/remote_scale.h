/* Gives the other ranks their own copy of the scale, for a remote read. */
#ifndef BPS_PASSES_WEIGHTED_PRICING_REMOTE_SCALE_H
#define BPS_PASSES_WEIGHTED_PRICING_REMOTE_SCALE_H

#include "passes/weighted/scaling/scale.h"

/* What the copy points to. */
typedef struct {
    Problem problem;
    Prices prices;
} ScaleStorage;

/* Sends the first `terms` of the scale's prices. On every rank, the scale then points to `storage`.
 */
void bps_serialise_scale(Serialiser *serialiser, Source *source, Scale *scale, size_t terms,
                         ScaleStorage *storage);

#endif
