/* Turns weights into the whole numbers that the solver works in.
 *
 * The first grid is as fine as 64-bit prices allow. Where that is too coarse, as beside a huge
 * value, the solver settles its prices and goes on with a finer one. An edge is then worth its
 * exact excess over the settled prices, and a price may fall by as much as is settled. Only
 * excesses near 0 still matter, so the others are cut off (Tardos, 1985), and the new grid need
 * span no more than the last one's rounding. */
#ifndef BPS_PASSES_WEIGHTED_SCALING_SCALE_H
#define BPS_PASSES_WEIGHTED_SCALING_SCALE_H

#include "passes/prices.h"
#include "passes/weighted/kernel/network.h"

/* In ticks: the worth of an edge that must not be used. Its gain is below UNUSABLE / 2. */
#define UNUSABLE (-4 * MOST_TICKS)

typedef struct {
    const Problem *problem;
    const Prices *prices;
    size_t settled; /* of their terms; 0 on the first grid */
    Packing packing;
    int exponent;  /* a unit is 10^exponent */
    bool is_exact; /* known to round no weight */
    Decimal pair_bonus;
    Decimal shortfall_penalty;
    /* The rest is in units. */
    double scale;    /* in a weight of 1, on the first grid; negative for costs */
    int64_t bonus;   /* the first grid leaves it out of the worths, and lowers the online floors */
    double offset;   /* what that lacks of the pair bonus, which goes into the worths */
    int64_t penalty; /* by which the first grid lowers the floors within a minimum */
    int64_t least;   /* of a worth */
    int64_t most;
    int64_t leeway; /* faults as small as this are let be */
    int64_t fault;  /* on a finer grid: the most by which the settled prices are wrong */
} Grid;

Grid bps_lay_grid(const Problem *problem, const Prices *prices);
/* Settles all of the prices' terms, which are wrong by less than 10^fault_order. The new unit is as
 * fine as can be, but no finer than a `wanted` that is below the old one. False if it would be no
 * finer. */
bool bps_refine_grid(Grid *grid, int fault_order, int wanted);

/* In ticks, of an online vertex's edges. The cache may be NULL. */
void bps_find_worths(const Grid *grid, uint32_t online, const uint32_t *neighbours,
                     const double *weights, size_t count, int64_t *worths, DecimalCache *cache);

static inline int64_t worth_at(const Grid *grid, uint32_t online, uint32_t offline, double weight) {
    int64_t worth;
    bps_find_worths(grid, online, &offline, &weight, 1, &worth, NULL);
    return worth;
}

/* Gives the network the grid's floors. */
bool bps_lay_floors(const Grid *grid, Network *network);

/* The sign of an edge's exact excess over all the prices' terms. If that is not 0, its magnitude is
 * below 10^order. */
int bps_excess_sign(const Grid *grid, uint32_t online, uint32_t offline, Decimal merit, int *order);

/* Of the first grid, if it is exact. */
static inline double weight_of_worth(const Grid *grid, int64_t worth) {
    return (double)(worth >> grid->packing.tick_bits) / grid->scale + 0.0;
}

#endif
