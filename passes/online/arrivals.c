/* Each arrival takes as many of its best-rated neighbours with room as its capacity allows.
 *
 * Category-Advice acts as if an offline vertex had a copy for each unit of its capacity. Copies are
 * taken in the order of their categories, so it is enough to know how many had been matched by the
 * end of each pass.
 *
 * Guarantee  That of the algorithm where online capacities are 1, and else 1/2. None with weights,
 *            except for ranking with offline weights.
 * State      5 bytes an offline vertex, and 4 more for each pass before the last. */
#include "passes/online/arrivals.h"

#include "base/memory.h"
#include "passes/candidates.h"
#include "passes/checkpoint/checkpoints.h"
#include "passes/loads.h"
#include "passes/online/serving.h"

#include <float.h>

static unsigned passes_of(const Plan *plan) {
    return has_traits(plan->algorithm, TAKES_PASSES) ? plan->passes : 1;
}

uint64_t bps_arrivals_bytes(const Shape *shape, const Plan *plan, uint64_t pairs) {
    return shape->numbers[OFFLINE] * (1 + 4 * (uint64_t)passes_of(plan)) + 44 * shape->max_degree +
           (plan->keep_pairs ? pairs * sizeof(KeyedValue) : 0);
}

/* Turns the loads into the copies matched so far. `has_updates` is false if there are no more of
 * them.
 */
static bool give_advice(Arrivals *arrivals, bool *has_updates) {
    const Problem *problem = arrivals->problem;
    uint64_t count = problem->source->shape.numbers[OFFLINE];
    const uint32_t *before =
        arrivals->earlier_passes ? arrivals->matched_by[arrivals->earlier_passes - 1] : NULL;
    uint32_t *matched = arrivals->matched_by[arrivals->earlier_passes++] = arrivals->loads;
    *has_updates = false;
    for (uint64_t offline = 0; offline < count; offline++) {
        uint64_t earlier = before ? before[offline] : 0;
        matched[offline] =
            (uint32_t)min64(earlier + matched[offline], capacity_of(problem, OFFLINE, offline));
        *has_updates |= matched[offline] > earlier;
    }
    return BPS_ALLOCATE(problem->source->context, arrivals->loads, count);
}

static bool run_pass(Arrivals *arrivals) {
    const Problem *problem = arrivals->problem;
    arrivals->matching->size = arrivals->online_room = 0;
    const Shape *shape = &problem->source->shape;
    memset(arrivals->takers, 0, (shape->max_degree + 1) * sizeof *arrivals->takers);
    if (!bps_serve_pass(arrivals)) {
        return false;
    }
    if (!arrivals->matching->pairs && has_loads(problem)) {
        Spread *spreads = arrivals->matching->spreads;
        spreads[ONLINE] =
            bps_spread_of(problem, ONLINE, arrivals->takers, shape->max_degree + 1, true);
        spreads[OFFLINE] =
            bps_spread_of(problem, OFFLINE, arrivals->loads, shape->numbers[OFFLINE], false);
    }
    return true;
}

static void serialise_advice(Serialiser *serialiser, void *state) {
    Arrivals *arrivals = state;
    bps_field(serialiser, "copies");
    unsigned passes = arrivals->matching->passes;
    if (bps_expect(serialiser,
                   passes > 0 && passes < arrivals->plan->passes &&
                       arrivals->plan->keep_pairs == (arrivals->matching->pairs != NULL))) {
        arrivals->earlier_passes = passes;
    }
    for (unsigned pass = 0; pass < arrivals->earlier_passes; pass++) {
        SERIALISE_ARRAY(serialiser, arrivals->matched_by[pass],
                        arrivals->problem->source->shape.numbers[OFFLINE]);
    }
}

static bool run_passes(Arrivals *arrivals, unsigned passes) {
    const Problem *problem = arrivals->problem;
    Matching *matching = arrivals->matching;
    const SavedState saved_state = {ARRIVALS_PHASE, problem->source, matching, serialise_advice,
                                    arrivals};
    bool goes_on;
    matching->upper_bound = problem->pair_limit;
    if (!bps_resume_passes(&saved_state, &goes_on)) {
        return false;
    }
    while (goes_on) {
        if (!run_pass(arrivals)) {
            return false;
        }
        if (problem->has_weights) {
            matching->weight = (double)arrivals->weight;
            matching->weight_bound = (double)arrivals->best_weights;
            bps_finish_weighted_pass(problem, arrivals->lightest, matching);
            return true;
        }
        matching->pass_sizes[matching->passes++] = matching->size;
        matching->upper_bound =
            min64(min64(matching->upper_bound, arrivals->online_room),
                  bps_bound_by_ratio(matching->size,
                                     has_capacities(problem, ONLINE) ? 1 : matching->passes));
        bps_report_round(problem->source->context, matching->passes, matching->size,
                         matching->upper_bound);
        goes_on = matching->passes < passes;
        if ((goes_on && !give_advice(arrivals, &goes_on)) ||
            (goes_on && !bps_checkpoint_pass(&saved_state, &goes_on))) {
            return false;
        }
    }
    return true;
}

bool bps_serve_arrivals(const Problem *problem, const Plan *plan, Matching *matching) {
    Context *context = problem->source->context;
    const Shape *shape = &problem->source->shape;
    Arrivals arrivals = {
        .problem = problem, .plan = plan, .matching = matching, .lightest = DBL_MAX};
    bool ok = (!plan->keep_pairs || BPS_ALLOCATE(context, matching->pairs, 0)) &&
              BPS_ALLOCATE(context, arrivals.loads, shape->numbers[OFFLINE]) &&
              BPS_ALLOCATE(context, arrivals.next_copies, shape->numbers[OFFLINE]) &&
              BPS_ALLOCATE(context, arrivals.kept, most_candidates(problem)) &&
              BPS_ALLOCATE(context, arrivals.chosen, most_candidates(problem)) &&
              BPS_ALLOCATE(context, arrivals.takers, shape->max_degree + 1) &&
              run_passes(&arrivals, passes_of(plan));
    for (unsigned pass = 0; pass < arrivals.earlier_passes; pass++) {
        bps_free(arrivals.matched_by[pass]);
    }
    bps_free(arrivals.loads);
    bps_free(arrivals.next_copies);
    bps_free(arrivals.kept);
    bps_free(arrivals.chosen);
    bps_free(arrivals.takers);
    return ok;
}
