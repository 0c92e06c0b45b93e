/* The exact solver for weights and capacities, between two reads. */
#ifndef BPS_PASSES_WEIGHTED_SOLVER_H
#define BPS_PASSES_WEIGHTED_SOLVER_H

#include "passes/rounds/loop.h"
#include "passes/weighted/scaling/scale.h"

/* The rounds after which the kernel may grow. The benchmarks' graphs need no more room. */
enum { WEIGHTED_PATIENCE = 20 };

/* What starts afresh on each scale. Totals are in units, of the pairs' worth above their ends'
 * floors. */
typedef struct {
    unsigned rounds;
    unsigned endgame_rounds; /* that followed a read with hardly any violations */
    int64_t epsilon;         /* of the latest bids; 0 if the kernel was solved to the end */
    uint64_t violations;     /* that the latest read found */
    uint64_t columns;
    bool is_hard;   /* bids or violations have been many, which a wider kernel helps */
    unsigned haste; /* rough rounds in a row whose violations were only their own epsilons' doing */
    Total total;
    Total rewards; /* the part of that which meeting minimums brings, on the first scale */
    Total total_at_pruning;
    Total bound; /* the least so far, which the last term of the matching's prices proves */
} Course;

typedef struct {
    const Problem *problem;
    Matching *matching;
    Scale scale;
    Network network;
    Magnitudes magnitudes;
    bool knows_magnitudes; /* else the first read is to note them */
    Course course;
    Rounds rounds;
    const uint32_t *const *orders; /* NULL, or by side and vertex its number in the graph */

    bool is_coarse;   /* it is only to give a finer level its start */
    uint32_t *probes; /* from a coarser level, for the first read */
} Solver;

static inline bool can_search(const Problem *problem) {
    return problem->source->type->search && !problem->offline_weights;
}

/* optimum.c */
KernelNeeds bps_weighted_needs(const void *state);

/* keeping.c */
SavedState bps_weighted_saved_state(Solver *solver);

/* levels.c: where it can, gives a new solver its first prices and probes. */
bool bps_start_from_coarse(Solver *solver);

/* round.c */
bool bps_run_weighted_round(void *state, uint64_t edge_budget, Outcome *outcome);

/* totals.c: counts the pairs, and gives the matching its weight and bounds by the course. */
void bps_assess(Solver *solver);
/* The same with an exact sum of the matching's pairs, where the scale rounds. */
void bps_assess_pairs(Solver *solver);
/* Without the index: frees the pairs that neither pay nor meet a minimum. Only ties leave any. */
void bps_drop_idle_pairs(Solver *solver);
/* Gives the matching the network's pairs. */
bool bps_list_pairs(Solver *solver);

/* precision.c: after the optimum of a scale is found, sets the matching's rounding and is_optimal,
 * or else moves to a finer scale. */
bool bps_judge_precision(Solver *solver, bool *goes_on);
/* What the scale's rounding can cost. */
double bps_scale_rounding(const Scale *scale);

#endif
