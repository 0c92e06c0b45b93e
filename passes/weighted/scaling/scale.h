/* Turns every objective into one: the greatest total of whole numbers.
 *
 * Costs are negated. The wish for many pairs becomes a bonus for each pair, and a minimum load a
 * penalty for each pair that is missing (passes/proof.h). Neither is added to the weights. They
 * lower a vertex's floor instead: the price below which it would rather not have the pair.
 *
 * The first scale is as fine as 64-bit prices allow. Where that is too coarse, as beside a huge
 * value, the solver settles its prices and goes on with a finer one. An edge then weighs its exact
 * excess over the settled prices, and a price may fall by as much as is settled. Only excesses near
 * 0 still matter, so the others are clamped (Tardos, 1985), and the new scale need span no more
 * than the last one's rounding. */
#ifndef BPS_PASSES_WEIGHTED_SCALING_SCALE_H
#define BPS_PASSES_WEIGHTED_SCALING_SCALE_H

#include "passes/prices.h"
#include "passes/problem.h"
#include "passes/weighted/scaling/arcs.h"

typedef struct {
    int64_t *each; /* by vertex; NULL if all have the same */
    int64_t all;
} Floors;

/* The two kinds of pair, each with its floors. */
enum { BEYOND_MINIMUM, WITHIN_MINIMUM };

typedef struct {
    const Problem *problem;
    const Prices *prices;
    size_t settled; /* of their terms; 0 on the first scale */
    Packing packing;
    int exponent;  /* a unit is 10^exponent */
    bool is_exact; /* known to round no weight */
    Decimal pair_bonus;
    Decimal shortfall_penalty;
    Floors floors[2][2]; /* by side and kind; scaled */
    /* The rest is in units. The first four serve the first scale. */
    double factor;   /* units per weight of 1; negative for costs */
    int64_t bonus;   /* by which the online floors are lowered */
    double offset;   /* what that lacks of the pair bonus, which goes into the weights */
    int64_t penalty; /* by which the floors within a minimum are lowered */
    int64_t least;   /* of a weight */
    int64_t most;
    int64_t leeway;    /* a violation of no more than this counts as a tie */
    int64_t violation; /* on a finer scale: the most by which the settled prices are wrong */
} Scale;

static inline const uint64_t *numbers_of(const Scale *scale) {
    return scale->problem->source->shape.numbers;
}

static inline int64_t floor_in(const Floors *floors, uint32_t vertex) {
    return floors->each ? floors->each[vertex] : floors->all;
}

/* Of the vertex's pair number `pair`, counted from 0. */
static inline int64_t floor_of(const Scale *scale, int side, uint32_t vertex, uint32_t pair) {
    return floor_in(&scale->floors[side][pair < minimum_of(scale->problem, side, vertex)], vertex);
}

/* In units, of the vertex's first `pairs` pairs. */
static inline Total sum_of_floors(const Scale *scale, int side, uint32_t vertex, uint32_t pairs) {
    unsigned bits = scale->packing.fraction_bits;
    uint32_t within = (uint32_t)min64(pairs, minimum_of(scale->problem, side, vertex));
    return (Total)(floor_of(scale, side, vertex, 0) >> bits) * within +
           (Total)(floor_of(scale, side, vertex, within) >> bits) * (pairs - within);
}

/* It has no floors yet. */
Scale bps_first_scale(const Problem *problem, const Prices *prices);
/* Works out the floors, after any other change. */
bool bps_lay_floors(Scale *scale);
void bps_scale_free(Scale *scale);
/* Settles all of the prices' terms, which are wrong by less than 10^violation_order. The new unit
 * is as fine as can be, but no finer than a `wanted` that is below the old one. False if it would
 * be no finer. */
bool bps_refine_scale(Scale *scale, int violation_order, int wanted);

/* Scales the weights of an online vertex's edges. The cache may be NULL. */
void bps_scale_weights(const Scale *scale, uint32_t online, const uint32_t *neighbours,
                       const double *weights, size_t count, int64_t *scaled, DecimalCache *cache);

static inline int64_t scaled_weight_at(const Scale *scale, uint32_t online, uint32_t offline,
                                       double weight) {
    int64_t scaled;
    bps_scale_weights(scale, online, &offline, &weight, 1, &scaled, NULL);
    return scaled;
}

/* The sign of an edge's exact excess over all the prices' terms. If that is not 0, its magnitude is
 * below 10^order. */
int bps_excess_sign(const Scale *scale, uint32_t online, uint32_t offline, Decimal merit,
                    int *order);

/* Of the first scale, if it is exact. */
static inline double unscaled_weight(const Scale *scale, int64_t scaled) {
    return (double)(scaled >> scale->packing.fraction_bits) / scale->factor + 0.0;
}

#endif
