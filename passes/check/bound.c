/* Weak duality. A used edge is worth no more than its two prices plus its excess over them, and a
 * vertex is in no more pairs than its capacity. So no assignment exceeds the sum of every capacity
 * times its price and of every edge's excess. A price below 0 counts only for its vertex's minimum,
 * as each pair less than that costs the penalty. Doubles only rule out the edges that plainly have
 * none. */
#include "passes/check/bound.h"

#include "base/memory.h"
#include "passes/proof.h"

#include <math.h>
#include <stdlib.h>

/* The most that the vertex's price times its load, less its penalties, can come to. */
static void add_vertex(Bound *bound, int side, uint64_t vertex, Decimal penalty) {
    const Problem *problem = bound->problem;
    const ClaimedPrices *prices = &bound->prices[side];
    Sum price;
    sum_clear(&price);
    if (problem->has_minimums) {
        add_price(&price, prices, vertex, 1);
    }
    if (bps_sum_sign(&price) >= 0) {
        add_price(&bound->with_all, prices, vertex, capacity_of(problem, side, vertex));
        return;
    }
    sum_add_decimal(&price, penalty);
    if (bps_sum_sign(&price) < 0) {
        sum_clear(&price);
    }
    bps_sum_add(&price, -signed_digits(penalty), penalty.exponent);
    bps_sum_add_times(&bound->with_all, &price, minimum_of(problem, side, vertex));
}

bool bps_bound_begin(Bound *bound) {
    const Problem *problem = bound->problem;
    const Shape *shape = &problem->source->shape;
    int finest = (int)lesser(finest_exponent(bound->prices),
                             lesser(bound->bonus.exponent, -(int64_t)problem->range.places));
    bound->least_excess = problem->range.places == NO_PLACES
                              ? 0
                              : bps_decimal_value(&(Decimal){5, .exponent = finest - 1});
    bound->rough_bonus = bps_decimal_value(&bound->bonus);
    const Decimal penalty = bps_shortfall_penalty(problem);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        for (uint64_t vertex = 0; vertex < shape->numbers[side]; vertex++) {
            add_vertex(bound, side, vertex, penalty);
        }
    }
    bps_sum_add_times(&bound->with_best, &bound->with_all, 1);
    return BPS_ALLOCATE(problem->source->context, bound->excesses, shape->max_degree);
}

static double merit_at(const Bound *bound, uint32_t at) {
    return bound->ignores_weights
               ? 0
               : merit_of(bound->problem, record_weight(bound->problem, bound->record, at));
}

void bps_add_excess(const Bound *bound, uint32_t online, uint32_t offline, Decimal merit, int sign,
                    Sum *sum) {
    bps_sum_add(sum, sign * signed_digits(merit), merit.exponent);
    bps_sum_add(sum, sign * signed_digits(bound->bonus), bound->bonus.exponent);
    add_price(sum, &bound->prices[ONLINE], online, -sign);
    add_price(sum, &bound->prices[OFFLINE], offline, -sign);
}

static void add_excess(Bound *bound, Sum *sum, uint32_t at, int sign) {
    bps_add_excess(bound, bound->record->online, bound->record->neighbours[at],
                   bps_cached_decimal(&bound->cache, merit_at(bound, at)), sign, sum);
}

static bool has_excess(Bound *bound, const Excess *excess) {
    if (!may_be_excess(bound, *excess)) {
        return false;
    }
    Sum sum;
    sum_clear(&sum);
    return excess->rough > excess->error ||
           (add_excess(bound, &sum, excess->at, 1), bps_sum_sign(&sum) > 0);
}

static int by_falling_excess(const void *left, const void *right, void *bound) {
    const Excess *first = left;
    const Excess *second = right;
    if (fabs(first->rough - second->rough) > first->error + second->error) {
        return first->rough > second->rough ? -1 : 1;
    }
    Sum sum;
    sum_clear(&sum);
    add_excess(bound, &sum, second->at, 1);
    add_excess(bound, &sum, first->at, -1);
    return bps_sum_sign(&sum);
}

bool bps_bound_record(void *state, Record *record) {
    Bound *bound = state;
    uint32_t capacity = capacity_of(bound->problem, ONLINE, record->online);
    double own = rough_price(&bound->prices[ONLINE], record->online);
    size_t count = 0;
    bound->record = record;
    for (uint32_t at = 0; capacity > 0 && at < record->degree; at++) {
        Excess excess = rough_excess(bound, merit_at(bound, at), own, record->neighbours[at]);
        excess.at = at;
        if (has_excess(bound, &excess) &&
            capacity_of(bound->problem, OFFLINE, record->neighbours[at])) {
            bound->excesses[count++] = excess;
        }
    }
    if (count > capacity) {
        qsort_r(bound->excesses, count, sizeof *bound->excesses, by_falling_excess, bound);
    }
    for (size_t at = 0; at < count; at++) {
        Sum sum;
        sum_clear(&sum);
        add_excess(bound, &sum, bound->excesses[at].at, 1);
        bps_sum_add_times(&bound->with_all, &sum, 1);
        bps_sum_add_times(&bound->with_best, &sum, at < capacity);
    }
    return true;
}
