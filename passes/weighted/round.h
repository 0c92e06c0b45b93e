#ifndef BPS_PASSES_WEIGHTED_ROUND_H
#define BPS_PASSES_WEIGHTED_ROUND_H

#include "passes/weighted/pricing/pricing.h"
#include "passes/weighted/solver.h"

enum {
    /* Online vertices to each one at violation. */
    MANY_VIOLATIONS = 4,
    SOME_VIOLATIONS = 8,
    FEW_VIOLATIONS = 32,
    LAST_VIOLATIONS = 256,
    /* A epsilon is this part of the usual violation; once violations are few, of the last epsilon
       too. */
    EPSILON_SHARE = 4,
    NOISE_UNITS = 16
};

typedef struct {
    Solver *solver;
    uint64_t edge_budget;
    bool is_whole;
    bool is_start; /* no price means anything yet */
    Pruning pruning;
    Pricing pricing;
} Round;

static inline bool has_violations(const Solver *solver, uint64_t vertices_to_each) {
    return solver->course.violations * vertices_to_each >
           solver->problem->source->shape.linked[ONLINE];
}

/* In ticks. Finer bids would only sort out what rounding has made of ties. */
static inline int64_t noise_epsilon(const Solver *solver) {
    return scaled_unit(solver->scale.packing) * (solver->scale.is_exact ? 1 : NOISE_UNITS);
}

static inline bool is_down_to_noise(const Solver *solver) {
    return solver->course.haste > 0 && solver->course.epsilon <= noise_epsilon(solver);
}

/* pace.c: after the read, solves the indexed kernel as far as is worth while. */
bool bps_solve_kernel(Round *round);

#endif
