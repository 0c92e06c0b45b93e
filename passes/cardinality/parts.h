/* The coarse Dulmage-Mendelsohn parts, which say why a maximum matching is incomplete. */
#ifndef BPS_PASSES_CARDINALITY_PARTS_H
#define BPS_PASSES_CARDINALITY_PARTS_H

#include "passes/matching.h"

/* Searches the stream from the free vertices of a maximum matching, in at most `most` reads,
 * and leaves `kept_back` of those that --max-reads allows. Sets
 * matching->reached if the searches end by then. */
bool bps_search_parts(Source *source, uint64_t most, uint64_t kept_back, Matching *matching);

#endif
