/* The network's prices as doubles, in the units of the weights, by which edges can be ruled out
 * without a look at the scale. They are taken from the price of a usual offline vertex, exactly, so
 * a huge part that most prices share costs them no digits. */
#ifndef BPS_PASSES_WEIGHTED_SCALING_APPROXIMATE_H
#define BPS_PASSES_WEIGHTED_SCALING_APPROXIMATE_H

#include "passes/weighted/scaling/scale.h"

typedef struct {
    const Scale *scale;
    double unit; /* these two in the units of the weights */
    double quantum;
    uint64_t reference; /* that vertex, counted after the online ones */
    int64_t scaled;     /* of its price */
} Approximation;

/* More than the relative error of a rough price, of a scaled weight, and of a sum of those. */
#define RELATIVE_ERROR 0x1p-48

Approximation bps_approximation(const Scale *scale, const Network *network);
/* What the settled prices add to a vertex's rough price. */
double bps_settled_part(const Approximation *approximation, int side, uint32_t vertex);

/* An edge's reduced cost is its cost plus the two rough prices. Each errs only downwards. */
static inline double approximate_price(const Approximation *approximation, int side, double settled,
                                       int64_t scaled) {
    double own =
        (double)(side == ONLINE ? scaled + approximation->scaled : scaled - approximation->scaled) *
        approximation->quantum;
    return settled + own - (fabs(settled) + fabs(own)) * RELATIVE_ERROR;
}

/* Of a whole side, infinite without capacity. NULL on failure. */
double *bps_approximate_prices(const Approximation *approximation, const Network *network,
                               int side);

#endif
