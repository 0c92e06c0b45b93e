/* Version 1 of a checkpoint has the same data as the required fields of version 2, mostly in the
 * same order. These read past the differences. */
#ifndef BPS_PASSES_CHECKPOINT_VERSION_1_H
#define BPS_PASSES_CHECKPOINT_VERSION_1_H

#include "passes/checkpoint/checkpoints.h"

/* Skips the tuning state with which a phase began. */
void bps_skip_version_1_tuning(Serialiser *serialiser, Phase phase);
/* After that, takes the pairs out of the weighted solver's kernel. `orders` is NULL unless the
 * graph is of points in few dimensions. The caller frees the two arrays that it gets. */
void bps_read_version_1_kernel(Serialiser *serialiser, const Problem *problem, uint32_t *orders[2],
                               Matching *matching);

#endif
