#ifndef BPS_PASSES_WEIGHTED_ROUND_H
#define BPS_PASSES_WEIGHTED_ROUND_H

#include "passes/weighted/pricing/pricing.h"
#include "passes/weighted/solver.h"

enum {
    /* Online vertices to each one at fault. */
    MANY_FAULTS = 4,
    SOME_FAULTS = 8,
    FEW_FAULTS = 32,
    LAST_FAULTS = 256,
    /* A step is this part of the usual fault; once faults are few, of the last step too. */
    STEP_SHARE = 4,
    NOISE_UNITS = 16
};

typedef struct {
    Solver *solver;
    uint64_t capacity;
    bool is_whole;
    bool is_start; /* no price means anything yet */
    Pruning pruning;
    Pricing pricing;
} Round;

static inline bool has_faults(const Solver *solver, uint64_t vertices_to_each) {
    return solver->course.faults * vertices_to_each > solver->problem->source->shape.linked[ONLINE];
}

/* In ticks. Finer bids would only sort out what rounding has made of ties. */
static inline int64_t noise_step(const Solver *solver) {
    return ticks_a_unit(solver->grid.packing) * (solver->grid.is_exact ? 1 : NOISE_UNITS);
}

static inline bool is_down_to_noise(const Solver *solver) {
    return solver->course.haste > 0 && solver->course.step <= noise_step(solver);
}

/* pace.c: after the read, solves the indexed kernel as far as is worth while. */
bool bps_solve_kernel(Round *round);

#endif
