#include "passes/cardinality/kernel.h"

#include "base/memory.h"
#include "passes/cardinality/columns.h"
#include "passes/cardinality/potential.h"

enum { AHEAD = 16 };

uint64_t bps_kernel_bytes(const Shape *shape, uint64_t edge_budget) {
    uint64_t vertices = shape->numbers[ONLINE] + shape->numbers[OFFLINE];
    /* The mates, and a byte for the bitsets. */
    uint64_t always = 5 * vertices + adjacency_bytes(shape->numbers[ONLINE], edge_budget);
    /* The offline rows; and a search's two arrays, neither longer than a side. */
    uint64_t solving = adjacency_bytes(shape->numbers[OFFLINE], edge_budget) +
                       8 * max64(shape->numbers[ONLINE], shape->numbers[OFFLINE]);
    if (edge_budget >= shape->edges) {
        return always + solving;
    }
    return always + 4 * vertices + edge_budget / 8 +
           max64(solving, bps_columns_bytes(shape, edge_budget));
}

uint64_t bps_flow_kernel_bytes(const Shape *shape, uint64_t edge_budget, uint64_t pairs) {
    uint64_t vertices = shape->numbers[ONLINE] + shape->numbers[OFFLINE];
    uint64_t always = vertices + adjacency_bytes(shape->numbers[ONLINE], edge_budget);
    uint64_t listed = sizeof(KeyedValue) * min64(pairs, edge_budget);
    uint64_t offline_rows = adjacency_bytes(shape->numbers[OFFLINE], edge_budget);
    if (edge_budget >= shape->edges) {
        return always + bps_flow_bytes(shape, edge_budget) + max64(offline_rows, listed);
    }
    return always + 4 * vertices + edge_budget / 8 +
           max64(bps_flow_bytes(shape, edge_budget) + max64(offline_rows, listed) + vertices,
                 listed + bps_columns_bytes(shape, edge_budget));
}

bool bps_kernel_init(Kernel *kernel, const Problem *problem, Matching *matching) {
    Context *context = problem->source->context;
    const uint64_t *numbers = problem->source->shape.numbers;
    *kernel = (Kernel){.context = context,
                       .problem = problem,
                       .matching = matching,
                       .numbers = {numbers[ONLINE], numbers[OFFLINE]}};
    uint32_t **mates = kernel->graph.mates;
    const uint32_t *partners = mates[ONLINE] = matching->partners;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        size_t words = bitset_words(kernel->numbers[side]);
        if (!BPS_ALLOCATE(context, kernel->reached[ONLINE][side], words) ||
            !BPS_ALLOCATE(context, kernel->reached[OFFLINE][side], words)) {
            return false;
        }
        for (uint64_t vertex = 0; vertex < kernel->numbers[side]; vertex++) {
            bitset_add_if(kernel->reached[side][side], vertex,
                          capacity_of(problem, side, vertex) > 0);
        }
    }
    if (kernel_has_capacities(kernel)) {
        return true;
    }
    if (!BPS_ALLOCATE(context, mates[OFFLINE], kernel->numbers[OFFLINE])) {
        return false;
    }
    memset(mates[OFFLINE], 0xff, kernel->numbers[OFFLINE] * sizeof(uint32_t));
    for (uint32_t online = 0; online < kernel->numbers[ONLINE]; online++) {
        if (partners[online] != NO_VERTEX) {
            mates[OFFLINE][partners[online]] = online;
            kernel->graph.size++;
        }
    }
    return true;
}

static void free_edges(Kernel *kernel) {
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_adjacency_free(&kernel->graph.edges[side]);
        bps_free(kernel->potentials[side]);
        kernel->potentials[side] = NULL;
    }
    bps_free(kernel->is_essential);
    kernel->is_essential = NULL;
}

void bps_kernel_free(Kernel *kernel) {
    free_edges(kernel);
    bps_free(kernel->graph.mates[OFFLINE]);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_free(kernel->reached[ONLINE][side]);
        bps_free(kernel->reached[OFFLINE][side]);
    }
}

/* Under capacities, another algorithm's pairs become the first edges. */
static bool hold_first_pairs(Kernel *kernel) {
    const Matching *matching = kernel->matching;
    Adjacency *rows = &kernel->graph.edges[ONLINE];
    if (!kernel_has_capacities(kernel) || matching->size == kernel->graph.size) {
        return true;
    }
    for (uint64_t online = 0, edge = 0; online < rows->rows; rows->starts[++online] = edge) {
        for (; edge < matching->size && matching->pairs[edge].key >> 32 == online; edge++) {
            rows->targets[edge] = (uint32_t)matching->pairs[edge].key;
        }
    }
    return bps_kernel_solve(kernel);
}

bool bps_kernel_reserve(Kernel *kernel, uint64_t edge_budget) {
    Context *context = kernel->context;
    const uint64_t *numbers = kernel->numbers;
    Adjacency *rows = &kernel->graph.edges[ONLINE];
    kernel->edge_budget = edge_budget;
    return bps_resize(context, &kernel->is_essential, bitset_words(edge_budget),
                      sizeof(uint64_t)) &&
           (rows->starts
                ? bps_resize(context, &rows->targets, edge_budget, sizeof *rows->targets)
                : bps_adjacency_new(context, rows, numbers[ONLINE], numbers[OFFLINE],
                                    edge_budget) &&
                      BPS_ALLOCATE(context, kernel->potentials[ONLINE], numbers[ONLINE]) &&
                      BPS_ALLOCATE(context, kernel->potentials[OFFLINE], numbers[OFFLINE])) &&
           hold_first_pairs(kernel);
}

void bps_serialise_kernel(Serialiser *serialiser, Kernel *kernel) {
    const uint64_t *numbers = kernel->numbers;
    Adjacency *rows = &kernel->graph.edges[ONLINE];
    uint64_t edge_budget = kernel->edge_budget;
    SERIALISE_UP_TO(serialiser, edge_budget, kernel->problem->source->shape.edges);
    if (serialiser->is_reading) {
        kernel->graph.size = kernel->matching->size;
        serialiser->ok = serialiser->ok && bps_kernel_reserve(kernel, edge_budget);
    }
    SERIALISE_ARRAY(serialiser, rows->starts, numbers[ONLINE] + 1);
    bool is_sound = serialiser->ok && rows->starts[0] == 0 && kernel_edges(kernel) <= edge_budget;
    for (uint64_t online = 0; is_sound && online < numbers[ONLINE]; online++) {
        is_sound = rows->starts[online] <= rows->starts[online + 1];
    }
    if (!bps_expect(serialiser, is_sound)) {
        return;
    }
    SERIALISE_ARRAY(serialiser, rows->targets, kernel_edges(kernel));
    bps_expect_below(serialiser, rows->targets, kernel_edges(kernel), numbers[OFFLINE], false);
    SERIALISE_ARRAY(serialiser, kernel->is_essential, bitset_words(kernel_edges(kernel)));
    kernel->essential = bitset_count(kernel->is_essential, kernel_edges(kernel));
    for (int side = ONLINE; side <= OFFLINE; side++) {
        SERIALISE_ARRAY(serialiser, kernel->potentials[side], numbers[side]);
        SERIALISE_ARRAY(serialiser, kernel->reached[ONLINE][side], bitset_words(numbers[side]));
        SERIALISE_ARRAY(serialiser, kernel->reached[OFFLINE][side], bitset_words(numbers[side]));
    }
}

bool bps_kernel_load(Kernel *kernel, Source *source) {
    free_edges(kernel);
    kernel->edge_budget = source->shape.edges;
    return bps_adjacency_load(source, &kernel->graph.edges[ONLINE]);
}

/* Searches from the free vertices of `root`. Each vertex reached on the other side is matched, as
 * the matching is maximum, and gets in `parents` the vertex that it was reached from. Both arrays
 * have a spare place, which saves a branch. */
static void search_from(Kernel *kernel, int root, uint32_t *parents, uint32_t *queue) {
    const Adjacency *rows = &kernel->graph.edges[root];
    const uint32_t *mates = kernel->graph.mates[!root];
    uint64_t *near = memset(kernel->reached[root][root], 0, bitset_bytes(rows->rows));
    uint64_t *far = memset(kernel->reached[root][!root], 0, bitset_bytes(rows->columns));
    memset(parents, 0xff, rows->columns * sizeof *parents);
    size_t queued = 0;
    for (uint32_t vertex = 0; vertex < rows->rows; vertex++) {
        if (kernel->graph.mates[root][vertex] == NO_VERTEX) {
            queue[queued++] = vertex;
        }
    }
    /* The queue holds far vertices at first, and `named` of them have given way to their mates. */
    for (size_t next = 0, named = queued; next < queued; next++) {
        for (; named < min64(queued, next + 2 * (size_t)AHEAD); named++) {
            prefetch(&mates[queue[min64(named + AHEAD, queued - 1)]]);
            queue[named] = mates[queue[named]];
            prefetch(&rows->starts[queue[named]]);
        }
        prefetch(&rows->targets[rows->starts[queue[min64(next + AHEAD, named - 1)]]]);
        uint32_t vertex = queue[next];
        bitset_add(near, vertex);
        for (uint64_t edge = rows->starts[vertex], end = rows->starts[vertex + 1]; edge < end;
             edge++) {
            uint32_t neighbour = rows->targets[edge];
            bool is_new = !bitset_has(far, neighbour);
            bitset_add(far, neighbour);
            parents[select32(is_new, neighbour, rows->columns)] = vertex;
            queue[queued] = neighbour;
            queued += is_new;
        }
    }
}

static void mark_essential(Kernel *kernel, int root, const uint32_t *parents) {
    const Adjacency *rows = &kernel->graph.edges[ONLINE];
    for (uint32_t online = 0; online < rows->rows; online++) {
        uint32_t mate = kernel->graph.mates[ONLINE][online];
        bool in_forest = bitset_has(kernel->reached[root][ONLINE], online);
        for (uint64_t edge = rows->starts[online]; edge < rows->starts[online + 1]; edge++) {
            uint32_t offline = rows->targets[edge];
            bool is_link = in_forest && (root == ONLINE ? parents[offline] == online
                                                        : parents[online] == offline);
            bitset_add_if(kernel->is_essential, edge, is_link | (offline == mate));
        }
    }
}

static bool search_side(Kernel *kernel, int root) {
    uint32_t *parents = NULL;
    uint32_t *queue = NULL;
    bool ok = BPS_ALLOCATE(kernel->context, parents, kernel->numbers[!root] + 1) &&
              BPS_ALLOCATE(kernel->context, queue, kernel->numbers[root] + 1);
    if (ok) {
        search_from(kernel, root, parents, queue);
    }
    if (ok && kernel->is_essential) {
        mark_essential(kernel, root, parents);
    }
    bps_free(parents);
    bps_free(queue);
    return ok;
}

/* The pairs, and for each vertex that a search reached by an unused edge, one such edge. */
static void mark_essential_flow(Kernel *kernel, Flow *flow, int root) {
    const Adjacency *rows = &kernel->graph.edges[ONLINE];
    uint64_t *unlinked = flow->reached[!root];
    for (uint32_t online = 0; online < rows->rows; online++) {
        for (uint64_t edge = rows->starts[online]; edge < rows->starts[online + 1]; edge++) {
            const uint32_t ends[2] = {online, rows->targets[edge]};
            bool is_used = bitset_has(flow->used[ONLINE], edge);
            bool is_link = !is_used && bitset_has(unlinked, ends[!root]) &&
                           flow->distances[root][ends[root]] < flow->distances[!root][ends[!root]];
            unlinked[ends[!root] / 64] &= ~((uint64_t)is_link << ends[!root] % 64);
            bitset_add_if(kernel->is_essential, edge, is_link | is_used);
        }
    }
}

static bool solve_flow(Kernel *kernel) {
    Flow flow;
    bool ok = bps_flow_open(&flow, kernel->problem, kernel->graph.edges, kernel->matching) &&
              bps_maximise_flow(&flow);
    for (int root = ONLINE; ok && root <= OFFLINE; root++) {
        (void)bps_search_flow(&flow, root);
        for (int side = ONLINE; side <= OFFLINE; side++) {
            memcpy(kernel->reached[root][side], flow.reached[side],
                   bitset_bytes(kernel->numbers[side]));
        }
        if (kernel->is_essential) {
            mark_essential_flow(kernel, &flow, root);
        }
    }
    ok = ok && (!kernel->is_essential || bps_add_potential(kernel, &flow));
    bps_adjacency_free(&kernel->graph.edges[OFFLINE]);
    ok = ok && bps_flow_list_pairs(&flow, kernel->matching);
    kernel->graph.size = flow.size;
    bps_flow_close(&flow);
    return ok;
}

static bool solve_matching(Kernel *kernel) {
    return bps_maximise(kernel->context, &kernel->graph) && search_side(kernel, ONLINE) &&
           search_side(kernel, OFFLINE) &&
           (!kernel->is_essential || bps_add_potential(kernel, NULL));
}

bool bps_kernel_solve(Kernel *kernel) {
    Adjacency *edges = kernel->graph.edges;
    bool is_partial = kernel->is_essential != NULL;
    if (is_partial) {
        memset(kernel->is_essential, 0, bitset_bytes(kernel->edge_budget));
    }
    bool ok = bps_adjacency_transpose(kernel->context, &edges[ONLINE], &edges[OFFLINE]) &&
              (kernel_has_capacities(kernel) ? solve_flow(kernel) : solve_matching(kernel));
    kernel->essential = is_partial ? bitset_count(kernel->is_essential, kernel->edge_budget) : 0;
    bps_adjacency_free(&edges[OFFLINE]);
    return ok;
}
