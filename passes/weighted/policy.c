/* How far a round solves its kernel, and in what steps. */
#include "passes/weighted/kernel/epsilon_scaling.h"
#include "passes/weighted/round.h"

enum {
    /* Rounds. */
    WITH_BONUS_WITHHELD = 4,
    WITH_STRAGGLERS = 4,
    MOST_ROUGH = 18,
    ALWAYS_FEW = 64, /* faults */
    HASTY_RATIO = 8,
    VERTICES_TO_A_STRAGGLER = 8192
};

/* The whole bonus or penalty would make the first kernels' want of edges look like the graph's, and
 * hide the weights. So prices may not fall far until a read finds little to add. */
static void withhold_bonus(Solver *solver) {
    const Grid *grid = &solver->grid;
    Side *sides = solver->network.sides;
    int64_t unit = ticks_a_unit(grid->packing);
    int64_t modest = grid->least - 1 - (grid->most - grid->least) / 2;
    if (grid->settled) {
        sides[ONLINE].lowest = sides[OFFLINE].lowest = -3 * grid->fault * unit;
        return;
    }
    bool is_withheld = solver->problem->most_pairs ||
                       (solver->problem->cost_limit.is_set && -grid->bonus < modest);
    int64_t floor = is_withheld ? modest : -grid->bonus;
    /* A minimum gets enough to make any edge pay, and to outweigh the best one. */
    int64_t penalty = grid->most - modest + greater(floor - modest, 0);
    if (is_withheld || solver->problem->has_minimums) {
        sides[ONLINE].lowest =
            (is_withheld ? floor : greater(floor - penalty, -grid->bonus - grid->penalty)) * unit;
        sides[OFFLINE].lowest = -lesser(penalty, grid->penalty) * unit;
    }
}

/* How wrong the prices seem to be. A warm start's are as wrong as its probes are slack, and a step
 * that grew after that would only undo it. */
static int64_t choose_step(const Round *round, bool is_rough) {
    const Solver *solver = round->solver;
    const Course *course = &solver->course;
    int64_t step =
        greater(round->pricing.usual_fault, ticks_a_unit(solver->grid.packing)) / STEP_SHARE;
    if (course->step > 0 && !is_rough) {
        step =
            course->faults ? lesser(step, course->step) : course->step / (2 * (int64_t)STEP_SHARE);
    } else if (course->step > 0 && !has_faults(solver, SOME_FAULTS)) {
        step = lesser(step, course->step / STEP_SHARE);
    } else if (course->step > 0 && solver->network.is_warm) {
        step = lesser(step, course->step);
    } else if (round->is_start && solver->network.is_warm) {
        step = greater(step, round->pricing.probe_slack / STEP_SHARE);
    }
    return greater(step, 1);
}

static bool is_rough_round(const Round *round) {
    const Solver *solver = round->solver;
    const Course *course = &solver->course;
    bool is_last =
        round->is_whole || (!solver->is_coarse && bps_reads_left(solver->problem->source) <= 1);
    return !is_last && (course->rounds == 0 || course->step > 0) && course->rounds < MOST_ROUGH &&
           !is_down_to_noise(solver) && course->faults > ALWAYS_FEW &&
           has_faults(solver, FEW_FAULTS);
}

/* Among ties, faults are as large as the steps make them, so a read for each step would be wasted.
 */
static bool improve(const Round *round, int64_t *step) {
    Network *network = &round->solver->network;
    bool ok = bps_improve_network(network, step, round->is_start && !network->is_warm);
    for (unsigned more = round->solver->course.haste;
         ok && more > 1 && *step > noise_step(round->solver); more--) {
        *step = greater(*step / HASTY_RATIO, 1);
        ok = bps_improve_network(network, step, false);
    }
    return ok;
}

/* Among points, the last bidders are far from their places. Each leap brings only half of them
 * home, and the next phase lets them go again. But where the reads go on, to put them off until the
 * end would move the prices then, and take more reads still. On a line, one missing pair
 * would shift all the probes after it. */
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
    } else if (course->rounds == 0 && (!network->is_warm || solver->grid.settled)) {
        withhold_bonus(solver);
    }
    network->stragglers = count_stragglers(solver);
    int64_t step = choose_step(round, is_rough);
    uint64_t work_before = network->work;
    bool ok = is_rough ? improve(round, &step) : bps_solve_network(network, step);
    network->context->work += edge_count(network) + network->work - work_before;
    course->step = is_rough ? step : 0;
    course->is_hard = course->is_hard || network->is_contested ||
                      (course->rounds > 1 && has_faults(solver, MANY_FAULTS));
    return ok;
}
