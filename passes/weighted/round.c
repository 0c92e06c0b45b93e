/* One round: prune the kernel, read the graph at its prices, add the columns, and solve it again.
 *
 * While reads find much to add, the kernel's own optimum is not worth its cost, and a round makes
 * one phase of bids. After that every kernel is solved to the end, and so the rounds end. Between
 * prunings the kernel grows. A pruning keeps the assignment, so the total never falls. If it has
 * not risen since the last one, the prices are made the least possible and the edges that hold them
 * are kept, so that those least prices rise instead. */
#include "passes/weighted/round.h"

#include "base/memory.h"
#include "base/random.h"
#include "passes/proof.h"
#include "passes/weighted/kernel/epsilon_scaling.h"
#include "passes/weighted/kernel/paths.h"
#include "passes/weighted/pricing/choice.h"

#include <math.h>

enum {
    LEAST_COLUMNS = 3,
    WARM_COLUMNS = 6,
    KEPT_WHEN_HARD = 5,
    MOST_ENDGAME = 3, /* rounds */
    LEEWAY_GROWTH = 8
};

/* The unused edges that a vertex columns in the first read, and keeps later, if there is room. */
typedef struct {
    uint64_t first;
    double kept;
} Breadths;

/* A vertex that may stay without a pair seldom goes far down its list, so more of what it needs is
 * in sight at once. Under capacities, more first columns cost memory and save no time. */
static Breadths breadths_for(const Problem *problem) {
    bool is_shallow = !problem->most_pairs && !has_capacities(problem, ONLINE) &&
                      !has_capacities(problem, OFFLINE);
    return is_shallow ? (Breadths){6, 3} : (Breadths){LEAST_COLUMNS, 3.5};
}

/* As Pruning counts it. Edges that both ends keep count twice, which leaves room for columns. */
static double share_of(const Round *round, uint64_t kept_anyway) {
    const Solver *solver = round->solver;
    const Shape *shape = &solver->problem->source->shape;
    uint64_t pairs = solver->matching->size;
    double claims = 0;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        uint64_t linked = shape->linked[side];
        claims += (double)linked + (double)(pairs - min64(pairs, linked)) / 4;
    }
    double room = (double)(round->edge_budget - min64(round->edge_budget, pairs + kept_anyway));
    return fmin(0.85 * room / claims, solver->course.rounds >= WEIGHTED_PATIENCE ? INFINITY
                                      : solver->network.is_warm || solver->course.is_hard
                                          ? KEPT_WHEN_HARD
                                          : breadths_for(solver->problem).kept);
}

static bool prune(Round *round) {
    Solver *solver = round->solver;
    Network *network = &solver->network;
    Course *course = &solver->course;
    Pruning *pruning = &round->pruning;
    bool is_solved = course->epsilon == 0;
    /* For the last few violations, ranking every edge would cost more than it saves. */
    if (is_solved && !has_violations(solver, LAST_VIOLATIONS) &&
        course->endgame_rounds++ < MOST_ENDGAME &&
        edge_count(network) + 8 * course->violations <= round->edge_budget) {
        return true;
    }
    uint64_t wanted = min64(course->columns, (round->edge_budget - solver->matching->size) / 3);
    bool is_full = edge_count(network) + wanted > round->edge_budget;
    bool has_stalled = is_full && is_solved && course->total == course->total_at_pruning;
    pruning->drops = !is_solved || is_full;
    if (is_full && is_solved) {
        course->total_at_pruning = course->total;
    }
    uint32_t *holders = NULL;
    bool ok = !has_stalled || bps_lower_offline_prices(network, &holders);
    pruning->holders = holders;
    pruning->share = share_of(round, holders ? network->sides[OFFLINE].count : 0);
    ok = ok && bps_prune_network(network, pruning);
    round->pricing.thresholds = has_stalled ? NULL : pruning->thresholds;
    bps_free(holders);
    return ok;
}

/* The first term has the bonus on the online side, and covers the edges of vertices without
 * capacity. */
static bool keep_proof(Solver *solver, Pricing *pricing) {
    const Scale *scale = &solver->scale;
    Prices *prices = &solver->matching->prices;
    int64_t *units = pricing->prices;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        const Side *own = &solver->network.sides[side];
        int64_t shut =
            scale->settled
                ? 0
                : greater(scale->most + scale->bonus + scale->penalty + !scale->is_exact, 0);
        for (uint32_t vertex = 0; vertex < own->count; vertex++, units++) {
            *units = capacity_at(own, vertex) ? *units + (side == ONLINE ? scale->bonus : 0) : shut;
        }
    }
    const PriceTerm term = {scale->exponent, pricing->prices};
    pricing->prices = NULL;
    solver->course.bound = pricing->bound;
    if (prices->count > scale->settled) {
        bps_free(prices->terms[--prices->count].units);
    }
    return bps_prices_append(solver->network.context, prices, term);
}

static void adopt_online_prices(Network *network, const Pricing *pricing) {
    Side *online_side = &network->sides[ONLINE];
    for (uint32_t online = 0; online < online_side->count; online++) {
        if (capacity_at(online_side, online) > 0) {
            online_side->prices[online] = pricing->prices[online] * scaled_unit(network->packing);
        }
    }
}

/* Probes must not be crowded out. */
static uint64_t first_breadth(const Round *round) {
    const Solver *solver = round->solver;
    const Shape *shape = &solver->problem->source->shape;
    if (!solver->network.is_warm) {
        return breadths_for(solver->problem).first;
    }
    uint64_t others = OFFLINE_COLUMNS * shape->linked[OFFLINE] + 3 * shape->linked[ONLINE];
    return min64(WARM_COLUMNS,
                 (round->edge_budget - min64(round->edge_budget, others)) / shape->linked[ONLINE]);
}

/* Violations that are many and no larger than rounding makes them are ties. */
static void widen_leeway(Solver *solver, const Pricing *pricing) {
    Scale *scale = &solver->scale;
    int64_t violation = pricing->usual_violation >> scale->packing.fraction_bits;
    if (pricing->searches && solver->problem->source->is_implicit &&
        solver->magnitudes.places == NO_PLACES &&
        (solver->course.epsilon == 0 || is_down_to_noise(solver)) && !pricing->is_first &&
        violation < MOST_LEEWAY && has_violations(solver, LAST_VIOLATIONS)) {
        scale->leeway = lesser(LEEWAY_GROWTH * greater(violation + 1, scale->leeway), MOST_LEEWAY);
    }
}

static bool read_graph(Round *round) {
    Solver *solver = round->solver;
    Network *network = &solver->network;
    Course *course = &solver->course;
    const Shape *shape = &solver->problem->source->shape;
    Pricing *pricing = &round->pricing;
    pricing->is_first = round->is_start || round->is_whole;
    if (round->is_whole) {
        pricing->room = shape->edges;
        pricing->breadth = shape->max_degree;
    } else {
        pricing->room = max64(round->edge_budget - min64(round->edge_budget, edge_count(network)),
                              (round->edge_budget - solver->matching->size) / 4 + 1);
        pricing->breadth = round->is_start ? first_breadth(round)
                                           : max64(LEAST_COLUMNS, (uint64_t)round->pruning.share);
    }
    pricing->tolerance = course->epsilon;
    pricing->rounding = course->epsilon ? bps_choose_rounding(network, course->epsilon) : 0;
    bool notes_magnitudes =
        round->is_start && network->weights && !solver->knows_magnitudes && !solver->is_coarse;
    pricing->magnitudes = notes_magnitudes ? &solver->magnitudes : NULL;
    pricing->searches = can_search(solver->problem) && !round->is_whole && !notes_magnitudes;
    pricing->samples = round->is_start && !round->is_whole && !pricing->searches;
    pricing->probes = solver->probes;
    bps_network_drop_index(network);
    bool ok = bps_price_edges(network, &solver->scale, pricing);
    if (ok && round->is_start && solver->network.is_warm) {
        adopt_online_prices(network, pricing);
    }
    ok = ok &&
         ((course->rounds > 0 && pricing->bound > course->bound && solver->scale.leeway == 0) ||
          keep_proof(solver, pricing));
    bps_free(pricing->prices);
    bool is_noise = solver->network.is_warm && course->epsilon > 0 &&
                    pricing->usual_violation <= EPSILON_SHARE * course->epsilon &&
                    3 * pricing->violations > 2 * course->violations;
    course->haste = is_noise ? course->haste + 1 : 0;
    course->columns = pricing->column_count;
    course->violations = pricing->violations;
    widen_leeway(solver, pricing);
    return ok;
}

static bool is_close_enough(const Solver *solver) {
    const Problem *problem = solver->problem;
    const Matching *matching = solver->matching;
    double share = (double)problem->source->context->settings.within.billionths * 1e-9;
    double goal =
        matching->weight_bound -
        (problem->cost_limit.is_set ? problem->cost_limit.value * (double)matching->size : 0);
    return solver->course.bound == solver->course.total ||
           (share > 0 && (!problem->most_pairs || matching->size == matching->upper_bound) &&
            total_shortfall(matching) == matching->least_shortfall && isfinite(goal) &&
            fabs(matching->weight_bound - matching->weight) <= share * fabs(goal));
}

static bool is_good_start(const Solver *solver) {
    const Course *course = &solver->course;
    return solver->is_coarse &&
           (!has_violations(solver, FEW_VIOLATIONS) ||
            (course->rounds > 2 && course->epsilon > 0 && is_down_to_noise(solver)));
}

/* A kernel that has every edge needs no read for its proof. */
static bool prove_by_kernel(Solver *solver) {
    Pricing pricing = {0};
    bool ok = bps_price_kernel(&solver->network, &pricing) && keep_proof(solver, &pricing);
    bps_free(pricing.prices);
    return ok;
}

bool bps_run_weighted_round(void *state, uint64_t edge_budget, Outcome *outcome) {
    Solver *solver = state;
    Network *network = &solver->network;
    Course *course = &solver->course;
    const Source *source = solver->problem->source;
    uint64_t key = random_at(random_key(0, FOR_TIES), source->reads);
    Round round = {.solver = solver,
                   .edge_budget = edge_budget,
                   .is_whole = edge_budget >= source->shape.edges,
                   .is_start = course->rounds == 0 && !solver->scale.settled,
                   .pruning.key = key,
                   .pricing.key = key};
    const Pricing *pricing = &round.pricing;

    bool ok = (course->rounds == 0 || round.is_whole || prune(&round));
    ok = ok && read_graph(&round);

    bps_free(round.pruning.thresholds[ONLINE]);
    bps_free(round.pruning.thresholds[OFFLINE]);
    if (ok) {
        bps_assess(solver);
    }
    bool solves = ok && !is_close_enough(solver);
    ok = ok && (!solves ||
                bps_add_columns(network, &solver->scale, pricing->columns, pricing->column_count));
    bps_free(pricing->columns);
    if (ok && solves && course->rounds > 0 && course->epsilon == 0 && pricing->violations == 0) {
        return bps_graph_changed(network->context);
    }
    ok = ok && (!solves || (bps_network_index(network) && bps_solve_kernel(&round) &&
                            (!round.is_whole || prove_by_kernel(solver))));
    if (ok && solves) {
        bps_assess(solver);
    }
    course->rounds++;
    bps_free(solver->probes);
    solver->probes = NULL;
    *outcome = (Outcome){is_close_enough(solver) || is_good_start(solver),
                         .gap = (double)(course->bound - course->total)};
    return ok;
}
