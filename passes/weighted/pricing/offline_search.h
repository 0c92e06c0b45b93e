/* The offline vertices' part in a search of the online ones, whichever way the source serves it: in
 * lanes as that goes, or afterwards by a search of their own. */
#ifndef BPS_PASSES_WEIGHTED_PRICING_OFFLINE_SEARCH_H
#define BPS_PASSES_WEIGHTED_PRICING_OFFLINE_SEARCH_H

#include "passes/weighted/pricing/choice.h"
#include "passes/weighted/scaling/approximate.h"
#include "stream/search.h"

typedef struct OfflineLane OfflineLane;

/* For each offline vertex. */
enum { LANE_BYTES = sizeof(double) + sizeof(Slots) };

/* Both functions run on any thread. Limits are on an edge's cost plus its online price. */
typedef struct {
    const void *state;
    double (*limit_of)(const void *state, uint32_t offline);
    /* Returns a new limit, which must let every sum pass that could matter, however it is rounded.
     */
    double (*offer)(const void *state, Slots slots, GeneratedColumn column, double priced_cost);
    bool has_slots; /* else the function gets NULL for them */

    Source *source;
    Search search;
    unsigned lane_count;
    OfflineLane *lanes;
} OfflineSearch;

/* Given the first four fields, and before the search of the online side. */
bool bps_open_offline_search(OfflineSearch *offline, Source *source, Search *online);
/* After it. The prices are those for a search of their own, as rank 0 has them. */
bool bps_finish_offline_search(OfflineSearch *offline, double *online_prices);
/* After that, of one without slots. */
double bps_final_limit(const OfflineSearch *offline, uint32_t vertex);
/* On failure too. The caller gets any slots. */
Slots *bps_close_offline_search(OfflineSearch *offline);

#endif
