#ifndef BPS_PASSES_ADVICE_CATEGORY_ADVICE_H
#define BPS_PASSES_ADVICE_CATEGORY_ADVICE_H

#include "passes/matching.h"

/* Fills matching->partners if that is not NULL. One pass is the greedy algorithm. */
bool bps_category_advice(Source *source, unsigned passes, Matching *matching);
uint64_t bps_category_advice_bytes(const Shape *shape, unsigned passes);

#endif
