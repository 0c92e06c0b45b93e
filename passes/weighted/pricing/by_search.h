#ifndef BPS_PASSES_WEIGHTED_PRICING_BY_SEARCH_H
#define BPS_PASSES_WEIGHTED_PRICING_BY_SEARCH_H

#include "passes/weighted/pricing/choice.h"
#include "passes/weighted/scaling/approximate.h"
#include "stream/search.h"

typedef struct {
    Pricing *pricing;
    Approximation approximation;
    double *prices[2];   /* by side, approximate */
    uint64_t most_new;   /* columns of a vertex */
    int64_t least_gain;  /* below that of any usable edge */
    double margin;       /* as a weight: an edge that is better by no more may be passed over */
    int64_t hidden;      /* what that may hide from the bound */
    bool draws_for_ties; /* at random, if all see the edges in the same order */
} SearchPricing;

/* offline_columns.c: runs the online side's search, and fills the offline side's slots. */
bool bps_search_both_sides(SearchPricing *job, Search *search);

#endif
