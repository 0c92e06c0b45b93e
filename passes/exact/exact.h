#ifndef BPS_PASSES_EXACT_EXACT_H
#define BPS_PASSES_EXACT_EXACT_H

#include "passes/matching.h"

/* Goes on from the pairs of the passes that ran, if any. Always leaves a cover. */
bool bps_exact(Source *source, Matching *matching);
/* With the pairs. */
uint64_t bps_exact_bytes(const Source *source);

#endif
