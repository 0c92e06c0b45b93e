#ifndef BPS_PASSES_WEIGHTED_PRICING_BY_SEARCH_H
#define BPS_PASSES_WEIGHTED_PRICING_BY_SEARCH_H

#include "passes/weighted/pricing/choice.h"
#include "passes/weighted/scaling/approximate.h"
#include "stream/search.h"

typedef struct {
    Read *read;
    Approximation approximation;
    double *prices[2];
    uint64_t most_new;   /* columns of a vertex */
    int64_t least_gain;  /* of a usable edge, less 1 */
    double blur;         /* in the units of the weights: a gain of no more than this is a tie */
    int64_t blurred;     /* in ticks, what that may hide from the bound */
    bool draws_for_ties; /* as the source offers them to all in one order */
} Seeking;

/* offline_columns.c: runs the online side's search, and leaves the offline columns in the read's
 * slots.
 */
bool bps_search_both_sides(Seeking *seeking, Search *search);

#endif
