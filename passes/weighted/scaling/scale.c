#include "passes/weighted/scaling/scale.h"

#include "base/memory.h"
#include "passes/proof.h"

#include <math.h>

enum {
    LEAST_END_BITS = 14, /* worths then stay within 2^48, where scaling a double is nearly exact */
    LEAST_SEARCHED_END_BITS = 17, /* and a tree's doubles can tell ties from faults */
    LEAST_TICK_BITS = 5,
    MOST_GRID_PLACES = 300,
    HUGE_DIGITS = 30
};

/* Beyond any worth, and with room to add to it. */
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

static double most_worth(Packing packing) {
    return (double)used_bit(packing) / 2 * (1 - 0x1p-20);
}

/* With more ticks to a unit than a path has edges, a step of one tick is exact. */
static void choose_ticks(Grid *grid, int64_t most_units) {
    grid->packing.tick_bits = (unsigned)min64(highest_bit((uint64_t)(MOST_TICKS / most_units) | 1),
                                              grid->packing.end_bits + 1);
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

/* How far apart two prices can be, beside the worths. */
static Total price_span(Total bonus, Total penalty) {
    return (bonus < 0 ? -bonus : bonus) + 2 * penalty;
}

static bool fits_first_grid(const Grid *grid, int exponent) {
    double largest = largest_useful(grid->problem);
    Decimal bonus = grid->pair_bonus;
    Decimal penalty = grid->shortfall_penalty;
    return largest * bps_scale_of(-exponent) <= most_worth(grid->packing) &&
           price_span(take_units(&bonus, exponent), take_units(&penalty, exponent)) <
               (MOST_TICKS >> LEAST_TICK_BITS) - (1LL << 49);
}

Grid bps_lay_grid(const Problem *problem, const Prices *prices) {
    const uint64_t *numbers = problem->source->shape.numbers;
    unsigned end_bits = bit_length(max64(max64(numbers[ONLINE], numbers[OFFLINE]), 1) - 1);
    bool is_decimal = problem->range.places != NO_PLACES;
    Grid grid = {
        .problem = problem,
        .prices = prices,
        .packing = {(unsigned)max64(end_bits, problem->source->is_implicit ? LEAST_SEARCHED_END_BITS
                                                                           : LEAST_END_BITS),
                    0},
        .exponent = is_decimal ? -(int)problem->range.places : -MOST_GRID_PLACES,
        .is_exact = is_decimal || (useless_merit(problem) == 0 && most_merit(problem) <= 0),
        .pair_bonus = bps_pair_bonus(problem),
        .shortfall_penalty = bps_shortfall_penalty(problem)};
    int finest = -most_places_for(largest_useful(problem));
    for (; grid.exponent < finest || !fits_first_grid(&grid, grid.exponent); grid.exponent++) {
        grid.is_exact = false;
    }
    double scale = bps_scale_of(-grid.exponent);
    Decimal bonus = grid.pair_bonus;
    Decimal penalty = grid.shortfall_penalty;
    grid.scale = merit_of(problem, scale);
    grid.bonus = (int64_t)take_units(&bonus, grid.exponent);
    grid.offset = problem->cost_limit.is_set ? bps_decimal_value(&bonus) * scale : 0;
    grid.penalty = (int64_t)take_units(&penalty, grid.exponent);
    grid.least = nearest_integer(least_useful(problem) * scale + grid.offset);
    grid.most = nearest_integer(most_useful(problem) * scale + grid.offset);
    choose_ticks(&grid, (int64_t)price_span(grid.bonus, grid.penalty) +
                            greater(-grid.least, grid.most) + 1);
    return grid;
}

/* An alternating path has at most twice the pairs and one edges. If all are wrong by the fault,
 * they still cannot make up for a price that may fall this far, or for an edge that is worth this
 * much. */
static int64_t faults_in_a_cut(const Problem *problem) {
    return 2 * (int64_t)problem->pair_limit + 2;
}

bool bps_refine_grid(Grid *grid, int fault_order, int wanted) {
    int64_t faults = faults_in_a_cut(grid->problem);
    int digits = 0;
    while ((double)(2 * faults) * bps_scale_of(digits + 1) <= most_worth(grid->packing) &&
           (wanted >= grid->exponent || fault_order - digits > wanted)) {
        digits++;
    }
    if (fault_order - digits >= grid->exponent) {
        return false;
    }
    grid->settled = grid->prices->count;
    grid->exponent = fault_order - digits;
    grid->bonus = grid->penalty = grid->leeway = 0;
    grid->fault = bps_whole_power(digits);
    grid->most = faults * grid->fault;
    grid->least = -2 * grid->most;
    choose_ticks(grid, 4 * grid->most);
    return true;
}

static void find_finer_worths(const Grid *grid, uint32_t online, const uint32_t *neighbours,
                              const double *weights, size_t count, int64_t *worths,
                              DecimalCache *cache) {
    const Problem *problem = grid->problem;
    for (size_t at = 0; at < count; at++) {
        const uint64_t ends[2] = {online, problem->source->shape.numbers[ONLINE] + neighbours[at]};
        double merit = merit_of(problem, weights[at]);
        Decimal rests[2] = {cache ? bps_cached_decimal(cache, merit) : bps_shortest_decimal(merit),
                            grid->pair_bonus};
        Total excess = excess_of(grid->prices, grid->settled, ends, rests, grid->exponent);
        worths[at] = excess < grid->least || merit <= useless_merit(problem)
                         ? UNUSABLE
                         : (excess < grid->most ? (int64_t)excess : grid->most) *
                               ticks_a_unit(grid->packing);
    }
}

void bps_find_worths(const Grid *grid, uint32_t online, const uint32_t *neighbours,
                     const double *weights, size_t count, int64_t *worths, DecimalCache *cache) {
    if (grid->settled) {
        find_finer_worths(grid, online, neighbours, weights, count, worths, cache);
        return;
    }
    double scale = grid->scale;
    unsigned tick_bits = grid->packing.tick_bits;
    double offset = grid->offset;
    double sign = merit_of(grid->problem, 1);
    double useless = useless_merit(grid->problem);
    /* In bits alone, so that compilers make vector code of it. */
    for (size_t at = 0; at < count; at++) {
        double merit = weights[at] * scale + offset;
        uint64_t worth = (bits_of(merit + 0x1.8p52) - bits_of(0x1.8p52)) << tick_bits;
        uint64_t is_useless = (bits_of(useless - sign * weights[at]) >> 63) - 1;
        worths[at] = (int64_t)((worth & ~is_useless) | ((uint64_t)UNUSABLE & is_useless));
    }
}

/* In ticks. `vertex` counts the online ones first. */
static int64_t finer_floor(const Grid *grid, uint64_t vertex, Decimal penalty) {
    penalty.is_negative = true;
    Total units = excess_of(grid->prices, grid->settled, (uint64_t[]){vertex, UINT64_MAX},
                            (Decimal[2]){penalty}, grid->exponent);
    units = units < -grid->most ? -grid->most : units > grid->most ? grid->most : units;
    return (int64_t)units * ticks_a_unit(grid->packing);
}

static bool lay_floors_of_side(const Grid *grid, Network *network, int which, int kind) {
    Side *side = &network->sides[which];
    Floors *floors = &side->floors[kind];
    floors->all =
        -((which == ONLINE ? grid->bonus : 0) + (kind == WITHIN_MINIMUM ? grid->penalty : 0)) *
        ticks_a_unit(grid->packing);
    if (!grid->settled || (kind == WITHIN_MINIMUM && !has_minimums(side))) {
        return true;
    }
    if (!floors->each && !BPS_ALLOCATE(network->context, floors->each, side->count)) {
        return false;
    }
    uint64_t first = which == OFFLINE ? network->sides[ONLINE].count : 0;
    for (uint32_t vertex = 0; vertex < side->count; vertex++) {
        floors->each[vertex] = finer_floor(
            grid, first + vertex, kind == WITHIN_MINIMUM ? grid->shortfall_penalty : (Decimal){0});
    }
    return true;
}

bool bps_lay_floors(const Grid *grid, Network *network) {
    return lay_floors_of_side(grid, network, ONLINE, BEYOND_MINIMUM) &&
           lay_floors_of_side(grid, network, ONLINE, WITHIN_MINIMUM) &&
           lay_floors_of_side(grid, network, OFFLINE, BEYOND_MINIMUM) &&
           lay_floors_of_side(grid, network, OFFLINE, WITHIN_MINIMUM);
}

int bps_excess_sign(const Grid *grid, uint32_t online, uint32_t offline, Decimal merit,
                    int *order) {
    const uint64_t ends[2] = {online, grid->problem->source->shape.numbers[ONLINE] + offline};
    Decimal rests[2] = {merit, grid->pair_bonus};
    Total excess = excess_of(grid->prices, grid->prices->count, ends, rests, grid->exponent);
    if (rests[1].digits != 0 && excess >= -1 && excess <= 1) {
        /* Only a cost limit, a bonus on the weights' own grid, or one near the least double has
         * such digits. */
        Sum sum = {0};
        bps_sum_add(&sum, (int64_t)excess, grid->exponent);
        sum_add_decimal(&sum, rests[0]);
        sum_add_decimal(&sum, rests[1]);
        *order = grid->exponent + (excess != 0 || rests[0].digits != 0);
        return bps_sum_sign(&sum);
    }
    if (excess == 0) {
        *order = bps_decimal_order(rests[0]);
        return rests[0].digits == 0 ? 0 : rests[0].is_negative ? -1 : 1;
    }
    Total size = (excess < 0 ? -excess : excess) + 1;
    *order =
        bps_decimal_order(decimal_of(size < INT64_MAX ? (int64_t)size : INT64_MAX, grid->exponent));
    return excess < 0 ? -1 : 1;
}
