/* From the solver's units back to pairs and weights. */
#include "passes/weighted/solver.h"

#include "base/memory.h"
#include "base/sorter.h"
#include "passes/proof.h"

#include <math.h>

/* An edge is off by half a unit, and a little for the product of doubles, in each of two
 * assignments. */
double bps_grid_rounding(const Grid *grid) {
    double units = (1.3 + (double)grid->leeway) * (double)grid->problem->pair_limit;
    return grid->is_exact
               ? 0
               : fmax(units * bps_decimal_value(&(Decimal){1, .exponent = grid->exponent}),
                      0x1p-1074);
}

static void add_units(Sum *sum, Total units, int exponent) {
    bps_sum_add(sum, (int64_t)(units % LIMB_BASE), exponent);
    bps_sum_add(sum, (int64_t)(units / LIMB_BASE % LIMB_BASE), exponent + LIMB_DIGITS);
    bps_sum_add(sum, (int64_t)(units / LIMB_BASE / LIMB_BASE), exponent + 2 * LIMB_DIGITS);
}

static double weight_of_units(const Grid *grid, Total units) {
    Sum sum = {0};
    add_units(&sum, units, grid->exponent);
    return merit_of(grid->problem, bps_sum_value(&sum)) + 0.0;
}

/* Returns the total of the weights that the network keeps. */
static long double count_pairs(Solver *solver) {
    const Network *network = &solver->network;
    const Packing packing = network->packing;
    Total ticks = 0;
    uint64_t size = 0;
    long double weight = 0;
    const Side *rows = &network->sides[ONLINE];
    for (uint32_t row = 0; row < rows->count; row++) {
        bool is_direct = is_single(rows, row) && !network->weights;
        const Arc *arc = is_direct ? &rows->mates[row] : row_begin(rows, row);
        for (uint32_t left = load_at(rows, row); left > 0; arc++) {
            if (is_used(packing, *arc, rows->mates[row])) {
                ticks += worth_of(packing, *arc);
                weight += network->weights ? network->weights[arc - rows->arcs] : 0;
                size++;
                left--;
            }
        }
    }
    solver->matching->size = size;
    solver->course.total = ticks >> packing.tick_bits;
    return weight;
}

/* Takes the floors off the total. */
static void count_loads(Solver *solver) {
    const Problem *problem = solver->problem;
    Course *course = &solver->course;
    Matching *matching = solver->matching;
    uint64_t met = 0;
    for (int which = ONLINE; which <= OFFLINE; which++) {
        const Side *side = &solver->network.sides[which];
        uint64_t shortfall = problem->absent[which].need;
        const Floors *floors = &side->floors[BEYOND_MINIMUM];
        bool are_alike = !has_minimums(side) && !floors->each;
        course->total -=
            are_alike ? (Total)(floors->all >> solver->network.packing.tick_bits) * matching->size
                      : 0;
        for (uint32_t vertex = 0; !are_alike && vertex < side->count; vertex++) {
            uint32_t load = load_at(side, vertex);
            course->total -= sum_of_floors(solver->network.packing, side, vertex, load);
            met += min64(load, minimum_at(side, vertex));
            shortfall += shortfall_at(problem, which, vertex, load);
        }
        matching->shortages[which].shortfall = shortfall;
    }
    course->rewards = (Total)solver->grid.penalty * met;
    matching->least_shortfall =
        2 * (course->bound - course->total) < solver->grid.penalty
            ? total_shortfall(matching)
            : max64(matching->least_shortfall,
                    problem->absent[ONLINE].need + problem->absent[OFFLINE].need);
}

/* Of the assignments that fall no further short than the present one. */
static void set_bounds(Solver *solver) {
    const Problem *problem = solver->problem;
    const Grid *grid = &solver->grid;
    const Course *course = &solver->course;
    Matching *matching = solver->matching;
    int64_t least = grid->least + grid->bonus;
    Total bound = course->bound - course->rewards;
    if (!grid->settled) {
        matching->upper_bound = least > 0 && bound / least < problem->pair_limit
                                    ? (uint64_t)(bound / least)
                                    : problem->pair_limit;
    } else if (course->step > 0 || withholds_bonus(&solver->network)) {
        return; /* the cut worths of a finer grid bound only what is near its optimum */
    }
    if (problem->most_pairs && matching->upper_bound > matching->size) {
        matching->weight_bound =
            bps_loose_weight_bound(problem, matching->upper_bound, matching->size);
    } else if (!solver->network.weights) {
        matching->weight_bound = weight_of_units(grid, bound - (Total)grid->bonus * matching->size);
    } else {
        matching->weight_bound = matching->weight +
                                 weight_of_units(grid, course->bound - course->total) +
                                 merit_of(problem, matching->rounding);
    }
}

void bps_assess(Solver *solver) {
    const Grid *grid = &solver->grid;
    Matching *matching = solver->matching;
    long double weight = count_pairs(solver);
    count_loads(solver);
    matching->weight = solver->network.weights
                           ? (double)weight
                           : weight_of_units(grid, solver->course.total - solver->course.rewards -
                                                       (Total)grid->bonus * matching->size);
    matching->rounding = bps_grid_rounding(grid);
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
    return network->weights ? network->weights[arc - network->sides[ONLINE].arcs]
                            : weight_of_worth(&solver->grid, worth_of(network->packing, *arc));
}

void bps_drop_idle_pairs(Solver *solver) {
    const Packing packing = solver->network.packing;
    Side *rows = &solver->network.sides[ONLINE];
    Side *columns = &solver->network.sides[OFFLINE];
    for (uint32_t row = 0; row < rows->count; row++) {
        for (const Arc *arc = row_begin(rows, row); arc < row_end(rows, row); arc++) {
            uint32_t column = end_of(packing, *arc);
            if (!is_used(packing, *arc, rows->mates[row]) ||
                pays(solver->problem, weight_on(solver, arc)) ||
                load_at(rows, row) <= minimum_at(rows, row) ||
                load_at(columns, column) <= minimum_at(columns, column)) {
                continue;
            }
            free_arc(packing, rows, row, column);
            if (is_single(columns, column)) {
                columns->mates[column] = 0;
            } else {
                columns->loads[column]--;
            }
        }
    }
    bps_assess(solver);
}

bool bps_list_pairs(Solver *solver) {
    const Network *network = &solver->network;
    const Packing packing = network->packing;
    const Side *rows = &network->sides[ONLINE];
    Matching *matching = solver->matching;
    if (!BPS_ALLOCATE(network->context, matching->pairs, matching->size)) {
        return false;
    }
    KeyedValue *pair = matching->pairs;
    for (uint32_t row = 0; row < rows->count; row++) {
        for (const Arc *arc = row_begin(rows, row); arc < row_end(rows, row); arc++) {
            if (is_used(packing, *arc, rows->mates[row])) {
                *pair++ = (KeyedValue){pair_key(row, end_of(packing, *arc)),
                                       bits_of(weight_on(solver, arc))};
            }
        }
    }
    return true;
}
