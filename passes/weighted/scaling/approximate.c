#include "passes/weighted/scaling/approximate.h"

#include "base/memory.h"
#include "passes/proof.h"

double bps_settled_part(const Approximation *approximation, int side, uint32_t vertex) {
    const Scale *scale = approximation->scale;
    if (!scale->settled) {
        return side == ONLINE ? -scale->offset / fabs(scale->factor) : 0;
    }
    uint64_t place = vertex + (side == OFFLINE ? scale->problem->source->shape.numbers[ONLINE] : 0);
    Sum sum;
    sum_clear(&sum);
    for (const PriceTerm *term = scale->prices->terms; term < scale->prices->terms + scale->settled;
         term++) {
        int64_t shared =
            approximation->reference == UINT64_MAX ? 0 : term->units[approximation->reference];
        bps_sum_add(&sum, term->units[place] + (side == ONLINE ? shared : -shared), term->exponent);
    }
    if (side == ONLINE) {
        bps_sum_add(&sum, -signed_digits(scale->pair_bonus), scale->pair_bonus.exponent);
    }
    return bps_sum_value(&sum);
}

/* The reference is the median of a sample. */
Approximation bps_approximation(const Scale *scale, const int64_t *offline_prices) {
    enum { SAMPLE = 31 };
    const uint64_t *numbers = numbers_of(scale);
    Approximation approximation = {
        scale, bps_scale_of(scale->exponent),
        bps_scale_of(scale->exponent) / (double)scaled_unit(scale->packing), UINT64_MAX, 0};
    double prices[SAMPLE];
    uint32_t vertices[SAMPLE];
    size_t count = 0;
    for (uint64_t vertex = 0; vertex < numbers[OFFLINE]; vertex += numbers[OFFLINE] / SAMPLE + 1) {
        if (capacity_of(scale->problem, OFFLINE, vertex) == 0) {
            continue;
        }
        double price = approximate_price(
            &approximation, OFFLINE, bps_settled_part(&approximation, OFFLINE, (uint32_t)vertex),
            offline_prices[vertex]);
        size_t at = count++;
        for (; at > 0 && prices[at - 1] > price; at--) {
            prices[at] = prices[at - 1];
            vertices[at] = vertices[at - 1];
        }
        prices[at] = price;
        vertices[at] = (uint32_t)vertex;
    }
    if (count > 0) {
        approximation.reference = numbers[ONLINE] + vertices[count / 2];
        approximation.shift = offline_prices[vertices[count / 2]];
    }
    return approximation;
}

double *bps_approximate_prices(const Approximation *approximation, int side,
                               const int64_t *scaled) {
    const Problem *problem = approximation->scale->problem;
    uint64_t count = problem->source->shape.numbers[side];
    double *prices = bps_allocate(problem->source->context, count, sizeof *prices);
    for (uint32_t vertex = 0; prices && vertex < count; vertex++) {
        prices[vertex] =
            capacity_of(problem, side, vertex) == 0
                ? INFINITY
                : approximate_price(approximation, side,
                                    bps_settled_part(approximation, side, vertex), scaled[vertex]);
    }
    return prices;
}
