/* Decides whether a scale was fine enough. Short decimals are solved exactly. Other weights are
 * solved until rounding is negligible. In both cases, a few huge weights must not lessen the
 * precision of the rest. */
#include "passes/weighted/solver.h"

#include "base/memory.h"
#include "passes/proof.h"
#include "passes/weighted/kernel/edges.h"
#include "passes/weighted/pricing/exact_check.h"

#include <limits.h>
#include <math.h>

/* The coarsest exponent that would do, by the present pairs. */
static int wanted_exponent(const Solver *solver) {
    const Problem *problem = solver->problem;
    const Matching *matching = solver->matching;
    if (solver->magnitudes.places != NO_PLACES) {
        return -(int)solver->magnitudes.places;
    }
    double modest = bps_top_of_modest(&solver->magnitudes);
    double unit = bps_negligible_rounding(problem, matching->pairs, matching->size, modest) /
                  (bps_units_missed(problem) +
                   2 * (double)solver->scale.leeway * (double)problem->rooms[ONLINE]);
    /* About the first scale that the modest values would have had by themselves. */
    double share = fmax(0x1p-43, problem->most_pairs ? (double)problem->pair_limit * 0x1p-52 : 0);
    unit = modest > 0 ? fmin(unit, modest * share) : unit;
    return unit >= 0x1p-1022 ? bps_decimal_order(bps_shortest_decimal(unit)) - 1 : INT_MIN;
}

/* Measures the worst violation by a read. An implicit source has too many edges for that, so it
 * gets the worst that rounding could leave. */
static bool find_violation(const Solver *solver, int *order) {
    const Scale *scale = &solver->scale;
    if (solver->problem->source->is_implicit) {
        *order = scale->leeway ? bps_decimal_order(decimal_of(scale->leeway + 1, scale->exponent))
                               : scale->exponent;
        return true;
    }
    const Side *sides = solver->network.sides;
    return bps_check_exactly(scale,
                             (const int64_t *[]){sides[ONLINE].prices, sides[OFFLINE].prices},
                             solver->matching, order);
}

static bool start_on_finer_scale(Solver *solver) {
    Network *network = &solver->network;
    bps_network_reset_prices(network);
    bps_free(solver->matching->pairs);
    solver->matching->pairs = NULL;
    solver->objective = (Objective){0};
    solver->policy.history = (History){0};
    solver->rounds = (Rounds){0};
    return bps_lay_floors(&solver->scale) && bps_rescale_network(network, &solver->scale);
}

bool bps_judge_precision(Solver *solver, bool *goes_on) {
    Source *source = solver->problem->source;
    Matching *matching = solver->matching;
    Scale *scale = &solver->scale;
    int wanted = scale->is_exact ? scale->exponent : wanted_exponent(solver);
    *goes_on = false;
    matching->is_optimal =
        scale->is_exact || ((solver->magnitudes.places == NO_PLACES || source->is_implicit) &&
                            scale->exponent <= wanted);
    if (matching->is_optimal && solver->magnitudes.places != NO_PLACES) {
        matching->rounding = 0;
        bps_assess_pairs(solver);
    }
    matching->out_of_reads = !matching->is_optimal && bps_reads_left(source) == 0;
    if (matching->is_optimal || matching->out_of_reads) {
        return true;
    }
    int violation_order;
    if (!find_violation(solver, &violation_order)) {
        return false;
    }
    matching->is_optimal = violation_order == NO_VIOLATION;
    matching->rounding = matching->is_optimal ? 0 : matching->rounding;
    bps_assess_pairs(solver);
    bps_end_round(source, matching, matching->is_optimal);
    matching->out_of_reads = !matching->is_optimal && bps_reads_left(source) == 0;
    if (matching->is_optimal || matching->out_of_reads) {
        return true;
    }
    *goes_on = bps_refine_scale(scale, violation_order, wanted);
    if (!*goes_on) {
        bps_warn(source->context,
                 "warning: with so many pairs, the weights had to be rounded, which may cost up to "
                 "%.2g; leave out edges whose values stand for 'never'",
                 matching->rounding * 1.05);
    }
    return !*goes_on || start_on_finer_scale(solver);
}
