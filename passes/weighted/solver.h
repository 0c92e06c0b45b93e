/* The weighted solver between two rounds, and the files that work on it. */
#ifndef BPS_PASSES_WEIGHTED_SOLVER_H
#define BPS_PASSES_WEIGHTED_SOLVER_H

#include "passes/rounds/loop.h"
#include "passes/weighted/kernel/network.h"
#include "passes/weighted/policy.h"

/* In units of the present scale, of the pairs' weight above their ends' floors. */
typedef struct {
    Total total;
    Total rewards; /* the part of that which meeting minimums brings, on the first scale */
    Total bound;   /* the least so far, which the last term of the matching's prices proves */
} Objective;

typedef struct {
    const Problem *problem;
    Matching *matching;
    Scale scale;
    Network network;
    Policy policy;
    Rounds rounds;
    Objective objective;
    Magnitudes magnitudes;
    bool knows_magnitudes;         /* else the first read is to note them */
    const uint32_t *const *orders; /* NULL, or by side and vertex its number in the graph */
    /* NULL, or for the first read: by online vertex, the partner that a coarser level suggests. */
    uint32_t *probes;
} Solver;

static inline bool can_search(const Problem *problem) {
    return problem->source->type->search && !problem->offline_weights;
}

/* ---- solver.c ---- */

/* On this scale, and without edges. The caller frees it, on failure too. */
bool bps_solver_init(Solver *solver, const Problem *problem, const Scale *scale,
                     Matching *matching);
void bps_solver_free(Solver *solver);
/* Moves the matching's pairs, if it has any, into the kernel as unused edges. */
bool bps_start_from_pairs(Solver *solver);
/* Makes the network's offline prices the start, once they are within their floors. */
void bps_adopt_offline_prices(Solver *solver);
/* The state is the solver, here and below. */
KernelNeeds bps_weighted_needs(const void *state);

/* ---- round.c ---- */

bool bps_run_weighted_round(void *state, uint64_t edge_budget, Outcome *outcome);

/* ---- coarse_start.c ---- */

bool bps_has_coarser_level(const Problem *problem);
/* Where there is one, gives a new solver its first prices and probes. */
bool bps_start_from_coarse(Solver *solver);

/* ---- saved_state.c ---- */

SavedState bps_weighted_saved_state(Solver *solver);

/* ---- totals.c ---- */

/* Counts the pairs, and gives the matching its weight and bounds. */
void bps_assess(Solver *solver);
/* The same with an exact sum of the matching's pairs, where the scale rounds. */
void bps_assess_pairs(Solver *solver);
/* Without the index: frees the pairs that neither pay nor meet a minimum. Only ties leave any. */
void bps_drop_idle_pairs(Solver *solver);
/* Gives the matching the network's pairs. */
bool bps_list_pairs(Solver *solver);

/* ---- precision.c ---- */

/* After the optimum on a scale is found, sets the matching's rounding and is_optimal, or else moves
 * to a finer scale. */
bool bps_judge_precision(Solver *solver, bool *goes_on);

#endif
