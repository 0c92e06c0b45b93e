/* The exact solver for weights and capacities. It runs rounds on a scale until the bound is the
 * kernel's own total, and then on finer scales for as long as rounding could matter.
 *
 * State  VERTEX_BYTES a vertex. An edge takes 16 bytes, or 24 where the scale rounds. */
#include "passes/weighted/weighted.h"

#include "base/memory.h"
#include "passes/weighted/kernel/edges.h"
#include "passes/weighted/pricing/offline_search.h"
#include "passes/weighted/renumbering.h"
#include "passes/weighted/shortage.h"
#include "passes/weighted/solver.h"

enum {
    /* 20 in the network, 8 for the proof, and 40 for a search or as much for a read. */
    VERTEX_BYTES = 70,
    EDGE_BYTES = 2 * sizeof(Arc),
    SPARE_EDGES = 1 << 17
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
    uint64_t usual = 9 * linked / 2 + 2 * solver->problem->pair_limit;
    usual = (solver->scale.is_exact ? usual : usual - usual / 3) + SPARE_EDGES;
    uint64_t whole = usual;
    /* A search costs more than a scan, so a wider kernel that saves some is worth its memory. */
    usual += solver->network.is_warm ? usual / 2 : 0;
    return (KernelNeeds){.least = least,
                         .useful = least,
                         .usual = usual,
                         .whole = whole,
                         .patience = WEIGHTED_PATIENCE,
                         .bytes = bytes_with,
                         .state = solver};
}

/* Another algorithm's pairs become the first edges. */
static bool take_start(Solver *solver) {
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
        count += column.weight > 0;
    }
    bool ok = !columns || bps_add_columns(&solver->network, &solver->scale, columns, count);
    bps_free(columns);
    matching->pairs = NULL;
    matching->size = 0;
    return ok;
}

static bool solve_on_scales(Solver *solver) {
    Matching *matching = solver->matching;
    const Source *source = solver->problem->source;
    const Method method = {bps_weighted_saved_state(solver), &solver->rounds, bps_weighted_needs,
                           bps_run_weighted_round};
    for (bool goes_on = true; goes_on;) {
        if (!bps_run_rounds(&method)) {
            return false;
        }
        /* Checking the precision, or explaining a shortfall, takes further reads. */
        if (solver->rounds.is_done && !source->is_implicit &&
            (!solver->scale.is_exact || total_shortfall(matching) > 0) &&
            !bps_checkpoint(&method.saved_state, bps_reads_left(source) == 0)) {
            return false;
        }
        bps_stop_clock(source);
        if (solver->problem->has_minimums && !solver->scale.settled &&
            total_shortfall(matching) == matching->least_shortfall &&
            !bps_explain_shortfall(solver->problem, &solver->network, &method.saved_state)) {
            return false;
        }
        bps_network_drop_index(&solver->network);
        if (solver->problem->has_minimums && !solver->problem->most_pairs) {
            bps_drop_idle_pairs(solver);
        }
        if (!bps_list_pairs(solver)) {
            return false;
        }
        bps_assess_pairs(solver);
        goes_on = solver->course.bound == solver->course.total;
        if (goes_on && !bps_judge_precision(solver, &goes_on)) {
            return false;
        }
    }
    return true;
}

static bool uses_every_edge(const Problem *problem) {
    bool is_open = least_merit(problem) > useless_merit(problem);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        const Loads *capacities = &problem->capacities[side];
        uint64_t count = capacities->each ? problem->source->shape.numbers[side] : 1;
        for (uint64_t vertex = 0; vertex < count; vertex++) {
            is_open &= load_in(*capacities, vertex) > 0;
        }
    }
    return is_open;
}

static void recall_magnitudes(Solver *solver) {
    const Problem *problem = solver->problem;
    const Source *source = problem->source;
    if (problem->cost_limit.is_set) {
        bps_note_magnitude(&solver->magnitudes, problem->cost_limit.value);
    }
    if (source->is_implicit) {
        solver->magnitudes = (Magnitudes){.places = problem->range.places};
        solver->knows_magnitudes = true;
    } else if (source->magnitudes && can_search(problem) && uses_every_edge(problem)) {
        bps_join_magnitudes(&solver->magnitudes, source->magnitudes);
        solver->knows_magnitudes = true;
    }
}

static bool solve(const Problem *problem, const uint32_t *const *orders, Matching *matching) {
    Solver solver = {.problem = problem,
                     .matching = matching,
                     .scale = bps_first_scale(problem, &matching->prices),
                     .orders = orders};
    const SavedState saved_state = bps_weighted_saved_state(&solver);
    matching->is_optimal = false;
    recall_magnitudes(&solver);
    bool ok =
        bps_network_init(&solver.network, problem, solver.scale.packing, !solver.scale.is_exact) &&
        (bps_waiting_phase(problem->source) == WEIGHTED_PHASE
             ? bps_resume(&saved_state)
             : bps_lay_floors(&solver.scale, &solver.network) && take_start(&solver) &&
                   bps_start_from_coarse(&solver)) &&
        solve_on_scales(&solver);
    bps_network_free(&solver.network);
    bps_free(solver.probes);
    return ok;
}

bool bps_solve_weighted(const Problem *problem, Matching *matching) {
    Source *source = problem->source;
    if (source->shape.numbers[ONLINE] + source->shape.numbers[OFFLINE] >= MOST_NETWORK_VERTICES) {
        return BPS_BAD_INPUT(source->context,
                             "under weights, the exact solver takes fewer than 2^31 "
                             "vertices; leave out --exact");
    }
    if (!can_search(problem) || !source->type->search->arrange) {
        return solve(problem, NULL, matching);
    }
    Renumbering renumbering;
    bps_free(matching->pairs); /* another algorithm's, in the old numbers */
    matching->pairs = NULL;
    bool ok = bps_renumber(problem, &renumbering) &&
              solve(&renumbering.problem, renumbering.orders, matching) &&
              bps_restore_numbers(&renumbering, matching);
    bps_renumbering_free(&renumbering);
    return ok;
}
