/* Turns weights into the whole numbers that the solver works in.
 *
 * The first scale is as fine as 64-bit prices allow. Where that is too coarse, as beside a huge
 * value, the solver settles its prices and goes on with a finer one. An edge is then worth its
 * exact excess over the settled prices, and a price may fall by as much as is settled. Only
 * excesses near 0 still matter, so the others are cut off (Tardos, 1985), and the new scale need
 * span no more than the last one's rounding. */
#ifndef BPS_PASSES_WEIGHTED_SCALING_SCALE_H
#define BPS_PASSES_WEIGHTED_SCALING_SCALE_H

#include "passes/prices.h"
#include "passes/weighted/kernel/network.h"

/* In ticks: the scaled weight of an edge that must not be used. Its gain is below UNUSABLE / 2. */
#define UNUSABLE (-4 * MOST_SCALED)

typedef struct {
    const Problem *problem;
    const Prices *prices;
    size_t settled; /* of their terms; 0 on the first scale */
    Packing packing;
    int exponent;  /* a unit is 10^exponent */
    bool is_exact; /* known to round no weight */
    Decimal pair_bonus;
    Decimal shortfall_penalty;
    /* The rest is in units. */
    double factor;   /* in a weight of 1, on the first scale; negative for costs */
    int64_t bonus;   /* the first scale leaves it out of the scaled weights, and lowers the online
                        floors */
    double offset;   /* what that lacks of the pair bonus, which goes into the scaled weights */
    int64_t penalty; /* by which the first scale lowers the floors within a minimum */
    int64_t least;   /* of a scaled weight */
    int64_t most;
    int64_t leeway;    /* violations as small as this are let be */
    int64_t violation; /* on a finer scale: the most by which the settled prices are wrong */
} Scale;

Scale bps_first_scale(const Problem *problem, const Prices *prices);
/* Settles all of the prices' terms, which are wrong by less than 10^violation_order. The new unit
 * is as fine as can be, but no finer than a `wanted` that is below the old one. False if it would
 * be no finer. */
bool bps_refine_scale(Scale *scale, int violation_order, int wanted);

/* In ticks, of an online vertex's edges. The cache may be NULL. */
void bps_scale_weights(const Scale *scale, uint32_t online, const uint32_t *neighbours,
                       const double *weights, size_t count, int64_t *scaled, DecimalCache *cache);

static inline int64_t scaled_weight_at(const Scale *scale, uint32_t online, uint32_t offline,
                                       double weight) {
    int64_t scaled;
    bps_scale_weights(scale, online, &offline, &weight, 1, &scaled, NULL);
    return scaled;
}

/* Gives the network the scale's floors. */
bool bps_lay_floors(const Scale *scale, Network *network);

/* The sign of an edge's exact excess over all the prices' terms. If that is not 0, its magnitude is
 * below 10^order. */
int bps_excess_sign(const Scale *scale, uint32_t online, uint32_t offline, Decimal merit,
                    int *order);

/* Of the first scale, if it is exact. */
static inline double unscaled_weight(const Scale *scale, int64_t scaled) {
    return (double)(scaled >> scale->packing.fraction_bits) / scale->factor + 0.0;
}

#endif
