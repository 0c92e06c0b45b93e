/* From the solver's units back to pairs and weights. */
#include "passes/weighted/solver.h"

#include "base/memory.h"
#include "base/sorter.h"
#include "passes/proof.h"

#include <math.h>

/* An edge is off by half a unit, and a little for the product of doubles, in each of two
 * assignments. */
static double rounding_of(const Scale *scale) {
    double units = (1.3 + (double)scale->leeway) * (double)scale->problem->pair_limit;
    return scale->is_exact
               ? 0
               : fmax(units * bps_decimal_value(&(Decimal){1, .exponent = scale->exponent}),
                      0x1p-1074);
}

static void add_units(Sum *sum, Total units, int exponent) {
    bps_sum_add(sum, (int64_t)(units % LIMB_BASE), exponent);
    bps_sum_add(sum, (int64_t)(units / LIMB_BASE % LIMB_BASE), exponent + LIMB_DIGITS);
    bps_sum_add(sum, (int64_t)(units / LIMB_BASE / LIMB_BASE), exponent + 2 * LIMB_DIGITS);
}

static double weight_of_units(const Scale *scale, Total units) {
    Sum sum = {0};
    add_units(&sum, units, scale->exponent);
    return merit_of(scale->problem, bps_sum_value(&sum)) + 0.0;
}

/* Returns the total of the weights that the network keeps. */
static long double count_pairs(Solver *solver) {
    const Network *network = &solver->network;
    const Packing packing = network->packing;
    Total scaled = 0;
    uint64_t size = 0;
    long double weight = 0;
    const Side *online_side = &network->sides[ONLINE];
    for (uint32_t online = 0; online < online_side->count; online++) {
        bool is_direct = is_single(online_side, online) && !network->weights;
        const Arc *arc = is_direct ? &online_side->mates[online] : row_begin(online_side, online);
        for (uint32_t left = load_at(online_side, online); left > 0; arc++) {
            if (is_used(packing, *arc, online_side->mates[online])) {
                scaled += scaled_weight_of(packing, *arc);
                weight += network->weights ? network->weights[arc - online_side->arcs] : 0;
                size++;
                left--;
            }
        }
    }
    solver->matching->size = size;
    solver->objective.total = scaled >> packing.fraction_bits;
    return weight;
}

/* Takes the floors off the total. */
static void count_loads(Solver *solver) {
    const Problem *problem = solver->problem;
    Objective *objective = &solver->objective;
    Matching *matching = solver->matching;
    uint64_t met = 0;
    for (int which = ONLINE; which <= OFFLINE; which++) {
        const Side *side = &solver->network.sides[which];
        uint64_t shortfall = problem->absent[which].need;
        const Floors *floors = &side->floors[BEYOND_MINIMUM];
        bool are_alike = !has_minimums(side) && !floors->each;
        objective->total -=
            are_alike
                ? (Total)(floors->all >> solver->network.packing.fraction_bits) * matching->size
                : 0;
        for (uint32_t vertex = 0; !are_alike && vertex < side->count; vertex++) {
            uint32_t load = load_at(side, vertex);
            objective->total -= sum_of_floors(&solver->scale, which, vertex, load);
            met += min64(load, minimum_at(side, vertex));
            shortfall += shortfall_at(problem, which, vertex, load);
        }
        matching->shortages[which].shortfall = shortfall;
    }
    objective->rewards = (Total)solver->scale.penalty * met;
    matching->least_shortfall =
        2 * (objective->bound - objective->total) < solver->scale.penalty
            ? total_shortfall(matching)
            : max64(matching->least_shortfall,
                    problem->absent[ONLINE].need + problem->absent[OFFLINE].need);
}

/* Of the assignments that fall no further short than the present one. */
static void set_bounds(Solver *solver) {
    const Problem *problem = solver->problem;
    const Scale *scale = &solver->scale;
    const Objective *objective = &solver->objective;
    Matching *matching = solver->matching;
    int64_t least = scale->least + scale->bonus;
    Total bound = objective->bound - objective->rewards;
    if (!scale->settled) {
        matching->upper_bound = least > 0 && bound / least < problem->pair_limit
                                    ? (uint64_t)(bound / least)
                                    : problem->pair_limit;
    } else if (solver->policy.history.is_partial) {
        return; /* a finer scale clamps weights, so its bound holds only near the optimum */
    }
    if (problem->most_pairs && matching->upper_bound > matching->size) {
        matching->weight_bound =
            bps_loose_weight_bound(problem, matching->upper_bound, matching->size);
    } else if (!solver->network.weights) {
        matching->weight_bound =
            weight_of_units(scale, bound - (Total)scale->bonus * matching->size);
    } else {
        matching->weight_bound = matching->weight +
                                 weight_of_units(scale, objective->bound - objective->total) +
                                 merit_of(problem, matching->rounding);
    }
}

void bps_assess(Solver *solver) {
    const Scale *scale = &solver->scale;
    Matching *matching = solver->matching;
    long double weight = count_pairs(solver);
    count_loads(solver);
    matching->weight =
        solver->network.weights
            ? (double)weight
            : weight_of_units(scale, solver->objective.total - solver->objective.rewards -
                                         (Total)scale->bonus * matching->size);
    matching->rounding = rounding_of(scale);
    set_bounds(solver);
}

void bps_assess_pairs(Solver *solver) {
    Matching *matching = solver->matching;
    if (solver->network.weights) {
        Sum sum = {0};
        DecimalCache cache = {0};
        for (uint64_t at = 0; at < matching->size; at++) {
            sum_add_decimal(&sum, bps_cached_decimal(&cache, value_of(matching->pairs[at].value)));
        }
        matching->weight = bps_sum_value(&sum);
        set_bounds(solver);
    }
}

static double weight_on(const Solver *solver, const Arc *arc) {
    const Network *network = &solver->network;
    return network->weights
               ? network->weights[arc - network->sides[ONLINE].arcs]
               : unscaled_weight(&solver->scale, scaled_weight_of(network->packing, *arc));
}

void bps_drop_idle_pairs(Solver *solver) {
    const Packing packing = solver->network.packing;
    Side *online_side = &solver->network.sides[ONLINE];
    Side *offline_side = &solver->network.sides[OFFLINE];
    for (uint32_t online = 0; online < online_side->count; online++) {
        for (const Arc *arc = row_begin(online_side, online); arc < row_end(online_side, online);
             arc++) {
            uint32_t offline = end_of(packing, *arc);
            if (!is_used(packing, *arc, online_side->mates[online]) ||
                pays(solver->problem, weight_on(solver, arc)) ||
                load_at(online_side, online) <= minimum_at(online_side, online) ||
                load_at(offline_side, offline) <= minimum_at(offline_side, offline)) {
                continue;
            }
            free_arc(packing, online_side, online, offline);
            if (is_single(offline_side, offline)) {
                offline_side->mates[offline] = 0;
            } else {
                offline_side->loads[offline]--;
            }
        }
    }
    bps_assess(solver);
}

bool bps_list_pairs(Solver *solver) {
    const Network *network = &solver->network;
    const Packing packing = network->packing;
    const Side *online_side = &network->sides[ONLINE];
    Matching *matching = solver->matching;
    if (!BPS_ALLOCATE(network->context, matching->pairs, matching->size)) {
        return false;
    }
    KeyedValue *pair = matching->pairs;
    for (uint32_t online = 0; online < online_side->count; online++) {
        for (const Arc *arc = row_begin(online_side, online); arc < row_end(online_side, online);
             arc++) {
            if (is_used(packing, *arc, online_side->mates[online])) {
                *pair++ = (KeyedValue){pair_key(online, end_of(packing, *arc)),
                                       bits_of(weight_on(solver, arc))};
            }
        }
    }
    return true;
}
