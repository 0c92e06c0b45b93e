/* The network's prices as doubles, in the units of the weights, by which edges can be ruled out
 * without a look at the grid. They are taken from the price of a usual offline vertex, exactly, so
 * a huge part that most prices share costs them no digits. */
#ifndef BPS_PASSES_WEIGHTED_PRICING_APPROXIMATE_H
#define BPS_PASSES_WEIGHTED_PRICING_APPROXIMATE_H

#include "passes/weighted/scaling/scale.h"

typedef struct {
    const Grid *grid;
    double unit; /* these two in the units of the weights */
    double tick;
    uint64_t reference; /* that vertex, counted after the online ones */
    int64_t ticks;      /* of its price */
} RoughScale;

/* More than the relative error of a rough price, of a worth, and of a sum of those. */
#define ROUGHNESS 0x1p-48

RoughScale bps_rough_scale(const Grid *grid, const Network *network);
/* What the settled prices add to a vertex's rough price. */
double bps_settled_part(const RoughScale *scale, int side, uint32_t vertex);

/* An edge's slack is its cost plus the two rough prices. Each errs only downwards. */
static inline double rough_price_of(const RoughScale *scale, int side, double settled,
                                    int64_t ticks) {
    double own =
        (double)(side == ONLINE ? ticks + scale->ticks : ticks - scale->ticks) * scale->tick;
    return settled + own - (fabs(settled) + fabs(own)) * ROUGHNESS;
}

/* Of a whole side, infinite without capacity. NULL on failure. */
double *bps_rough_prices(const RoughScale *scale, const Network *network, int side);

#endif
