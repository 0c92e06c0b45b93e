#ifndef BPS_PASSES_CARDINALITY_CARDINALITY_H
#define BPS_PASSES_CARDINALITY_CARDINALITY_H

#include "passes/matching.h"

/* At most `reads` reads of the first stage alone. Always leaves a cover. */
bool bps_push_relabel(Source *source, unsigned reads, Matching *matching);

/* Goes on from the pairs of the passes that ran, if any, on a measured source. The first stage gets
 * at most `label_reads`, unless that is 0. Always leaves a cover. */
bool bps_solve_cardinality(const Problem *problem, unsigned label_reads, bool explain,
                           Matching *matching);

#endif
