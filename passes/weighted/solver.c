/* A solver's start and end, and the memory that it needs. */
#include "passes/weighted/solver.h"

#include "base/memory.h"
#include "passes/weighted/kernel/edges.h"
#include "passes/weighted/pricing/offline_search.h"
#include "passes/weighted/tuning.h"
#include "passes/weighted/weighted.h"

bool bps_solver_init(Solver *solver, const Problem *problem, const Scale *scale,
                     Matching *matching) {
    *solver = (Solver){problem, matching, *scale,
                       .policy = {&solver->scale, .is_multiscale = bps_has_coarser_level(problem)}};
    solver->scale.problem = problem;
    solver->scale.prices = &matching->prices;
    return bps_lay_floors(&solver->scale) && bps_network_init(&solver->network, &solver->scale);
}

void bps_solver_free(Solver *solver) {
    bps_network_free(&solver->network);
    bps_scale_free(&solver->scale);
    bps_free(solver->probes);
}

bool bps_start_from_pairs(Solver *solver) {
    Matching *matching = solver->matching;
    GeneratedColumn *columns = (GeneratedColumn *)(void *)matching->pairs;
    size_t count = 0;
    _Static_assert(sizeof *columns == sizeof *matching->pairs, "they are turned in place");
    for (size_t at = 0; columns && at < matching->size; at++) {
        KeyedValue pair;
        memcpy(&pair, &matching->pairs[at], sizeof pair);
        const GeneratedColumn column = {(uint32_t)(pair.key >> 32), (uint32_t)pair.key,
                                        value_of(pair.value)};
        memcpy(&columns[count], &column, sizeof column);
        count += merit_of(solver->problem, column.weight) > useless_merit(solver->problem);
    }
    bool ok = !columns || bps_add_columns(&solver->network, &solver->scale, columns, count);
    bps_free(columns);
    matching->pairs = NULL;
    matching->size = 0;
    return ok;
}

void bps_adopt_offline_prices(Solver *solver) {
    Side *side = &solver->network.sides[OFFLINE];
    for (uint32_t offline = 0; offline < side->count; offline++) {
        int64_t price = side->prices[offline] == SHUT_PRICE ? 0 : side->prices[offline];
        side->prices[offline] =
            capacity_at(side, offline) ? greater(price, floor_at(side, offline, 0)) : SHUT_PRICE;
    }
    solver->policy.has_prices = true;
}

enum {
    /* 20 in the network, 8 for the proof, and 40 for a search or as much for a read. */
    VERTEX_BYTES = 70,
    EDGE_BYTES = 2 * sizeof(Arc)
};

/* The pairs, the edges that hold the prices, and some room beside them. */
static uint64_t least_edges(const Shape *shape, uint64_t pairs) {
    return shape->linked[ONLINE] + shape->linked[OFFLINE] + pairs + pairs / 4;
}

static uint64_t bytes_without_edges(const Shape *shape) {
    return VERTEX_BYTES * (shape->numbers[ONLINE] + shape->numbers[OFFLINE]) +
           56 * shape->max_degree;
}

uint64_t bps_weighted_bytes(const Shape *shape, uint64_t pairs) {
    return bytes_without_edges(shape) + EDGE_BYTES * min64(least_edges(shape, pairs), shape->edges);
}

/* A source that is not searched from either side gives each thread its own offline columns. The
 * plan must not depend on the threads, so it counts one, and the others get what it leaves. */
static uint64_t search_bytes(const Problem *problem) {
    const Source *source = problem->source;
    if (!can_search(problem) || source->type->search->searches_either_side) {
        return 0;
    }
    return source->search_bytes + LANE_BYTES * source->shape.numbers[OFFLINE];
}

static uint64_t bytes_with(const void *state, uint64_t edge_budget) {
    const Solver *solver = state;
    const Problem *problem = solver->problem;
    const Shape *shape = &problem->source->shape;
    uint64_t vertices = vertex_count(&solver->network);
    uint64_t offers = 0;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        offers = has_capacities(problem, side) ? max64(offers, problem->rooms[side]) : offers;
    }
    /* Shortlists take a byte an edge. The whole graph comes as columns, all at once. */
    uint64_t edge = EDGE_BYTES + min64(offers, 1) + (solver->scale.is_exact ? 0 : sizeof(double));
    uint64_t more = edge_budget == shape->edges ? sizeof(Arc) * edge_budget : 0;
    return edge_budget > MOST_NETWORK_EDGES / 2
               ? UINT64_MAX / 2
               : bytes_without_edges(shape) + search_bytes(problem) + edge * edge_budget +
                     max64(more, 16 * min64(offers, edge_budget)) +
                     (solver->scale.settled
                          ? 8 * (solver->scale.settled + 1 + problem->has_minimums) * vertices
                          : 0);
}

KernelNeeds bps_weighted_needs(const void *state) {
    const Solver *solver = state;
    const Shape *shape = &solver->problem->source->shape;
    uint64_t linked = shape->linked[ONLINE] + shape->linked[OFFLINE];
    uint64_t likely_pairs =
        min64(solver->problem->pair_limit, max64(shape->linked[ONLINE], shape->linked[OFFLINE]));
    uint64_t least = least_edges(shape, max64(solver->matching->size, likely_pairs));
    uint64_t usual = (uint64_t)(EDGES_PER_VERTEX * (double)linked) +
                     EDGES_PER_PAIR * solver->problem->pair_limit;
    /* The same memory holds a third fewer edges if they keep their weights. */
    usual = (solver->scale.is_exact ? usual : usual - usual / 3) + SPARE_EDGES;
    uint64_t whole = usual;
    usual = solver->policy.is_multiscale ? (uint64_t)(MULTISCALE_GROWTH * (double)usual) : usual;
    return (KernelNeeds){.least = least,
                         .useful = least,
                         .usual = usual,
                         .whole = whole,
                         .patience = PATIENT_ROUNDS,
                         .bytes = bytes_with,
                         .state = solver};
}
