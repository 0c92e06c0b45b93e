#include "passes/weighted/pricing/approximate.h"

#include "base/memory.h"
#include "passes/proof.h"

double bps_settled_part(const RoughScale *scale, int side, uint32_t vertex) {
    const Grid *grid = scale->grid;
    if (!grid->settled) {
        return side == ONLINE ? -grid->offset / fabs(grid->scale) : 0;
    }
    uint64_t place = vertex + (side == OFFLINE ? grid->problem->source->shape.numbers[ONLINE] : 0);
    Sum sum;
    sum_clear(&sum);
    for (const PriceTerm *term = grid->prices->terms; term < grid->prices->terms + grid->settled;
         term++) {
        int64_t shared = scale->reference == UINT64_MAX ? 0 : term->units[scale->reference];
        bps_sum_add(&sum, term->units[place] + (side == ONLINE ? shared : -shared), term->exponent);
    }
    if (side == ONLINE) {
        bps_sum_add(&sum, -signed_digits(grid->pair_bonus), grid->pair_bonus.exponent);
    }
    return bps_sum_value(&sum);
}

/* The reference is the median of a sample. */
RoughScale bps_rough_scale(const Grid *grid, const Network *network) {
    enum { SAMPLE = 31 };
    const Side *side = &network->sides[OFFLINE];
    RoughScale scale = {grid, bps_scale_of(grid->exponent),
                        bps_scale_of(grid->exponent) / (double)ticks_a_unit(grid->packing),
                        UINT64_MAX, 0};
    double prices[SAMPLE];
    uint32_t vertices[SAMPLE];
    size_t count = 0;
    for (uint64_t vertex = 0; vertex < side->count; vertex += side->count / SAMPLE + 1) {
        if (capacity_at(side, (uint32_t)vertex) == 0) {
            continue;
        }
        double price =
            rough_price_of(&scale, OFFLINE, bps_settled_part(&scale, OFFLINE, (uint32_t)vertex),
                           side->prices[vertex]);
        size_t at = count++;
        for (; at > 0 && prices[at - 1] > price; at--) {
            prices[at] = prices[at - 1];
            vertices[at] = vertices[at - 1];
        }
        prices[at] = price;
        vertices[at] = (uint32_t)vertex;
    }
    if (count > 0) {
        scale.reference = (uint64_t)network->sides[ONLINE].count + vertices[count / 2];
        scale.ticks = side->prices[vertices[count / 2]];
    }
    return scale;
}

double *bps_rough_prices(const RoughScale *scale, const Network *network, int side) {
    const Side *own = &network->sides[side];
    double *prices = bps_allocate(network->context, own->count, sizeof *prices);
    for (uint32_t vertex = 0; prices && vertex < own->count; vertex++) {
        prices[vertex] = capacity_at(own, vertex) == 0
                             ? INFINITY
                             : rough_price_of(scale, side, bps_settled_part(scale, side, vertex),
                                              own->prices[vertex]);
    }
    return prices;
}
