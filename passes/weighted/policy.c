#include "passes/weighted/policy.h"

#include "passes/proof.h"
#include "passes/rounds/loop.h"
#include "passes/weighted/tuning.h"

#include <math.h>

static const Shape *shape_of(const Policy *policy) {
    return &policy->scale->problem->source->shape;
}

/* Whether the latest read found a violation at more than one in so many online vertices. */
static bool has_violations(const Policy *policy, uint64_t one_in) {
    return policy->history.violations * one_in > shape_of(policy)->linked[ONLINE];
}

/* A smaller epsilon would only sort out what rounding has made of ties. */
static int64_t tie_epsilon(const Policy *policy) {
    return scaled_unit(policy->scale->packing) * (policy->scale->is_exact ? 1 : ROUNDED_TIE_UNITS);
}

static bool is_down_to_ties(const Policy *policy) {
    return policy->history.tied_rounds > 0 && policy->history.epsilon <= tie_epsilon(policy);
}

/* ---- Pruning ---- */

/* A vertex that may stay without a pair seldom goes far down its list. A wide first read then
 * brings nearly all that it needs. Under capacities, more first columns cost memory and save no
 * time. */
static bool needs_few_edges(const Policy *policy) {
    const Problem *problem = policy->scale->problem;
    return !problem->most_pairs && !has_capacities(problem, ONLINE) &&
           !has_capacities(problem, OFFLINE);
}

static double wanted_share(const Policy *policy) {
    if (policy->history.rounds >= PATIENT_ROUNDS) {
        return INFINITY;
    }
    return policy->is_multiscale || policy->history.is_hard ? WIDE_SHARE
           : needs_few_edges(policy)                        ? NARROW_SHARE
                                                            : USUAL_SHARE;
}

/* An edge that both ends keep counts twice, which leaves room for columns. */
static double affordable_share(const Policy *policy, const KernelCounts *counts,
                               uint64_t kept_anyway) {
    double shares = 0;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        uint64_t linked = shape_of(policy)->linked[side];
        shares += (double)linked +
                  (double)(counts->pairs - min64(counts->pairs, linked)) / PAIRS_PER_SHARE;
    }
    uint64_t room = counts->edge_budget - min64(counts->edge_budget, counts->pairs + kept_anyway);
    return KEPT_PART_OF_BUDGET * (double)room / shares;
}

PruningPlan bps_plan_pruning(Policy *policy, const KernelCounts *counts) {
    History *history = &policy->history;
    bool is_solved = !history->is_partial;
    if (history->rounds == 0 || takes_whole_graph(policy, counts)) {
        return (PruningPlan){0};
    }
    /* For the last few violations, finding the thresholds would cost more than it saves. */
    if (is_solved && !has_violations(policy, LAST_VIOLATIONS_ONE_IN) &&
        history->endgame_rounds++ < ENDGAME_ROUNDS &&
        counts->edges + ENDGAME_COLUMNS_PER_VIOLATION * history->violations <=
            counts->edge_budget) {
        return (PruningPlan){0};
    }
    uint64_t expected =
        min64(history->columns, (counts->edge_budget - counts->pairs) / MOST_COLUMNS_ONE_IN);
    bool is_full = counts->edges + expected > counts->edge_budget;
    bool has_stalled = is_full && is_solved && counts->total == history->total_at_pruning;
    if (is_full && is_solved) {
        history->total_at_pruning = counts->total;
    }
    uint64_t holders = has_stalled ? shape_of(policy)->numbers[OFFLINE] : 0;
    return (PruningPlan){true, !is_solved || is_full, has_stalled,
                         fmin(affordable_share(policy, counts, holders), wanted_share(policy))};
}

/* ---- Pricing ---- */

static uint64_t first_breadth(const Policy *policy, const KernelCounts *counts) {
    const uint64_t *linked = shape_of(policy)->linked;
    if (!policy->is_multiscale) {
        return needs_few_edges(policy) ? WIDE_BREADTH : LEAST_BREADTH;
    }
    /* The probes must not be crowded out. */
    uint64_t others = OFFLINE_COLUMNS * linked[OFFLINE] + NEAR_COLUMNS * linked[ONLINE];
    return min64(WIDE_BREADTH,
                 (counts->edge_budget - min64(counts->edge_budget, others)) / linked[ONLINE]);
}

PricingRequest bps_plan_pricing(const Policy *policy, const KernelCounts *counts,
                                const PruningPlan *pruning) {
    const History *history = &policy->history;
    bool is_first = is_first_round(policy);
    uint64_t budget = counts->edge_budget;
    PricingRequest request = {.room = max64(budget - min64(budget, counts->edges),
                                            (budget - counts->pairs) / LEAST_COLUMNS_ONE_IN + 1),
                              .breadth = is_first ? first_breadth(policy, counts)
                                                  : max64(LEAST_BREADTH, (uint64_t)pruning->share),
                              .samples = is_first ? FIRST_SAMPLES : 0,
                              .is_first = is_first,
                              .tolerance = history->is_partial ? history->epsilon : 0,
                              .has_whole_prices =
                                  !history->is_partial && !(is_first && policy->has_prices),
                              .looks_near_partners = policy->is_multiscale};
    if (takes_whole_graph(policy, counts)) {
        request.room = shape_of(policy)->edges;
        request.breadth = shape_of(policy)->max_degree;
        request.samples = 0;
        request.is_first = true;
    }
    return request;
}

/* Among ties, violations are as large as epsilon makes them, and a round hardly lessens them. */
void bps_note_pricing(Policy *policy, const PricingResult *result) {
    History *history = &policy->history;
    bool are_ties =
        policy->is_multiscale && history->is_partial &&
        result->usual_violation <= VIOLATION_TO_EPSILON * history->epsilon &&
        TIED_FALL_ONE_IN * result->violations > (TIED_FALL_ONE_IN - 1) * history->violations;
    history->tied_rounds = are_ties ? history->tied_rounds + 1 : 0;
    history->columns = result->column_count;
    history->violations = result->violations;
}

/* Violations that are many, and no larger than rounding makes them, are ties. */
int64_t bps_choose_leeway(const Policy *policy, const PricingResult *result) {
    const Scale *scale = policy->scale;
    int64_t units = result->usual_violation >> scale->packing.fraction_bits;
    bool are_ties = !is_first_round(policy) &&
                    (!policy->history.is_partial || is_down_to_ties(policy)) &&
                    units < MOST_LEEWAY && has_violations(policy, LAST_VIOLATIONS_ONE_IN);
    return are_ties ? lesser(LEEWAY_GROWTH * greater(units + 1, scale->leeway), MOST_LEEWAY)
                    : scale->leeway;
}

/* ---- The auction ---- */

/* While reads find much to add, the kernel's own optimum is not worth its cost. */
static bool solves_partly(const Policy *policy, const KernelCounts *counts) {
    const History *history = &policy->history;
    bool is_last = takes_whole_graph(policy, counts) ||
                   (!policy->is_coarse && bps_reads_left(policy->scale->problem->source) <= 1);
    return !is_last && (history->rounds == 0 ? !policy->starts_fully : history->is_partial) &&
           history->rounds < MOST_PARTIAL_ROUNDS && !is_down_to_ties(policy) &&
           has_violations(policy, FEW_VIOLATIONS_ONE_IN);
}

/* How wrong the prices seem to be. Those from a coarser level are as wrong as its probes say, and
 * an epsilon that grew after that would only undo them. */
static int64_t choose_epsilon(const Policy *policy, const PricingResult *result, bool is_partial) {
    const History *history = &policy->history;
    int64_t last = history->epsilon;
    int64_t epsilon = greater(result->usual_violation, scaled_unit(policy->scale->packing)) /
                      VIOLATION_TO_EPSILON;
    if (history->is_partial && !is_partial) {
        epsilon = history->violations ? lesser(epsilon, last)
                                      : last / (2 * (int64_t)VIOLATION_TO_EPSILON);
    } else if (history->is_partial && !has_violations(policy, SOME_VIOLATIONS_ONE_IN)) {
        epsilon = lesser(epsilon, last / VIOLATION_TO_EPSILON);
    } else if (history->is_partial && policy->is_multiscale) {
        epsilon = lesser(epsilon, last);
    } else if (is_first_round(policy) && policy->is_multiscale) {
        epsilon = greater(epsilon, result->probe_reduced_cost / VIOLATION_TO_EPSILON);
    }
    return greater(epsilon, 1);
}

/* The first kernels lack edges, so some of their vertices cannot be paired. With the whole bonus or
 * penalty, those would drive prices so far that the weights no longer count. So the floors are kept
 * near the weights until a read finds little to add. */
static void withhold_bonus(const Scale *scale, int64_t lowest_floors[2]) {
    const Problem *problem = scale->problem;
    int64_t unit = scaled_unit(scale->packing);
    int64_t low_floor = scale->least - 1 - (scale->most - scale->least) / 2;
    if (scale->settled) {
        lowest_floors[ONLINE] = lowest_floors[OFFLINE] = -3 * scale->violation * unit;
        return;
    }
    bool is_withheld =
        problem->most_pairs || (problem->cost_limit.is_set && -scale->bonus < low_floor);
    int64_t floor = is_withheld ? low_floor : -scale->bonus;
    /* A minimum gets enough to make any edge pay, and to outweigh the best one. */
    int64_t penalty = scale->most - low_floor + greater(floor - low_floor, 0);
    if (is_withheld || problem->has_minimums) {
        lowest_floors[ONLINE] =
            (is_withheld ? floor : greater(floor - penalty, -scale->bonus - scale->penalty)) * unit;
        lowest_floors[OFFLINE] = -lesser(penalty, scale->penalty) * unit;
    }
}

/* The last bidders of a phase take longest, and the next phase may release them again. After a
 * coarse start, fewer are left: a pruning could drop their augmenting paths, and the price war
 * would then undo that start. On a line none are, as one missing pair would shift all the probes
 * after it. */
static uint64_t may_leave_short(const Policy *policy, bool is_partial) {
    const Source *source = policy->scale->problem->source;
    uint64_t vertices = source->shape.numbers[ONLINE] + source->shape.numbers[OFFLINE];
    uint64_t far_vertices = policy->is_multiscale &&
                                    policy->history.rounds < MULTISCALE_LEAVING_ROUNDS &&
                                    !source->lies_on_a_line
                                ? vertices / MULTISCALE_LEFT_SHORT_ONE_IN
                                : 0;
    if (is_partial && is_first_round(policy) && !policy->has_prices) {
        return FIRST_LEFT_SHORT_FACTOR * (vertices / MOST_LEFT_SHORT_ONE_IN);
    }
    return is_partial && policy->is_multiscale
               ? far_vertices
               : max64(min64(LEFT_SHORT, vertices / MOST_LEFT_SHORT_ONE_IN), far_vertices);
}

AuctionPlan bps_plan_auction(const Policy *policy, const KernelCounts *counts,
                             const PricingResult *result) {
    const History *history = &policy->history;
    bool is_partial = solves_partly(policy, counts);
    AuctionPlan plan = {.epsilon = choose_epsilon(policy, result, is_partial),
                        /* Among ties, a read for each epsilon would be wasted. */
                        .phases = is_partial ? (unsigned)max64(history->tied_rounds, 1) : 0,
                        .last_epsilon = tie_epsilon(policy),
                        .ignores_prices =
                            is_partial && is_first_round(policy) && !policy->has_prices,
                        .lowest_floors = {NO_LOWEST, NO_LOWEST},
                        .may_leave_short = may_leave_short(policy, is_partial),
                        .is_contested = history->is_contested,
                        .sweeps_per_update = policy->is_multiscale ? MULTISCALE_SWEEPS_PER_UPDATE
                                                                   : SWEEPS_PER_UPDATE};
    if (is_partial && history->rounds < WITHHOLDING_ROUNDS &&
        (!policy->has_prices || policy->scale->settled)) {
        withhold_bonus(policy->scale, plan.lowest_floors);
    }
    return plan;
}

void bps_note_auction(Policy *policy, const AuctionPlan *plan, const AuctionReport *report) {
    History *history = &policy->history;
    history->is_partial = plan->phases > 0;
    history->epsilon = history->is_partial ? report->epsilon : 0;
    history->is_contested = report->is_contested;
    history->is_hard = history->is_hard || report->is_contested ||
                       (history->rounds > 1 && has_violations(policy, MANY_VIOLATIONS_ONE_IN));
}

bool bps_note_round(Policy *policy) {
    History *history = &policy->history;
    history->rounds++;
    return policy->is_coarse && (history->rounds == MOST_COARSE_ROUNDS ||
                                 !has_violations(policy, FEW_VIOLATIONS_ONE_IN) ||
                                 (history->rounds >= TIED_COARSE_ROUNDS && history->is_partial &&
                                  is_down_to_ties(policy)));
}

void bps_serialise_policy(Serialiser *serialiser, Policy *policy) {
    History *history = &policy->history;
    SERIALISE(serialiser, policy->has_prices);
    SERIALISE(serialiser, history->rounds);
    SERIALISE(serialiser, history->is_partial);
    SERIALISE_UP_TO(serialiser, history->epsilon, INT64_MAX);
    SERIALISE(serialiser, history->is_contested);
    SERIALISE(serialiser, history->violations);
    SERIALISE(serialiser, history->columns);
    SERIALISE(serialiser, history->is_hard);
    SERIALISE(serialiser, history->tied_rounds);
    SERIALISE(serialiser, history->endgame_rounds);
    bps_serialise_bytes(serialiser, &history->total_at_pruning, sizeof(Total));
}
