/* How far a round solves its kernel, and in what epsilons. */
#include "passes/weighted/kernel/epsilon_scaling.h"
#include "passes/weighted/round.h"

enum {
    /* Rounds. */
    WITH_BONUS_WITHHELD = 4,
    WITH_STRAGGLERS = 4,
    MOST_ROUGH = 18,
    ALWAYS_FEW = 64, /* violations */
    HASTY_RATIO = 8,
    VERTICES_TO_A_STRAGGLER = 8192
};

/* The whole bonus or penalty would make the first kernels' want of edges look like the graph's, and
 * hide the weights. So prices may not fall far until a read finds little to add. */
static void withhold_bonus(Solver *solver) {
    const Scale *scale = &solver->scale;
    Side *sides = solver->network.sides;
    int64_t unit = scaled_unit(scale->packing);
    int64_t modest = scale->least - 1 - (scale->most - scale->least) / 2;
    if (scale->settled) {
        sides[ONLINE].lowest = sides[OFFLINE].lowest = -3 * scale->violation * unit;
        return;
    }
    bool is_withheld = solver->problem->most_pairs ||
                       (solver->problem->cost_limit.is_set && -scale->bonus < modest);
    int64_t floor = is_withheld ? modest : -scale->bonus;
    /* A minimum gets enough to make any edge pay, and to outweigh the best one. */
    int64_t penalty = scale->most - modest + greater(floor - modest, 0);
    if (is_withheld || solver->problem->has_minimums) {
        sides[ONLINE].lowest =
            (is_withheld ? floor : greater(floor - penalty, -scale->bonus - scale->penalty)) * unit;
        sides[OFFLINE].lowest = -lesser(penalty, scale->penalty) * unit;
    }
}

/* How wrong the prices seem to be. A warm start's are as wrong as its probes are reduced cost, and
 * epsilon that grew after that would only undo it. */
static int64_t choose_epsilon(const Round *round, bool is_rough) {
    const Solver *solver = round->solver;
    const Course *course = &solver->course;
    int64_t epsilon =
        greater(round->pricing.usual_violation, scaled_unit(solver->scale.packing)) / EPSILON_SHARE;
    if (course->epsilon > 0 && !is_rough) {
        epsilon = course->violations ? lesser(epsilon, course->epsilon)
                                     : course->epsilon / (2 * (int64_t)EPSILON_SHARE);
    } else if (course->epsilon > 0 && !has_violations(solver, SOME_VIOLATIONS)) {
        epsilon = lesser(epsilon, course->epsilon / EPSILON_SHARE);
    } else if (course->epsilon > 0 && solver->network.is_warm) {
        epsilon = lesser(epsilon, course->epsilon);
    } else if (round->is_start && solver->network.is_warm) {
        epsilon = greater(epsilon, round->pricing.probe_reduced_cost / EPSILON_SHARE);
    }
    return greater(epsilon, 1);
}

static bool is_rough_round(const Round *round) {
    const Solver *solver = round->solver;
    const Course *course = &solver->course;
    bool is_last =
        round->is_whole || (!solver->is_coarse && bps_reads_left(solver->problem->source) <= 1);
    return !is_last && (course->rounds == 0 || course->epsilon > 0) &&
           course->rounds < MOST_ROUGH && !is_down_to_noise(solver) &&
           course->violations > ALWAYS_FEW && has_violations(solver, FEW_VIOLATIONS);
}

/* Among ties, violations are as large as the epsilons make them, so a read for each epsilon would
 * be wasted.
 */
static bool improve(const Round *round, int64_t *epsilon) {
    Network *network = &round->solver->network;
    bool ok = bps_improve_network(network, epsilon, round->is_start && !network->is_warm);
    for (unsigned more = round->solver->course.haste;
         ok && more > 1 && *epsilon > noise_epsilon(round->solver); more--) {
        *epsilon = greater(*epsilon / HASTY_RATIO, 1);
        ok = bps_improve_network(network, epsilon, false);
    }
    return ok;
}

/* Among points, the last bidders are far from their places. Each global price update brings only
 * half of them home, and the next phase lets them go again. But where the reads go on, to put them
 * off until the end would move the prices then, and take more reads still. On a line, one missing
 * pair would shift all the probes after it. */
static uint64_t count_stragglers(const Solver *solver) {
    const Network *network = &solver->network;
    return network->is_warm && solver->course.rounds < WITH_STRAGGLERS &&
                   !solver->problem->source->lies_on_a_line
               ? vertex_count(network) / VERTICES_TO_A_STRAGGLER
               : 0;
}

bool bps_solve_kernel(Round *round) {
    Solver *solver = round->solver;
    Network *network = &solver->network;
    Course *course = &solver->course;
    bool is_rough = is_rough_round(round);
    if (!is_rough || course->rounds >= WITH_BONUS_WITHHELD) {
        network->sides[ONLINE].lowest = network->sides[OFFLINE].lowest = NO_LOWEST;
    } else if (course->rounds == 0 && (!network->is_warm || solver->scale.settled)) {
        withhold_bonus(solver);
    }
    network->may_leave_short = count_stragglers(solver);
    int64_t epsilon = choose_epsilon(round, is_rough);
    uint64_t work_before = network->work;
    bool ok = is_rough ? improve(round, &epsilon) : bps_solve_network(network, epsilon);
    network->context->work += edge_count(network) + network->work - work_before;
    course->epsilon = is_rough ? epsilon : 0;
    course->is_hard = course->is_hard || network->is_contested ||
                      (course->rounds > 1 && has_violations(solver, MANY_VIOLATIONS));
    return ok;
}
