/* A multiscale start (Merigot, 2011; Schmitzer, 2016). A quarter of a complete graph's vertices,
 * with a quarter of its capacities, has nearly its prices. So each level is solved partly, and
 * gives the next its first prices. Its pairs suggest a partner for each online vertex too: the
 * probe. Together the probes nearly are an assignment. Without one in the kernel, bids would drive
 * some prices to their floors.
 *
 * All levels are on the finest one's scale. Nothing here can change the optimum. */
#include "passes/weighted/solver.h"

#include "base/memory.h"
#include "passes/weighted/pricing/estimate.h"
#include "passes/weighted/scaling/approximate.h"
#include "passes/weighted/tuning.h"
#include "stream/search.h"

enum { MOST_LEVELS = 16 };

typedef struct {
    Problem problem;
    uint32_t steps[2]; /* from one of its vertices to the next, in the finer level's numbers */
    uint32_t *loads[2][2];
    Matching matching;
    Solver solver;
} Level;

/* A side whose vertices take many pairs each stays as it is, with a part of its loads. */
static bool choose_steps(const Problem *problem, uint32_t steps[2]) {
    const Shape *shape = &problem->source->shape;
    int smaller = shape->numbers[OFFLINE] < shape->numbers[ONLINE];
    steps[!smaller] = THINNING;
    steps[smaller] = problem->rooms[smaller] >= THINNING * shape->numbers[smaller] ? 1 : THINNING;
    return shape->edges > LEAST_THINNED_EDGES &&
           shape->numbers[!smaller] >= LEAST_THINNED_VERTICES &&
           (steps[smaller] == 1 || shape->numbers[smaller] >= LEAST_THINNED_VERTICES);
}

/* What is rounded off goes to the next vertex, so the total keeps its ratio to the other side's. */
static bool thin_loads(Level *level, int side, uint64_t count, bool may_stay, Loads *loads,
                       uint32_t **kept) {
    uint32_t step = level->steps[side];
    if (!loads->each && ((step == THINNING && may_stay) || loads->all == 0)) {
        return true;
    }
    Source *source = level->problem.source;
    if (!BPS_ALLOCATE(source->context, *kept, source->shape.numbers[side])) {
        return false;
    }
    uint64_t sum = THINNING - 1;
    for (uint64_t vertex = 0; vertex < count; vertex++) {
        sum += load_in(*loads, vertex);
        (*kept)[vertex / step] += (uint32_t)(sum / THINNING);
        sum %= THINNING;
    }
    loads->each = *kept;
    return true;
}

static bool thin_problem(Level *level, const Problem *finer) {
    Problem *problem = &level->problem;
    *problem = *finer;
    problem->source = finer->source->type->search->thin(finer->source, level->steps);
    bool ok = problem->source != NULL;
    if (ok) {
        problem->source->origin = finer->source;
        memcpy(problem->source->steps, level->steps, sizeof level->steps);
    }
    for (int side = ONLINE; ok && side <= OFFLINE; side++) {
        uint64_t count = finer->source->shape.numbers[side];
        uint32_t **kept = level->loads[side];
        ok = thin_loads(level, side, count, true, &problem->capacities[side], &kept[0]) &&
             thin_loads(level, side, count, !kept[0], &problem->minimums[side], &kept[1]);
        for (uint64_t at = 0; ok && kept[1] && at < problem->source->shape.numbers[side]; at++) {
            kept[1][at] = (uint32_t)min64(kept[1][at], capacity_of(problem, side, at));
        }
    }
    return ok && bps_settle_problem(problem);
}

static void free_level(Level *level) {
    bps_solver_free(&level->solver);
    bps_matching_free(&level->matching);
    bps_source_free(level->problem.source);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_free(level->loads[side][0]);
        bps_free(level->loads[side][1]);
    }
    *level = (Level){0};
}

/* Each offline vertex costs the most that any of the coarse level's online ones would pay. */
static bool find_prices(const Level *coarse, Solver *fine) {
    Source *source = fine->problem->source;
    const Network *network = &coarse->solver.network;
    const Side *online_side = &network->sides[ONLINE];
    Side *offline_side = &fine->network.sides[OFFLINE];
    const Approximation approximation =
        bps_approximation(&coarse->solver.scale, network->sides[OFFLINE].prices);
    uint64_t count = source->shape.numbers[ONLINE];
    double *prices = NULL;
    if (!BPS_ALLOCATE(source->context, prices, max64(count, offline_side->count))) {
        return false;
    }
    double largest = fmax(fine->problem->range.most, -fine->problem->range.least);
    for (uint32_t online = 0; online < count; online++) {
        uint32_t own = online / coarse->steps[ONLINE];
        prices[online] = online % coarse->steps[ONLINE] || capacity_at(online_side, own) == 0
                             ? INFINITY
                             : approximate_price(&approximation, ONLINE,
                                                 bps_settled_part(&approximation, ONLINE, own),
                                                 online_side->prices[own]);
        largest = prices[online] < INFINITY ? fmax(largest, fabs(prices[online])) : largest;
    }
    bool ok = bps_estimate_prices(source, merit_of(fine->problem, -1), largest, prices);
    for (uint32_t offline = 0; ok && offline < offline_side->count; offline++) {
        double scaled = fmin(fmax(prices[offline] / approximation.quantum, -0x1p60), 0x1p60);
        offline_side->prices[offline] =
            lesser((int64_t)scaled + approximation.shift, MOST_SCALED / 2);
    }
    bps_free(prices);
    return ok;
}

static bool lift_pairs(const Level *coarse, Solver *fine) {
    const Network *network = &coarse->solver.network;
    const Side *online_side = &network->sides[ONLINE];
    const uint64_t *numbers = fine->problem->source->shape.numbers;
    if (!BPS_ALLOCATE(network->context, fine->probes, numbers[ONLINE])) {
        return false;
    }
    for (uint32_t online = 0; online < numbers[ONLINE]; online++) {
        uint32_t own = online / coarse->steps[ONLINE];
        const Arc *arc = row_begin(online_side, own);
        while (arc < row_end(online_side, own) &&
               !is_used(network->packing, *arc, online_side->mates[own])) {
            arc++;
        }
        uint32_t step = coarse->steps[OFFLINE];
        fine->probes[online] =
            arc == row_end(online_side, own)
                ? NO_VERTEX
                : (uint32_t)min64((uint64_t)end_of(network->packing, *arc) * step + online % step,
                                  numbers[OFFLINE] - 1);
    }
    return true;
}

static bool hand_down(const Level *coarse, Solver *fine) {
    Side *offline_side = &fine->network.sides[OFFLINE];
    if (coarse->steps[OFFLINE] == 1) {
        for (uint32_t offline = 0; offline < coarse->solver.network.sides[OFFLINE].count;
             offline++) {
            offline_side->prices[offline] = coarse->solver.network.sides[OFFLINE].prices[offline];
        }
    } else if (!find_prices(coarse, fine)) {
        return false;
    }
    bps_adopt_offline_prices(fine);
    return lift_pairs(coarse, fine);
}

static bool start_level(Level *level, const Solver *finest) {
    bool ok = bps_solver_init(&level->solver, &level->problem, &finest->scale, &level->matching);
    level->solver.policy.is_coarse = true;
    return ok;
}

static bool solve_level(Solver *solver) {
    const KernelNeeds needs = bps_weighted_needs(solver);
    const Source *source = solver->problem->source;
    uint64_t edge_budget =
        max64(bps_kernel_budget(source, &needs).first, min64(needs.least, source->shape.edges));
    Outcome outcome = {0};
    while (!outcome.is_done) {
        if (!bps_run_weighted_round(solver, edge_budget, &outcome)) {
            return false;
        }
    }
    bps_network_drop_index(&solver->network);
    return true;
}

bool bps_has_coarser_level(const Problem *problem) {
    const Source *source = problem->source;
    return can_search(problem) && source->type->search->thin && is_complete(&source->shape) &&
           choose_steps(problem, (uint32_t[2]){0});
}

bool bps_start_from_coarse(Solver *solver) {
    const Problem *problem = solver->problem;
    const Source *source = problem->source;
    Level *levels = NULL;
    if (!bps_has_coarser_level(problem)) {
        return true;
    }
    bool ok = BPS_ALLOCATE(source->context, levels, MOST_LEVELS);
    size_t count = 0;
    for (; ok && count < MOST_LEVELS && choose_steps(problem, levels[count].steps); count++) {
        ok = thin_problem(&levels[count], problem);
        problem = &levels[count].problem;
    }
    ok = ok && (count == 0 || start_level(&levels[count - 1], solver));
    while (count-- > 0) {
        ok = ok && solve_level(&levels[count].solver) &&
             (count == 0 || start_level(&levels[count - 1], solver)) &&
             hand_down(&levels[count], count > 0 ? &levels[count - 1].solver : solver);
        free_level(&levels[count]);
    }
    bps_free(levels);
    return ok;
}
