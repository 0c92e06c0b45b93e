/* What claimed prices prove, in exact decimals. */
#ifndef BPS_PASSES_CHECK_BOUND_H
#define BPS_PASSES_CHECK_BOUND_H

#include "passes/check/claimed_prices.h"
#include "passes/problem.h"

typedef struct {
    double rough;
    double error;
    uint32_t at; /* in the record */
} Excess;

typedef struct {
    const Problem *problem;
    const ClaimedPrices *prices; /* by side */
    Decimal bonus;
    bool ignores_weights; /* every edge is worth the bonus alone */
    /* No assignment's merits and bonuses, less its penalties, exceed either. The second counts only
     * as many of an online vertex's excesses as it has room for, which is what its best price would
     * come to. */
    Sum with_all;
    Sum with_best;
    double rough_bonus;
    double least_excess; /* anything less is 0 or below */
    Excess *excesses;
    const Record *record;
    DecimalCache cache;
} Bound;

/* Given the first four fields, adds up the prices. The caller frees `excesses`, on failure too. */
bool bps_bound_begin(Bound *bound);
bool bps_bound_record(void *bound, const Record *record);
/* Adds what an edge has over its two prices, or takes that off. */
void bps_add_excess(const Bound *bound, uint32_t online, uint32_t offline, Decimal merit, int sign,
                    Sum *sum);

#endif
