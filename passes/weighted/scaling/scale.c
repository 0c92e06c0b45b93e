#include "passes/weighted/scaling/scale.h"

#include "base/memory.h"
#include "passes/proof.h"

#include <math.h>

/* These follow from the precision of doubles and the width of a price, and are not for tuning. */
enum {
    LEAST_END_BITS = 14, /* weights then stay within 2^48, where scaling a double is nearly exact */
    LEAST_SEARCHED_END_BITS = 17, /* and a tree's doubles can tell ties from violations */
    LEAST_FRACTION_BITS = 5,
    MOST_SCALE_PLACES = 300,
    HUGE_DIGITS = 30
};

/* Beyond any scaled weight, and with room to add to it. */
#define HUGE_UNITS ((Total)1 << 110)

static Total shifted(Total units, int digits) {
    if (units == 0 || digits == 0) {
        return units;
    }
    int half = digits / 2;
    if (digits > HUGE_DIGITS || fabs((double)units) * bps_scale_of(digits) > 1e30) {
        return units < 0 ? -HUGE_UNITS : HUGE_UNITS;
    }
    return units * bps_whole_power(half) * bps_whole_power(digits - half);
}

/* Takes the nearest number of units out of the decimal, and leaves the rest. */
static Total take_units(Decimal *rest, int exponent) {
    int gap = rest->exponent - exponent;
    int64_t digits = signed_digits(*rest);
    if (digits == 0 || gap <= -WHOLE_POWERS) {
        return 0;
    }
    if (gap >= 0) {
        rest->digits = 0;
        return shifted(digits, gap);
    }
    int64_t power = bps_whole_power(-gap);
    int64_t units = (digits + (digits < 0 ? -power : power) / 2) / power;
    *rest = decimal_of(digits - units * power, rest->exponent);
    return units;
}

static bool is_huge(Total units) {
    return units > HUGE_UNITS / 2 || units < -HUGE_UNITS / 2;
}

/* The two decimals less the first `terms` of two vertices' prices, in units of 10^exponent, by
 * Horner's rule. The decimals keep what is rounded off. The second vertex may be UINT64_MAX for
 * none. */
static Total excess_of(const Prices *prices, size_t terms, const uint64_t vertices[2],
                       Decimal rests[2], int exponent) {
    Total excess = 0;
    for (size_t at = 0; at <= terms && !is_huge(excess); at++) {
        int unit = at < terms ? prices->terms[at].exponent : exponent;
        excess = at ? shifted(excess, prices->terms[at - 1].exponent - unit) : 0;
        if (!is_huge(excess)) {
            excess += take_units(&rests[0], unit) + take_units(&rests[1], unit);
        }
        if (at < terms) {
            const int64_t *units = prices->terms[at].units;
            excess -=
                (Total)units[vertices[0]] + (vertices[1] == UINT64_MAX ? 0 : units[vertices[1]]);
        }
    }
    return excess;
}

static double most_units(Packing packing) {
    return (double)used_bit(packing) / 2 * (1 - 0x1p-20);
}

/* If a scaled unit is more than a path has edges, an epsilon of 1 is exact. */
static void choose_fraction_bits(Scale *scale, int64_t span) {
    scale->packing.fraction_bits = (unsigned)min64(highest_bit((uint64_t)(MOST_SCALED / span) | 1),
                                                   scale->packing.end_bits + 1);
}

static double least_useful(const Problem *problem) {
    return fmax(least_merit(problem), useless_merit(problem));
}

static double most_useful(const Problem *problem) {
    return fmax(most_merit(problem), least_useful(problem));
}

static double largest_useful(const Problem *problem) {
    return fmax(-least_useful(problem), most_useful(problem));
}

/* How far apart two prices can be, beside the scaled weights. */
static Total price_span(Total bonus, Total penalty) {
    return (bonus < 0 ? -bonus : bonus) + 2 * penalty;
}

static bool fits_first_scale(const Scale *scale, int exponent) {
    double largest = largest_useful(scale->problem);
    Decimal bonus = scale->pair_bonus;
    Decimal penalty = scale->shortfall_penalty;
    return largest * bps_scale_of(-exponent) <= most_units(scale->packing) &&
           price_span(take_units(&bonus, exponent), take_units(&penalty, exponent)) <
               (MOST_SCALED >> LEAST_FRACTION_BITS) - (1LL << 49);
}

Scale bps_first_scale(const Problem *problem, const Prices *prices) {
    const uint64_t *numbers = problem->source->shape.numbers;
    unsigned end_bits = bit_length(max64(max64(numbers[ONLINE], numbers[OFFLINE]), 1) - 1);
    bool is_decimal = problem->range.places != NO_PLACES;
    Scale scale = {
        .problem = problem,
        .prices = prices,
        .packing = {(unsigned)max64(end_bits, problem->source->is_implicit ? LEAST_SEARCHED_END_BITS
                                                                           : LEAST_END_BITS),
                    0},
        .exponent = is_decimal ? -(int)problem->range.places : -MOST_SCALE_PLACES,
        .is_exact = is_decimal || (useless_merit(problem) == 0 && most_merit(problem) <= 0),
        .pair_bonus = bps_pair_bonus(problem),
        .shortfall_penalty = bps_shortfall_penalty(problem)};
    int finest = -most_places_for(largest_useful(problem));
    for (; scale.exponent < finest || !fits_first_scale(&scale, scale.exponent); scale.exponent++) {
        scale.is_exact = false;
    }
    double factor = bps_scale_of(-scale.exponent);
    Decimal bonus = scale.pair_bonus;
    Decimal penalty = scale.shortfall_penalty;
    scale.factor = merit_of(problem, factor);
    scale.bonus = (int64_t)take_units(&bonus, scale.exponent);
    scale.offset = problem->cost_limit.is_set ? bps_decimal_value(&bonus) * factor : 0;
    scale.penalty = (int64_t)take_units(&penalty, scale.exponent);
    scale.least = nearest_integer(least_useful(problem) * factor + scale.offset);
    scale.most = nearest_integer(most_useful(problem) * factor + scale.offset);
    choose_fraction_bits(&scale, (int64_t)price_span(scale.bonus, scale.penalty) +
                                     greater(-scale.least, scale.most) + 1);
    return scale;
}

/* An alternating path has at most twice the pairs and one edges. If all are wrong by the violation,
 * they still cannot make up for a price that may fall this far, or for an edge that weighs this
 * much. */
static int64_t violations_to_a_clamp(const Problem *problem) {
    return 2 * (int64_t)problem->pair_limit + 2;
}

bool bps_refine_scale(Scale *scale, int violation_order, int wanted) {
    int64_t violations = violations_to_a_clamp(scale->problem);
    int digits = 0;
    while ((double)(2 * violations) * bps_scale_of(digits + 1) <= most_units(scale->packing) &&
           (wanted >= scale->exponent || violation_order - digits > wanted)) {
        digits++;
    }
    if (violation_order - digits >= scale->exponent) {
        return false;
    }
    scale->settled = scale->prices->count;
    scale->exponent = violation_order - digits;
    scale->bonus = scale->penalty = scale->leeway = 0;
    scale->violation = bps_whole_power(digits);
    scale->most = violations * scale->violation;
    scale->least = -2 * scale->most;
    choose_fraction_bits(scale, 4 * scale->most);
    return true;
}

static void scale_finely(const Scale *scale, uint32_t online, const uint32_t *neighbours,
                         const double *weights, size_t count, int64_t *scaled,
                         DecimalCache *cache) {
    const Problem *problem = scale->problem;
    for (size_t at = 0; at < count; at++) {
        const uint64_t ends[2] = {online, problem->source->shape.numbers[ONLINE] + neighbours[at]};
        double merit = merit_of(problem, weights[at]);
        Decimal rests[2] = {cache ? bps_cached_decimal(cache, merit) : bps_shortest_decimal(merit),
                            scale->pair_bonus};
        Total excess = excess_of(scale->prices, scale->settled, ends, rests, scale->exponent);
        scaled[at] = excess < scale->least || merit <= useless_merit(problem)
                         ? UNUSABLE
                         : (excess < scale->most ? (int64_t)excess : scale->most) *
                               scaled_unit(scale->packing);
    }
}

void bps_scale_weights(const Scale *scale, uint32_t online, const uint32_t *neighbours,
                       const double *weights, size_t count, int64_t *scaled, DecimalCache *cache) {
    if (scale->settled) {
        scale_finely(scale, online, neighbours, weights, count, scaled, cache);
        return;
    }
    double factor = scale->factor;
    unsigned fraction_bits = scale->packing.fraction_bits;
    double offset = scale->offset;
    double sign = merit_of(scale->problem, 1);
    double useless = useless_merit(scale->problem);
    /* In bits alone, so that compilers make vector code of it. */
    for (size_t at = 0; at < count; at++) {
        double merit = weights[at] * factor + offset;
        uint64_t bits = (bits_of(merit + 0x1.8p52) - bits_of(0x1.8p52)) << fraction_bits;
        uint64_t is_useless = (bits_of(useless - sign * weights[at]) >> 63) - 1;
        scaled[at] = (int64_t)((bits & ~is_useless) | ((uint64_t)UNUSABLE & is_useless));
    }
}

/* `vertex` counts the online ones first. */
static int64_t finer_floor(const Scale *scale, uint64_t vertex, Decimal penalty) {
    penalty.is_negative = true;
    Total units = excess_of(scale->prices, scale->settled, (uint64_t[]){vertex, UINT64_MAX},
                            (Decimal[2]){penalty}, scale->exponent);
    units = units < -scale->most ? -scale->most : units > scale->most ? scale->most : units;
    return (int64_t)units * scaled_unit(scale->packing);
}

static bool lay_floors_of_side(Scale *scale, int side, int kind) {
    const Problem *problem = scale->problem;
    const uint64_t *numbers = numbers_of(scale);
    Floors *floors = &scale->floors[side][kind];
    floors->all =
        -((side == ONLINE ? scale->bonus : 0) + (kind == WITHIN_MINIMUM ? scale->penalty : 0)) *
        scaled_unit(scale->packing);
    if (!scale->settled ||
        (kind == WITHIN_MINIMUM && !may_be_above_zero(problem->minimums[side]))) {
        return true;
    }
    if (!floors->each && !BPS_ALLOCATE(problem->source->context, floors->each, numbers[side])) {
        return false;
    }
    uint64_t first = side == OFFLINE ? numbers[ONLINE] : 0;
    for (uint32_t vertex = 0; vertex < numbers[side]; vertex++) {
        floors->each[vertex] =
            finer_floor(scale, first + vertex,
                        kind == WITHIN_MINIMUM ? scale->shortfall_penalty : (Decimal){0});
    }
    return true;
}

bool bps_lay_floors(Scale *scale) {
    return lay_floors_of_side(scale, ONLINE, BEYOND_MINIMUM) &&
           lay_floors_of_side(scale, ONLINE, WITHIN_MINIMUM) &&
           lay_floors_of_side(scale, OFFLINE, BEYOND_MINIMUM) &&
           lay_floors_of_side(scale, OFFLINE, WITHIN_MINIMUM);
}

void bps_scale_free(Scale *scale) {
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_free(scale->floors[side][BEYOND_MINIMUM].each);
        bps_free(scale->floors[side][WITHIN_MINIMUM].each);
    }
}

int bps_excess_sign(const Scale *scale, uint32_t online, uint32_t offline, Decimal merit,
                    int *order) {
    const uint64_t ends[2] = {online, scale->problem->source->shape.numbers[ONLINE] + offline};
    Decimal rests[2] = {merit, scale->pair_bonus};
    Total excess = excess_of(scale->prices, scale->prices->count, ends, rests, scale->exponent);
    if (rests[1].digits != 0 && excess >= -1 && excess <= 1) {
        /* Only a cost limit, a bonus on the weights' own scale, or one near the least double has
         * such digits. */
        Sum sum = {0};
        bps_sum_add(&sum, (int64_t)excess, scale->exponent);
        sum_add_decimal(&sum, rests[0]);
        sum_add_decimal(&sum, rests[1]);
        *order = scale->exponent + (excess != 0 || rests[0].digits != 0);
        return bps_sum_sign(&sum);
    }
    if (excess == 0) {
        *order = bps_decimal_order(rests[0]);
        return rests[0].digits == 0 ? 0 : rests[0].is_negative ? -1 : 1;
    }
    Total size = (excess < 0 ? -excess : excess) + 1;
    *order = bps_decimal_order(
        decimal_of(size < INT64_MAX ? (int64_t)size : INT64_MAX, scale->exponent));
    return excess < 0 ? -1 : 1;
}
