#include "passes/run.h"

#include "base/memory.h"
#include "passes/advice/category_advice.h"
#include "passes/auction/auction.h"
#include "passes/cardinality/cardinality.h"
#include "passes/cardinality/kernel_rounds.h"
#include "passes/cardinality/labels.h"
#include "passes/checkpoint/checkpoints.h"
#include "passes/loads.h"
#include "passes/online/arrivals.h"
#include "passes/online/min_order.h"
#include "passes/online/one_pass.h"
#include "passes/weighted/weighted.h"

enum { DEFAULT_PASSES = 5 };

static bool has_capacity_setting(const Settings *settings) {
    const LoadSetting *capacities = settings->capacities;
    return capacities[OFFLINE].number != 1 || capacities[OFFLINE].path[0] ||
           capacities[ONLINE].number != 1 || capacities[ONLINE].path[0];
}

static bool asks_for_optimum(const Settings *settings) {
    return settings->exact || settings->within.is_set || settings->max_reads || settings->explain ||
           settings->maximize || settings->most_pairs || settings->cost_limit.is_set ||
           sets_minimums(settings);
}

static bool is_chosen(const Settings *settings) {
    return settings->algorithm != DEFAULT_ALGORITHM;
}

/* Then "minimize" says that the values are costs, and does not call for the exact solver. */
static bool is_quick_under_cutoff(const Settings *settings) {
    return settings->cutoff.is_set && !asks_for_optimum(settings) &&
           (is_chosen(settings) ? !has_traits(settings->algorithm, NEEDS_WEIGHTS)
                                : (settings->minimize || settings->points) && settings->passes);
}

bool bps_weighs_edges(const Settings *settings) {
    return keeps_values(settings) &&
           (!is_quick_under_cutoff(settings) ||
            (is_chosen(settings) && has_traits(settings->algorithm, TAKES_EDGE_WEIGHTS)));
}

static bool pushes_labels(const Plan *plan) {
    return method_of(plan->algorithm) == LABEL_METHOD;
}

static unsigned default_passes(const Plan *plan, const Settings *settings) {
    return !plan->exact || (is_chosen(settings) && !pushes_labels(plan)) ? DEFAULT_PASSES : 0;
}

Plan bps_plan(const Settings *settings, const Problem *problem) {
    bool has_weights =
        problem ? problem->has_weights : bps_weighs_edges(settings) || settings->offline_weights[0];
    bool has_minimums = problem ? problem->has_minimums : sets_minimums(settings);
    Plan plan = {
        .algorithm = settings->algorithm,
        .passes = (unsigned)settings->passes,
        .seed = settings->seed,
        .exact = asks_for_optimum(settings) || has_minimums ||
                 ((settings->minimize || settings->points) && !is_quick_under_cutoff(settings)),
        .explain = settings->explain,
        .has_weights = has_weights,
        .has_minimums = has_minimums,
        .assigns = problem ? !is_plain(problem)
                           : has_weights || has_minimums || has_capacity_setting(settings)};
    if (!is_chosen(settings)) {
        plan.algorithm = has_weights ? AUCTION : CATEGORY_ADVICE;
    }
    if (!plan.assigns) {
        plan.algorithm = plain_form(plan.algorithm);
    }
    plan.keep_pairs = settings->keep_pairs || plan.exact || pushes_labels(&plan);
    if (plan.passes == 0) {
        plan.passes = default_passes(&plan, settings);
    }
    if (method_of(plan.algorithm) == ADVICE_METHOD && !has_traits(plan.algorithm, TAKES_PASSES)) {
        plan.passes = 1; /* greedy is the first pass of Category-Advice */
    }
    if (settings->max_reads) {
        /* The last read is the solver's, which needs one to find a cover. */
        plan.passes = (unsigned)min64(plan.passes, settings->max_reads - 1);
    }
    return plan;
}

static uint64_t heuristic_bytes(const Shape *shape, const Plan *plan) {
    uint64_t offline = shape->numbers[OFFLINE];
    switch (method_of(plan->algorithm)) {
    case ONE_PASS_METHOD:
        return bitset_bytes(offline) +
               (has_traits(plan->algorithm, NEEDS_TYPES) ? offline * sizeof *plan->degrees : 0);
    case MIN_ORDER_METHOD:
        return bps_min_order_bytes(shape);
    default:
        return bps_category_advice_bytes(shape, plan->passes);
    }
}

/* With as many pairs as the smaller side has vertices; any more are counted as they come. */
static uint64_t assignment_bytes(const Shape *shape, const Plan *plan) {
    uint64_t pairs = min64(shape->numbers[ONLINE], shape->numbers[OFFLINE]);
    return max64(method_of(plan->algorithm) == AUCTION_METHOD
                     ? bps_auction_bytes(shape, pairs)
                     : bps_arrivals_bytes(shape, plan, pairs),
                 !plan->exact        ? 0
                 : plan->has_weights ? bps_weighted_bytes(shape, pairs)
                                     : bps_least_flow_bytes(shape, pairs));
}

uint64_t bps_state_bytes(const Shape *shape, const Plan *plan) {
    if (plan->assigns) {
        return assignment_bytes(shape, plan);
    }
    uint64_t pairs = plan->keep_pairs ? shape->numbers[ONLINE] * sizeof(uint32_t) : 0;
    return max64(pairs + heuristic_bytes(shape, plan),
                 plan->exact || pushes_labels(plan) ? bps_labels_bytes(shape) : 0);
}

static bool run_in_memory(Source *source, const Plan *plan, Matching *matching) {
    Adjacency graph = {0};
    uint64_t size;
    bool ok = bps_measure(source) && bps_adjacency_load(source, &graph) &&
              bps_min_order(source->context, &graph, plan->algorithm, plan->seed,
                            matching->partners, &size) &&
              bps_finish_pass(source, matching, size, 1);
    bps_adjacency_free(&graph);
    return ok;
}

static bool run_heuristic(Source *source, const Plan *plan, Matching *matching) {
    switch (method_of(plan->algorithm)) {
    case ONE_PASS_METHOD:
        return bps_one_pass(source, plan->algorithm, plan->seed, plan->degrees, NULL, matching);
    case LABEL_METHOD:
        return plan->exact || bps_push_relabel(source, plan->passes, matching);
    case MIN_ORDER_METHOD:
        return run_in_memory(source, plan, matching);
    default:
        return plan->passes == 0 || bps_category_advice(source, plan->passes, matching);
    }
}

static bool is_past_passes(const Source *source) {
    return bps_waiting_phase(source) >= LABELS_PHASE;
}

static bool run_assignment(const Problem *problem, const Plan *plan, Matching *matching) {
    bool ok =
        (plan->passes == 0 || is_past_passes(problem->source) ||
         (method_of(plan->algorithm) == AUCTION_METHOD
              ? bps_auction(problem, plan->passes, matching)
              : bps_serve_arrivals(problem, plan, matching))) &&
        (!plan->exact ||
         (problem->has_weights ? bps_solve_weighted(problem, matching)
                               : bps_solve_cardinality(problem, 0, plan->explain, matching))) &&
        (!matching->pairs || !has_loads(problem) || bps_find_spreads(problem, matching));
    if (ok && matching->explains_shortfall) {
        bps_count_shortages(problem, matching);
    }
    return ok;
}

bool bps_run(const Problem *problem, const Plan *plan, Matching *matching) {
    Source *source = problem->source;
    *matching = (Matching){.has_weights = problem->has_weights};
    if (plan->assigns) {
        return run_assignment(problem, plan, matching);
    }
    return (!plan->keep_pairs ||
            BPS_ALLOCATE(source->context, matching->partners, source->shape.numbers[ONLINE])) &&
           ((plan->exact && is_past_passes(source)) || run_heuristic(source, plan, matching)) &&
           (!plan->exact || bps_solve_cardinality(problem, pushes_labels(plan) ? plan->passes : 0,
                                                  plan->explain, matching));
}
