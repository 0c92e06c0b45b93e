/* The result so far, as a checkpoint has it. */
#ifndef BPS_PASSES_CHECKPOINT_RESULT_H
#define BPS_PASSES_CHECKPOINT_RESULT_H

#include "passes/matching.h"

/* It reads into the arrays that the job has made so far. */
void bps_serialise_matching(Serialiser *serialiser, const Shape *shape, Matching *matching);
/* Only its list of pairs, if it has one. */
void bps_serialise_pairs(Serialiser *serialiser, const Shape *shape, Matching *matching);

#endif
