/* An online matcher's decisions for a packed graph, made by vertex number, so that no name is held.
 */
#ifndef BPS_PASSES_ONLINE_ONLINE_STREAM_H
#define BPS_PASSES_ONLINE_ONLINE_STREAM_H

#include "passes/matching.h"
#include "passes/online/online_matcher.h"

/* The same pairs as the matcher, which must be new, would make by name. */
bool bps_decide_by_number(const OnlineMatcher *matcher, Source *source, Matching *matching);
uint64_t bps_decide_by_number_bytes(const Source *source, Algorithm algorithm);

#endif
