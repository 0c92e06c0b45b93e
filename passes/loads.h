/* How many pairs each vertex of an assignment is in. */
#ifndef BPS_PASSES_LOADS_H
#define BPS_PASSES_LOADS_H

#include "passes/matching.h"

/* Of a matching that has kept its pairs: the side's vertices that are in any. NULL on failure. */
uint64_t *bps_find_matched(const Source *source, const Matching *matching, int side);
/* By vertex number, of a matching with a list of pairs. NULL on failure. */
uint32_t *bps_count_loads(const Source *source, const Matching *matching, int side);

/* From a side's loads by vertex, or with `is_histogram` from how many vertices have each load. */
Spread bps_spread_of(const Problem *problem, int side, const uint32_t *numbers, uint64_t count,
                     bool is_histogram);
/* Sets both spreads of a matching with a list of pairs. */
bool bps_find_spreads(const Problem *problem, Matching *matching);

/* Makes room for the members of both shortages, unless there is some already. */
bool bps_open_shortages(const Source *source, Matching *matching);
/* Given the needy and the full vertices that they reach, adds their other partners, and counts. */
void bps_count_shortages(const Problem *problem, Matching *matching);

#endif
