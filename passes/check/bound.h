/* What claimed prices prove, in exact decimals. */
#ifndef BPS_PASSES_CHECK_BOUND_H
#define BPS_PASSES_CHECK_BOUND_H

#include "passes/check/claimed_prices.h"
#include "passes/records.h"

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

/* `own` is the online vertex's rough price. */
static inline Excess rough_excess(const Bound *bound, double merit, double own, uint32_t offline) {
    double other = rough_price(&bound->prices[OFFLINE], offline);
    return (Excess){merit + bound->rough_bonus - (own + other),
                    (fabs(merit) + fabs(bound->rough_bonus) + fabs(own) + fabs(other)) * 2 *
                            ROUGH_ERROR +
                        2 * LEAST_ERROR,
                    0};
}

/* Also if it is not finite. */
static inline bool may_be_excess(const Bound *bound, Excess excess) {
    return !(excess.rough + excess.error < bound->least_excess);
}

/* Given the first four fields, adds up the prices. The caller frees `excesses`, on failure too. */
bool bps_bound_begin(Bound *bound);
bool bps_bound_record(void *bound, Record *record);
/* Adds what an edge has over its two prices, or takes that off. */
void bps_add_excess(const Bound *bound, uint32_t online, uint32_t offline, Decimal merit, int sign,
                    Sum *sum);

#endif
