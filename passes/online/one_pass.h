#ifndef BPS_PASSES_ONLINE_ONE_PASS_H
#define BPS_PASSES_ONLINE_ONE_PASS_H

#include "passes/matching.h"
#include "stream/remote_read.h"

/* `degrees` and `codes` are by offline vertex, or NULL. Codes stand in for the vertex's number, or
 * for its degree. Degrees are for an algorithm that prefers by them, and others ignore them. */
bool bps_one_pass(Source *source, Algorithm algorithm, uint64_t seed, const uint32_t *degrees,
                  const uint64_t *codes, Matching *matching);

extern const RemoteRead bps_one_pass_remote_read;

/* The degree of each offline vertex, in one read. NULL on failure. */
uint32_t *bps_offline_degrees(Source *source);
/* The degree in `types` of each offline vertex of `source`, by name; 0 for a stranger. */
uint32_t *bps_type_degrees(Source *source, Source *types);

#endif
