#ifndef BPS_PASSES_ONE_PASS_H
#define BPS_PASSES_ONE_PASS_H

#include "passes/matching.h"

/* Runs ranking, random, or min-degree with these degrees by offline vertex. */
bool bps_one_pass(Source *source, Algorithm algorithm, uint64_t seed, const uint32_t *degrees,
                  Matching *matching);

/* The degree of each offline vertex, in one read. NULL on failure. */
uint32_t *bps_offline_degrees(Source *source);
/* The degree in `types` of each offline vertex of `source`, by name; 0 for a stranger. */
uint32_t *bps_type_degrees(Source *source, Source *types);

#endif
