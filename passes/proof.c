#include "passes/proof.h"

#include "stream/sum.h"

#include <math.h>

double bps_scale_of(int exponent) {
    double power = 1;
    for (uint64_t left = (uint64_t)(exponent < 0 ? -exponent : exponent); left > 0;
         left -= min64(left, MOST_PLACES)) {
        power *= bps_power_of_ten(min64(left, MOST_PLACES));
    }
    return exponent < 0 ? 1 / power : power;
}

OldScale bps_old_scale(const Problem *problem) {
    enum { MOST_SCALE_PLACES = 300 };
    if (problem->source->is_implicit) {
        return (OldScale){.exponent = -MOST_SCALE_PLACES};
    }
    const ValueRange *range = &problem->range;
    double pairs = problem->most_pairs ? (double)problem->pair_limit : 0;
    double largest = fmax(problem->most_pairs ? -range->least : 0, fmax(range->most, 0));
    double steps = fmin(fmax(0x1p61 / (2 * pairs + 3), 10 * 0x1p31), 0x1p48);
    int places = range->places == NO_PLACES ? MOST_SCALE_PLACES : (int)range->places;
    places = (int)lesser(places, most_places_for(largest));
    while (largest * bps_scale_of(places) > steps) {
        places--;
    }
    OldScale scale = {.exponent = -places,
                      .is_exact = largest == 0 ||
                                  (range->places != NO_PLACES && places == (int)range->places)};
    if (problem->most_pairs) {
        int64_t least = nearest_integer(least_merit(problem) * bps_scale_of(places));
        int64_t most = nearest_integer(most_merit(problem) * bps_scale_of(places));
        Total bonus = (Total)problem->pair_limit * (most - least) + greater(-least, 0) + 1;
        /* That release refused a larger one. */
        bool fits = bonus + most <= (Total)1 << 61;
        scale.is_exact &= fits;
        scale.bonus = decimal_of(fits ? (int64_t)bonus : 0, -places);
        scale.least = decimal_of(fits ? (int64_t)bonus + least : 0, -places);
    }
    return scale;
}

enum { BONUS_TENTHS = 30, PENALTY_TENTHS = 20, OLD_CEILING_TENTHS = 12 };

static bool is_single_side(const Problem *problem, int side) {
    const Loads *capacities = &problem->capacities[side];
    uint64_t count = capacities->each ? problem->source->shape.numbers[side] : 1;
    bool is_single = true;
    for (uint64_t vertex = 0; vertex < count; vertex++) {
        is_single &= load_in(*capacities, vertex) <= 1;
    }
    return is_single;
}

/* How many pairs may have to move for one more to be made, or to meet a minimum. */
static uint64_t pairs_moved(const Problem *problem) {
    const Source *source = problem->source;
    return source->is_implicit && !source->has_cutoff &&
                   (is_single_side(problem, ONLINE) || is_single_side(problem, OFFLINE))
               ? 1
               : problem->pair_limit;
}

/* `tenths` / 10 of: those pairs and two more, times the span of the merits, of 0 and of any cost
 * limit. The span is in units of the second digit of the largest magnitude, with both ends rounded
 * outwards. */
static Decimal spans(const Problem *problem, int64_t tenths) {
    double limit = problem->cost_limit.is_set ? break_even(problem) : 0;
    double above = fmax(fmax(most_merit(problem), limit), 0);
    double below = fmax(fmax(-least_merit(problem), -limit), 0);
    if (above == 0 && below == 0) {
        return (Decimal){0};
    }
    const Decimal ends[2] = {bps_shortest_decimal(above), bps_shortest_decimal(below)};
    int exponent = bps_decimal_order(ends[above < below]) - 2;
    int64_t span = 0;
    for (const Decimal *end = ends; end < ends + 2; end++) {
        int gap = exponent - end->exponent;
        int64_t digits = (int64_t)end->digits;
        span += digits == 0           ? 0
                : gap >= WHOLE_POWERS ? 1
                : gap < 0             ? digits * bps_whole_power(-gap)
                                      : (digits - 1) / bps_whole_power(gap) + 1;
    }
    return decimal_of(((int64_t)pairs_moved(problem) + 2) * span * tenths, exponent - 1);
}

Decimal bps_pair_bonus(const Problem *problem) {
    if (problem->cost_limit.is_set) {
        return bps_shortest_decimal(problem->cost_limit.value);
    }
    const OldScale scale = bps_old_scale(problem);
    if (scale.is_exact || !problem->most_pairs) {
        return scale.bonus;
    }
    const Decimal bonus = spans(problem, BONUS_TENTHS);
    return bonus.digits ? bonus : decimal_of(1, 0);
}

/* Some assignment has both the least shortfall and the most pairs (Mendelsohn and Dulmage, 1958).
 * So the penalty need not outweigh the bonus, and without weights any will do. */
Decimal bps_shortfall_penalty(const Problem *problem) {
    const Decimal penalty = spans(problem, PENALTY_TENTHS);
    return problem->has_weights && bps_decimal_value(&penalty) >= 1e-280 && problem->has_minimums
               ? penalty
               : decimal_of(problem->has_minimums, 0);
}

Decimal bps_old_price_ceiling(const Problem *problem) {
    return spans(problem, OLD_CEILING_TENTHS);
}

double bps_loose_weight_bound(const Problem *problem, uint64_t pair_bound, uint64_t pairs) {
    Sum best = {0};
    Sum sum = {0};
    sum_add_decimal(&best, bps_shortest_decimal(most_merit(problem)));
    bps_sum_add_times(&sum, &best, (int64_t)(most_merit(problem) > 0 ? pair_bound : pairs));
    return merit_of(problem, bps_sum_value(&sum)) + 0.0;
}

/* The lower median, a byte of its bits at a time, so that the pairs need not move. */
static double median_magnitude(const KeyedValue *pairs, uint64_t count, uint64_t skipped) {
    uint64_t median = 0;
    uint64_t rank = count ? skipped + (count - skipped - 1) / 2 : 0;
    for (int shift = 56; count > 0 && shift >= 0; shift -= 8) {
        uint64_t counts[256] = {0};
        for (uint64_t at = 0; at < count; at++) {
            uint64_t bits = pairs[at].value << 1 >> 1 >> shift;
            counts[bits & 0xff] += bits >> 8 == median;
        }
        uint64_t byte = 0;
        for (; rank >= counts[byte]; byte++) {
            rank -= counts[byte];
        }
        median = median << 8 | byte;
    }
    return value_of(median);
}

/* No read can show that points need no rounding at all, so something must be negligible. If every
 * pair weighs 0, either no assignment can beat that, or a limit sets the scale, or nothing does. */
static double usual_among_points(const Problem *problem, const KeyedValue *pairs, uint64_t count) {
    uint64_t zeros = 0;
    for (uint64_t at = 0; at < count; at++) {
        zeros += value_of(pairs[at].value) == 0;
    }
    double largest = fmax(problem->range.most, -problem->range.least);
    double usual =
        zeros < count ? median_magnitude(pairs, count, zeros)
        : problem->most_pairs && most_merit(problem) <= 0
            ? largest
            : fmax(problem->cost_limit.is_set ? problem->cost_limit.value : 0, largest * 1e-30);
    return fmax(usual, 1e-250);
}

double bps_negligible_rounding(const Problem *problem, const KeyedValue *pairs, uint64_t count,
                               double modest) {
    if (problem->source->is_implicit) {
        return usual_among_points(problem, pairs, count) * 1e-6 * (double)max64(count, 1);
    }
    double usual = fmin(median_magnitude(pairs, count, 0), modest > 0 ? modest : INFINITY);
    return fmin(usual * 1e-6 * (double)count, 0x1p1023);
}

double bps_units_missed(const Problem *problem) {
    return 0.7 * (double)(problem->pair_limit + problem->rooms[ONLINE]);
}
