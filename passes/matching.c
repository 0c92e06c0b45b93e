#include "passes/matching.h"

#include "base/memory.h"
#include "passes/proof.h"

#include <math.h>

void bps_forget_shortages(Matching *matching) {
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_free(matching->shortages[side].members[ONLINE]);
        bps_free(matching->shortages[side].members[OFFLINE]);
        matching->shortages[side] = (Shortage){0};
    }
    matching->explains_shortfall = false;
}

void bps_matching_free(Matching *matching) {
    bps_free(matching->partners);
    bps_free(matching->pairs);
    bps_prices_free(&matching->prices);
    bps_forget_shortages(matching);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_free(matching->cover[side]);
        bps_free(matching->reached[ONLINE][side]);
        bps_free(matching->reached[OFFLINE][side]);
        bps_free(matching->linked[side]);
    }
    *matching = (Matching){0};
}

/* k passes match at least F(2k) / F(2k + 1) of the maximum. The ratio rises with k, so that of 22
 * passes, the last whose product fits 64 bits, holds for all later ones. */
uint64_t bps_bound_by_ratio(uint64_t size, unsigned passes) {
    uint64_t even = 1;
    uint64_t odd = 2;
    for (unsigned pass = 1; pass < min64(passes, 22); pass++) {
        even += odd;
        odd += even;
    }
    return (uint64_t)((Total)size * odd / even);
}

bool bps_finish_pass(Source *source, Matching *matching, uint64_t size, unsigned advice_passes) {
    uint64_t smaller_side = min64(source->shape.linked[ONLINE], source->shape.linked[OFFLINE]);
    if (size > smaller_side) {
        return BPS_BAD_INPUT(
            source->context,
            "the graph has more vertices with an edge than its totals say; pack it again");
    }
    matching->size = size;
    matching->pass_sizes[matching->passes++] = size;
    matching->upper_bound = min64(smaller_side, bps_bound_by_ratio(size, advice_passes));
    return true;
}

void bps_report_weight(const Source *source, const Matching *matching) {
    const Context *context = source->context;
    if (context->on_weight) {
        context->on_weight(context->weight_user, source->reads, matching->size, matching->weight,
                           matching->weight_bound);
    }
}

/* The weight and its bound are sums of doubles, so that a huge term may hide a whole pair. */
static void judge_weight(const Problem *problem, double lightest, Matching *matching) {
    uint64_t places = problem->range.places;
    double scale = places == NO_PLACES ? INFINITY : bps_power_of_ten(places);
    /* Every total of short decimals is one, so a bound may be rounded down to one. */
    if (matching->weight_bound * scale < 0x1p43) {
        matching->weight = round(matching->weight * scale) / scale;
        matching->weight_bound = floor(matching->weight_bound * scale + 0x1p-8) / scale;
    }
    double bound = matching->weight_bound = fmax(matching->weight_bound, matching->weight);
    if (bound == 0 || bound * scale < 0x1p50) {
        matching->is_optimal = bound == matching->weight;
        return;
    }
    double error = bound * 0x1p-41;
    matching->is_optimal = bound - matching->weight <= error / 2 &&
                           error < lightest * fmin(1e-6 * (double)matching->size, 1);
    matching->rounding = matching->is_optimal ? error : 0;
}

void bps_finish_weighted_pass(const Problem *problem, double lightest, Matching *matching) {
    matching->upper_bound = problem->pair_limit;
    if (problem->minimize) { /* greedy, whose pairs are maximal */
        matching->upper_bound = min64(problem->pair_limit, bps_bound_by_ratio(matching->size, 1));
        matching->weight_bound =
            bps_loose_weight_bound(problem, matching->upper_bound, matching->size);
    } else {
        judge_weight(problem, lightest, matching);
    }
    matching->pass_sizes[matching->passes++] = matching->size;
    bps_report_round(problem->source->context, problem->source->reads, matching->size,
                     matching->upper_bound);
    bps_report_weight(problem->source, matching);
}

void bps_clear_cover(Matching *matching, const uint64_t numbers[2]) {
    for (int side = ONLINE; side <= OFFLINE; side++) {
        memset(matching->cover[side], 0, bitset_bytes(numbers[side]));
    }
}

bpstream_part bps_part_of(const Matching *matching, int side, uint64_t vertex) {
    if (matching->explains_shortfall) {
        return bitset_has(matching->shortages[side].members[side], vertex)    ? BPSTREAM_NEEDY
               : bitset_has(matching->shortages[!side].members[side], vertex) ? BPSTREAM_SCARCE
                                                                              : BPSTREAM_NO_PART;
    }
    if (!matching->reached[side][side] || !bitset_has(matching->linked[side], vertex)) {
        return BPSTREAM_NO_PART;
    }
    if (bitset_has(matching->reached[side][side], vertex)) {
        return BPSTREAM_SURPLUS;
    }
    return bitset_has(matching->reached[!side][side], vertex) ? BPSTREAM_SCARCE : BPSTREAM_BALANCED;
}
