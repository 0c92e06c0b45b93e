/* The exact solver for weights and capacities. Each round reads the graph at the kernel's prices,
 * which gives a bound and the edges that those prices are wrong about, and then solves the kernel
 * with them. It ends when the bound is the kernel's own total.
 *
 * It always ends. After the first few rounds, every kernel is solved exactly. Between prunings the
 * kernel grows. A pruning keeps the assignment, so the total never falls. If it has not risen since
 * the last one, the prices are made the least possible and the edges that hold them are kept, so
 * that those least prices rise instead. */
#include "passes/assign/optimum.h"

#include "base/memory.h"
#include "base/sorter.h"
#include "passes/assign/paths.h"
#include "passes/assign/pricing.h"
#include "passes/assign/reach.h"
#include "passes/assign/solve.h"
#include "passes/rounds/loop.h"

#include <inttypes.h>
#include <math.h>

enum {
    VERTEX_BYTES = 76,
    EDGE_BYTES = 20,
    EDGES_A_VERTEX = 3,
    EXTRA_EDGES = 1 << 17,
    PICKS = 2,
    ROUGH_ROUNDS = 8,
    ROUNDS_WITH_A_SMALL_BONUS = 10,
    ROUNDS_BEFORE_GROWTH = 16,
    ROUNDS_A_DOUBLING = 2
};

typedef struct {
    const Problem *problem;
    Matching *matching;
    Network network;
    unsigned round;
    uint64_t breadth; /* doubles with the kernel */
    Total units;
    Total units_at_pruning;
    Total bound;
    uint64_t last_picks;
    bool is_rough; /* the kernel has not been solved to the end */
} Solver;

static uint64_t vertices_of(const Shape *shape) {
    return shape->numbers[ONLINE] + shape->numbers[OFFLINE];
}

static uint64_t usual_limit(const Shape *shape, uint64_t pairs) {
    return EDGES_A_VERTEX * vertices_of(shape) + pairs + pairs / 2 + EXTRA_EDGES;
}

static uint64_t bytes_with(const Shape *shape, uint64_t edges) {
    return VERTEX_BYTES * vertices_of(shape) + EDGE_BYTES * min64(edges, shape->edges) +
           44 * shape->max_degree;
}

/* The pairs, the edges that hold the prices, and some room beside them. */
static uint64_t least_limit(const Shape *shape, uint64_t pairs) {
    return vertices_of(shape) + pairs + pairs / 4;
}

uint64_t bps_optimum_bytes(const Shape *shape, uint64_t pairs) {
    return bytes_with(shape, least_limit(shape, pairs) + vertices_of(shape) / 2);
}

static uint64_t edge_limit(const Solver *solver) {
    const Source *source = solver->problem->source;
    const Settings *settings = &source->context->settings;
    uint64_t memory = bps_memory_limit(source->context) / 4 * (settings->memory ? 4 : 3);
    uint64_t held =
        PROGRAM_BYTES + bps_scan_allowance(source, memory) + bytes_with(&source->shape, 0);
    /* Without a start, the pairs to come are not known. */
    uint64_t pairs = solver->round == 0 && solver->problem->most_pairs ? solver->problem->pair_limit
                                                                       : solver->matching->size;
    uint64_t limit = settings->kernel_edges
                         ? settings->kernel_edges
                         : min64(usual_limit(&source->shape, pairs) * solver->breadth,
                                 (memory - min64(memory, held)) / EDGE_BYTES);
    return min64(max64(limit, least_limit(&source->shape, solver->matching->size)),
                 MOST_NETWORK_EDGES);
}

static void grow_if_slow(Solver *solver) {
    const Source *source = solver->problem->source;
    uint64_t before = edge_limit(solver);
    if (solver->round < ROUNDS_BEFORE_GROWTH || solver->round % ROUNDS_A_DOUBLING ||
        before >= source->shape.edges ||
        before < usual_limit(&source->shape, solver->matching->size) * solver->breadth ||
        source->context->settings.kernel_edges) {
        return;
    }
    solver->breadth *= 2;
    uint64_t limit = min64(edge_limit(solver), source->shape.edges);
    bps_report_stage(source->context,
                     "the gap closes slowly, so the kernel grows to %" PRIu64 " edges, in %" PRIu64
                     " MiB; --memory limits that",
                     limit, bytes_with(&source->shape, limit) / MIB + 1);
}

/* Returns the room for picks in `room`. */
static bool make_room(Solver *solver, uint64_t *room) {
    Network *network = &solver->network;
    uint64_t limit = edge_limit(solver);
    uint64_t wanted = min64((limit - min64(limit, solver->matching->size)) / 2, solver->last_picks);
    bool ok = bps_require_memory(
        network->context, "the exact solver, with its pairs so far,",
        bps_optimum_bytes(&solver->problem->source->shape, solver->matching->size));
    if (ok && solver->round > 0 && network->edge_count + wanted > limit &&
        limit < solver->problem->source->shape.edges) {
        bool has_stalled = !solver->is_rough && solver->units == solver->units_at_pruning;
        solver->units_at_pruning = solver->units;
        ok = (!has_stalled || bps_lower_offline_prices(network)) &&
             bps_network_prune(network, limit - wanted, has_stalled);
    }
    bps_network_drop_index(network);
    *room =
        max64(limit - min64(limit, network->edge_count), (limit - solver->matching->size) / 4 + 1);
    return ok;
}

static void count_units(Solver *solver) {
    solver->units = bps_network_units(&solver->network, &solver->matching->size);
    solver->units += (Total)withheld_bonus(&solver->network) * solver->matching->size;
}

static void add_to_bonus(Grid *grid, int64_t step) {
    grid->bonus += step;
    grid->least += step;
    grid->most += step;
}

/* The whole bonus would make the first kernels' want of edges look like the graph's, and hide the
 * weights. So most of it is withheld until a read finds little to add. */
static bool release_bonus(Solver *solver, bool is_whole_graph) {
    int64_t withheld = withheld_bonus(&solver->network);
    if (withheld > 0 && (is_whole_graph || solver->round >= ROUNDS_WITH_A_SMALL_BONUS ||
                         solver->last_picks <= solver->network.vertex_count / 64 ||
                         bps_reads_left(solver->problem->source) <= 1)) {
        add_to_bonus(&solver->network.grid, withheld);
        solver->units_at_pruning = -1;
        return true;
    }
    return false;
}

static bool solve_kernel(Solver *solver, int64_t excess, bool is_whole_graph) {
    Network *network = &solver->network;
    /* While reads find much to add, the kernel's own optimum is not worth its cost. */
    solver->is_rough = !is_whole_graph && solver->round < ROUGH_ROUNDS &&
                       solver->last_picks > network->vertex_count / 8 + EXTRA_EDGES / 64 &&
                       bps_reads_left(solver->problem->source) > 1;
    bool ok = bps_network_index(network) &&
              (solver->is_rough ? bps_improve_network : bps_solve_network)(network, excess) &&
              (!release_bonus(solver, is_whole_graph) ||
               bps_solve_network(network, network->problem->grid.most));
    count_units(solver);
    return ok;
}

static void assess(const Solver *solver) {
    const Problem *problem = solver->problem;
    Matching *matching = solver->matching;
    const Network *network = &solver->network;
    long double weight = 0;
    for (uint32_t index = 0; !problem->grid.is_exact && index < network->edge_count; index++) {
        weight += is_used(&network->edges[index]) ? value_of(network->edges[index].value) : 0;
    }
    matching->weight = problem->grid.is_exact
                           ? bps_weight_of(&problem->grid, solver->units, matching->size)
                           : (double)weight;
    matching->upper_bound = bps_pair_bound(problem, solver->bound);
    matching->weight_bound = bps_weight_bound(problem, solver->bound, matching->size);
    matching->is_optimal = solver->bound == solver->units;
}

static bool is_close_enough(const Solver *solver) {
    const Problem *problem = solver->problem;
    const Matching *matching = solver->matching;
    double share = (double)problem->source->context->settings.within.billionths * 1e-9;
    return matching->is_optimal ||
           (share > 0 && (!problem->most_pairs || matching->size == matching->upper_bound) &&
            fabs(matching->weight_bound - matching->weight) <=
                share * fabs(matching->weight_bound));
}

static bool run_round(Solver *solver) {
    Matching *matching = solver->matching;
    const Shape *shape = &solver->problem->source->shape;
    grow_if_slow(solver);
    bool takes_all = edge_limit(solver) >= shape->edges;
    /* Where weights go by the vertices, random edges show the shape of the prices best. Under
     * most-pairs there are no pairs yet, which leaves room for two. */
    Pricing pricing = {.breadth = takes_all ? shape->max_degree : solver->breadth * PICKS,
                       .samples =
                           solver->round == 0 && !takes_all ? 1U + solver->problem->most_pairs : 0,
                       .fills = solver->round == 0 || solver->breadth > 1};
    bool ok = make_room(solver, &pricing.room);
    pricing.room = takes_all ? UINT64_MAX : pricing.room;
    ok = ok && bps_price_edges(&solver->network, &pricing);
    if (ok && (!matching->prices || pricing.bound <= solver->bound)) {
        bps_free(matching->prices);
        matching->prices = pricing.prices;
        pricing.prices = NULL;
        solver->bound = pricing.bound;
    }
    bps_free(pricing.prices);
    assess(solver);
    bool solves = ok && !is_close_enough(solver);
    ok = ok && (!solves || bps_network_add(&solver->network, pricing.picks, pricing.pick_count));
    bps_free(pricing.picks);
    solver->last_picks = pricing.pick_count;
    matching->kernel_edges = max64(matching->kernel_edges, solver->network.edge_count);
    if (ok && solves && !solver->is_rough && pricing.pick_count == 0 &&
        withheld_bonus(&solver->network) == 0) {
        return bps_graph_changed(solver->network.context);
    }
    ok = ok && (!solves || solve_kernel(solver, pricing.typical_excess, takes_all));
    assess(solver);
    solver->round++;
    return ok;
}

static bool take_start(Solver *solver) {
    Matching *matching = solver->matching;
    Network *network = &solver->network;
    for (uint32_t vertex = 0; matching->prices && vertex < network->vertex_count; vertex++) {
        network->vertices[vertex].price = matching->prices[vertex];
    }
    for (size_t at = 0; matching->pairs && at < matching->size; at++) {
        const KeyedValue pair = matching->pairs[at];
        Edge edge =
            new_edge(network, (uint32_t)(pair.key >> 32), (uint32_t)pair.key, value_of(pair.value));
        edge.key |= 1;
        matching->pairs[network->edge_count] = edge;
        network->edge_count += edge_units(network, &edge) > 0;
    }
    network->edges = matching->pairs;
    bps_free(matching->prices);
    matching->pairs = NULL;
    matching->prices = NULL;
    int64_t spare = network->grid.least - 1 - (network->grid.most - network->grid.least) / 2;
    add_to_bonus(&network->grid, solver->problem->most_pairs && spare > 0 ? -spare : 0);
    count_units(solver);
    solver->units_at_pruning = -1;
    return bps_resize(network->context, &network->edges, network->edge_count, sizeof(Edge));
}

static bool hand_over(Network *network, Matching *matching) {
    size_t count = 0;
    for (uint32_t index = 0; index < network->edge_count; index++) {
        const Edge edge = network->edges[index];
        network->edges[count] = (KeyedValue){
            pair_key(end_of(&edge, ONLINE), end_of(&edge, OFFLINE) - network->onlines), edge.value};
        count += is_used(&edge);
    }
    matching->pairs = network->edges;
    network->edges = NULL;
    return bps_resize(network->context, &matching->pairs, count, sizeof *matching->pairs);
}

bool bps_find_optimum(const Problem *problem, bool explain, Matching *matching) {
    Source *source = problem->source;
    Solver solver = {.problem = problem, .matching = matching, .breadth = 1, .is_rough = true};
    bool ok = bps_network_init(&solver.network, problem) && take_start(&solver);
    for (int side = ONLINE; ok && explain && side <= OFFLINE; side++) {
        ok = BPS_ALLOCATE(source->context, matching->linked[side],
                          bitset_words(source->shape.numbers[side]));
    }
    source->census = explain ? matching->linked : NULL;
    for (bool ends = false; ok && !ends;) {
        ok = run_round(&solver);
        ends = ok && bps_end_round(source, matching, is_close_enough(&solver));
        if (ok && problem->has_weights) {
            bps_report_weight(source, matching);
        }
    }
    source->census = NULL;
    if (ok) {
        bps_warn_of_rounding(problem, matching->weight);
    }
    matching->state_bytes = bytes_with(&source->shape, matching->kernel_edges);
    bps_network_drop_index(&solver.network);
    ok = ok &&
         (!explain || !matching->is_optimal ||
          (bps_network_index(&solver.network) && bps_reach_parts(&solver.network, matching))) &&
         hand_over(&solver.network, matching);
    bps_network_free(&solver.network);
    return ok;
}
