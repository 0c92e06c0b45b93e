/* One round of column generation: prune the kernel, price the graph's edges in one read, add the
 * columns that this brings, and solve the kernel again. policy.c says how far to go in each.
 *
 * Termination  After a bounded number of partial solves, every kernel is solved to its optimum.
 *              Between prunings the kernel grows. A pruning keeps the assignment, so the total
 *              never falls. If it has not risen since the last one, the offline prices are made the
 *              least possible and the edges that hold them are kept, so that those prices rise. */
#include "base/memory.h"
#include "base/random.h"
#include "passes/weighted/kernel/edges.h"
#include "passes/weighted/kernel/epsilon_scaling.h"
#include "passes/weighted/kernel/paths.h"
#include "passes/weighted/solver.h"

#include <math.h>

typedef struct {
    Solver *solver;
    uint64_t edge_budget;
    uint64_t key; /* of the draws that break ties */
    PruningPlan plan;
    Pruning pruning;
    PricingResult priced;
} Round;

static KernelCounts counts_of(const Round *round) {
    const Solver *solver = round->solver;
    return (KernelCounts){round->edge_budget, edge_count(&solver->network), solver->matching->size,
                          solver->objective.total};
}

static bool prune(Round *round) {
    Network *network = &round->solver->network;
    const KernelCounts counts = counts_of(round);
    const PruningPlan plan = round->plan = bps_plan_pruning(&round->solver->policy, &counts);
    uint32_t *holders = NULL;
    bool ok = !plan.has_stalled || bps_lower_offline_prices(network, &holders);
    round->pruning = (Pruning){plan.share, plan.drops_edges, holders, .key = round->key};
    ok = ok && (!plan.finds_thresholds || bps_prune_network(network, &round->pruning));
    bps_free(holders);
    bps_network_drop_index(network);
    return ok;
}

/* Makes the result's prices the last term of the proof. The first term has the bonus on the online
 * side, and covers the edges of vertices without capacity. */
static bool keep_proof(Solver *solver, PricingResult *priced) {
    const Scale *scale = &solver->scale;
    Prices *prices = &solver->matching->prices;
    int64_t *units = priced->prices;
    int64_t shut = scale->settled
                       ? 0
                       : greater(scale->most + scale->bonus + scale->penalty + !scale->is_exact, 0);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        const Side *own = &solver->network.sides[side];
        for (uint32_t vertex = 0; vertex < own->count; vertex++, units++) {
            *units = capacity_at(own, vertex) ? *units + (side == ONLINE ? scale->bonus : 0) : shut;
        }
    }
    const PriceTerm term = {scale->exponent, priced->prices};
    priced->prices = NULL;
    solver->objective.bound = priced->bound;
    if (prices->count > scale->settled) {
        bps_free(prices->terms[--prices->count].units);
    }
    return bps_prices_append(solver->network.context, prices, term);
}

/* A start gives only offline prices, and the first read finds the online ones that go with them. */
static void adopt_online_prices(Network *network, const int64_t *units) {
    Side *side = &network->sides[ONLINE];
    for (uint32_t online = 0; online < side->count; online++) {
        if (capacity_at(side, online) > 0) {
            side->prices[online] = units[online] * scaled_unit(network->packing);
        }
    }
}

static PricingRequest make_request(const Round *round) {
    Solver *solver = round->solver;
    const Policy *policy = &solver->policy;
    const KernelCounts counts = counts_of(round);
    PricingRequest request = bps_plan_pricing(policy, &counts, &round->plan);
    for (int side = ONLINE; !round->plan.has_stalled && side <= OFFLINE; side++) {
        request.thresholds[side] = round->pruning.thresholds[side];
    }
    request.rounding_offset =
        request.tolerance ? bps_choose_rounding(&solver->network, request.tolerance) : 0;
    request.key = round->key;
    request.probes = solver->probes;
    bool notes_magnitudes = is_first_round(policy) && !solver->scale.is_exact &&
                            !solver->knows_magnitudes && !policy->is_coarse;
    request.magnitudes = notes_magnitudes ? &solver->magnitudes : NULL;
    request.searches =
        can_search(solver->problem) && !takes_whole_graph(policy, &counts) && !notes_magnitudes;
    request.samples = request.searches ? 0 : request.samples;
    return request;
}

static bool price(Round *round) {
    Solver *solver = round->solver;
    Policy *policy = &solver->policy;
    PricingResult *priced = &round->priced;
    const PricingRequest request = make_request(round);
    KernelView view;
    bool ok = bps_view_network(&solver->network, request.searches, &view) &&
              bps_price_edges(&solver->scale, &view, &request, priced);
    bps_view_free(&view);
    if (ok && is_first_round(policy) && policy->has_prices) {
        adopt_online_prices(&solver->network, priced->prices);
    }
    /* Under a leeway the total may pass an earlier bound, so the latest one counts. */
    bool is_best = policy->history.rounds == 0 || priced->bound <= solver->objective.bound ||
                   solver->scale.leeway > 0;
    ok = ok && (!is_best || keep_proof(solver, priced));
    bps_free(priced->prices);
    bps_note_pricing(policy, priced);
    if (request.searches && solver->problem->source->is_implicit &&
        solver->magnitudes.places == NO_PLACES) {
        solver->scale.leeway = bps_choose_leeway(policy, priced);
    }
    return ok;
}

/* A kernel that has every edge needs no read for its proof. */
static bool prove_by_kernel(Solver *solver) {
    PricingResult priced = {0};
    KernelView view;
    bool ok = bps_view_network(&solver->network, false, &view) &&
              bps_price_kernel(&solver->scale, &view, &priced) && keep_proof(solver, &priced);
    bps_view_free(&view);
    bps_free(priced.prices);
    return ok;
}

static bool solve_kernel(Round *round) {
    Solver *solver = round->solver;
    Network *network = &solver->network;
    const History *history = &solver->policy.history;
    /* A solved kernel that lacks no violated edge would have met the bound. */
    if (history->rounds > 0 && !history->is_partial && round->priced.violations == 0) {
        return bps_graph_changed(network->context);
    }
    const KernelCounts counts = counts_of(round);
    const AuctionPlan plan = bps_plan_auction(&solver->policy, &counts, &round->priced);
    AuctionReport report;
    if (!bps_network_index(network) || !bps_solve_network(network, &plan, &report) ||
        (takes_whole_graph(&solver->policy, &counts) && !prove_by_kernel(solver))) {
        return false;
    }
    bps_note_auction(&solver->policy, &plan, &report);
    bps_assess(solver);
    return true;
}

/* Whether the total has met the bound, or is as close to it as --within asks. */
static bool is_close_enough(const Solver *solver) {
    const Problem *problem = solver->problem;
    const Matching *matching = solver->matching;
    double within = (double)problem->source->context->settings.within.billionths * 1e-9;
    double goal =
        matching->weight_bound -
        (problem->cost_limit.is_set ? problem->cost_limit.value * (double)matching->size : 0);
    return solver->objective.bound == solver->objective.total ||
           (within > 0 && (!problem->most_pairs || matching->size == matching->upper_bound) &&
            total_shortfall(matching) == matching->least_shortfall && isfinite(goal) &&
            fabs(matching->weight_bound - matching->weight) <= within * fabs(goal));
}

bool bps_run_weighted_round(void *state, uint64_t edge_budget, Outcome *outcome) {
    Solver *solver = state;
    Round round = {solver, edge_budget,
                   .key = random_at(random_key(0, FOR_TIES), solver->problem->source->reads)};
    bool ok = prune(&round) && price(&round);
    bps_free(round.pruning.thresholds[ONLINE]);
    bps_free(round.pruning.thresholds[OFFLINE]);
    if (ok) {
        bps_assess(solver);
    }

    bool goes_on = ok && !is_close_enough(solver);
    ok = ok && (!goes_on || bps_add_columns(&solver->network, &solver->scale, round.priced.columns,
                                            round.priced.column_count));
    bps_free(round.priced.columns);
    ok = ok && (!goes_on || solve_kernel(&round));

    bps_free(solver->probes);
    solver->probes = NULL;
    bool is_good_start = bps_note_round(&solver->policy);
    *outcome = (Outcome){is_close_enough(solver) || is_good_start,
                         .gap = (double)(solver->objective.bound - solver->objective.total)};
    return ok;
}
