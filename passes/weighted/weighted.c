/* The exact solver for weights: column generation over the stream, around an epsilon-scaling
 * auction. docs/weighted-solver.md takes a reader through a solve, and defines the terms.
 *
 * It runs rounds (round.c) on one scale until the bound meets the kernel's own total, and then on
 * finer scales for as long as rounding could matter (precision.c).
 *
 * Guarantee  The best assignment, with prices that prove it.
 * Invariant  After any round, the pairs are an assignment and the prices prove a bound.
 * State      70 bytes a vertex. A kernel's edge takes 16 bytes, or 24 where the scale rounds.
 * Cost       One read a round; 3 to 20 rounds on most graphs. */
#include "passes/weighted/weighted.h"

#include "base/memory.h"
#include "passes/weighted/renumbering.h"
#include "passes/weighted/shortage.h"
#include "passes/weighted/solver.h"
#include "stream/search.h"

static bool solve_on_scales(Solver *solver) {
    Matching *matching = solver->matching;
    const Source *source = solver->problem->source;
    const Method method = {bps_weighted_saved_state(solver), &solver->rounds, bps_weighted_needs,
                           bps_run_weighted_round};
    for (bool goes_on = true; goes_on;) {
        if (!bps_run_rounds(&method)) {
            return false;
        }
        /* Checking the precision, or explaining a shortfall, takes further reads. */
        if (solver->rounds.is_done && !source->is_implicit &&
            (!solver->scale.is_exact || total_shortfall(matching) > 0) &&
            !bps_checkpoint(&method.saved_state, bps_reads_left(source) == 0)) {
            return false;
        }
        bps_stop_clock(source);
        if (solver->problem->has_minimums && !solver->scale.settled &&
            total_shortfall(matching) == matching->least_shortfall &&
            !bps_explain_shortfall(solver->problem, &solver->network, &method.saved_state)) {
            return false;
        }
        bps_network_drop_index(&solver->network);
        if (solver->problem->has_minimums && !solver->problem->most_pairs) {
            bps_drop_idle_pairs(solver);
        }
        if (!bps_list_pairs(solver)) {
            return false;
        }
        bps_assess_pairs(solver);
        goes_on = solver->objective.bound == solver->objective.total;
        if (goes_on && !bps_judge_precision(solver, &goes_on)) {
            return false;
        }
    }
    return true;
}

static bool uses_every_edge(const Problem *problem) {
    bool is_open = least_merit(problem) > useless_merit(problem);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        const Loads *capacities = &problem->capacities[side];
        uint64_t count = capacities->each ? problem->source->shape.numbers[side] : 1;
        for (uint64_t vertex = 0; vertex < count; vertex++) {
            is_open &= load_in(*capacities, vertex) > 0;
        }
    }
    return is_open;
}

static void recall_magnitudes(Solver *solver) {
    const Problem *problem = solver->problem;
    const Source *source = problem->source;
    if (problem->cost_limit.is_set) {
        bps_note_magnitude(&solver->magnitudes, problem->cost_limit.value);
    }
    if (source->is_implicit) {
        solver->magnitudes = (Magnitudes){.places = problem->range.places};
        solver->knows_magnitudes = true;
    } else if (source->magnitudes && can_search(problem) && uses_every_edge(problem)) {
        bps_join_magnitudes(&solver->magnitudes, source->magnitudes);
        solver->knows_magnitudes = true;
    }
}

static bool solve(const Problem *problem, const uint32_t *const *orders, Matching *matching) {
    const Scale scale = bps_first_scale(problem, &matching->prices);
    Solver solver;
    bool ok = bps_solver_init(&solver, problem, &scale, matching);
    const SavedState saved_state = bps_weighted_saved_state(&solver);
    solver.orders = orders;
    matching->is_optimal = false;
    recall_magnitudes(&solver);
    ok = ok &&
         (bps_waiting_phase(problem->source) == WEIGHTED_PHASE
              ? bps_resume(&saved_state)
              : bps_start_from_pairs(&solver) && bps_start_from_coarse(&solver)) &&
         solve_on_scales(&solver);
    bps_solver_free(&solver);
    return ok;
}

bool bps_solve_weighted(const Problem *problem, Matching *matching) {
    Source *source = problem->source;
    if (source->shape.numbers[ONLINE] + source->shape.numbers[OFFLINE] >= MOST_NETWORK_VERTICES) {
        return BPS_BAD_INPUT(source->context,
                             "under weights, the exact solver takes fewer than 2^31 "
                             "vertices; leave out --exact");
    }
    if (!can_search(problem) || !source->type->search->arrange) {
        return solve(problem, NULL, matching);
    }
    Renumbering renumbering;
    bps_free(matching->pairs); /* another algorithm's, in the old numbers */
    matching->pairs = NULL;
    bool ok = bps_renumber(problem, &renumbering) &&
              solve(&renumbering.problem, renumbering.orders, matching) &&
              bps_restore_numbers(&renumbering, matching);
    bps_renumbering_free(&renumbering);
    return ok;
}
