#ifndef BPS_PASSES_ONLINE_ONE_PASS_H
#define BPS_PASSES_ONLINE_ONE_PASS_H

#include "passes/matching.h"
#include "stream/remote_read.h"

typedef struct {
    Algorithm algorithm; /* ranking, random or min-degree */
    uint64_t seed;
    /* By offline vertex, or NULL. Codes stand in for the vertex's number, or for its degree. */
    const uint32_t *degrees;
    const uint64_t *codes;
} Rating;

bool bps_one_pass(Source *source, const Rating *by, Matching *matching);

extern const RemoteRead bps_one_pass_remote_read;

/* The degree of each offline vertex, in one read. NULL on failure. */
uint32_t *bps_offline_degrees(Source *source);
/* The degree in `types` of each offline vertex of `source`, by name; 0 for a stranger. */
uint32_t *bps_type_degrees(Source *source, Source *types);

#endif
