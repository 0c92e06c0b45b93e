/* Prices as doubles, in the units of the weights, by which edges can be ruled out without scaling
 * them. The price of a usual offline vertex is first moved to the online side, exactly, so a huge
 * part that most prices share costs them no digits. */
#ifndef BPS_PASSES_WEIGHTED_SCALING_APPROXIMATE_H
#define BPS_PASSES_WEIGHTED_SCALING_APPROXIMATE_H

#include "passes/weighted/scaling/scale.h"

typedef struct {
    const Scale *scale;
    double unit;        /* what one unit weighs */
    double quantum;     /* and a scaled value of 1 */
    uint64_t reference; /* that usual vertex, counted after the online ones */
    int64_t shift;      /* its price */
} Approximation;

/* More than the relative error of such a price, of a scaled weight, and of a sum of those. */
#define RELATIVE_ERROR 0x1p-48

Approximation bps_approximation(const Scale *scale, const int64_t *offline_prices);
/* What the settled prices add to a vertex's price. */
double bps_settled_part(const Approximation *approximation, int side, uint32_t vertex);

/* An edge's reduced cost is its cost plus two such prices. Each errs only downwards. */
static inline double approximate_price(const Approximation *approximation, int side, double settled,
                                       int64_t scaled) {
    double own =
        (double)(side == ONLINE ? scaled + approximation->shift : scaled - approximation->shift) *
        approximation->quantum;
    return settled + own - (fabs(settled) + fabs(own)) * RELATIVE_ERROR;
}

/* Of a whole side, infinite without capacity. NULL on failure. */
double *bps_approximate_prices(const Approximation *approximation, int side, const int64_t *scaled);

#endif
