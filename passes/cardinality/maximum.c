/* Push-relabel for bipartite matching, with double pushes, a first-in first-out queue and global
 * relabelling (Goldberg and Kennedy, 1997; Kaya, Langguth, Manne and Ucar, 2013).
 *
 * Invariant  An offline vertex's label is at most the number of matched edges on any alternating
 *            path from it to a free offline vertex.
 * Step       A free online vertex takes its neighbour of least label, and frees that one's mate.
 *            It gives up when no neighbour can reach a free vertex.
 * Cost       O(n m) at worst and near O(m) in practice; 4 bytes a vertex; no recursion.
 *
 * Both queues say long in advance which vertices come next, so their cache misses are prefetched.
 */
#include "passes/cardinality/maximum.h"

#include "base/memory.h"

#define UNREACHABLE UINT32_MAX

enum { AHEAD = 8, STEPS_BETWEEN_CHECKS = 1 << 18 };

typedef struct {
    Context *context;
    MatchedGraph *graph;
    uint32_t *labels;
    /* The free online vertices still in play. A relabelling uses the ring as its own queue. */
    uint32_t *ring;
    size_t capacity;
    size_t head;
    size_t active;
    uint64_t *seen;
} Solver;

static inline uint32_t *ring_at(const Solver *solver, size_t index) {
    size_t place = solver->head + index;
    return &solver->ring[place < solver->capacity ? place : place - solver->capacity];
}

typedef struct {
    uint32_t *queue;
    size_t queued;
} RelabelQueue;

static inline void expand(const Solver *solver, RelabelQueue *search, uint32_t offline) {
    const Adjacency *reverse = &solver->graph->edges[OFFLINE];
    for (uint64_t edge = reverse->starts[offline], end = reverse->starts[offline + 1]; edge < end;
         edge++) {
        uint32_t online = reverse->targets[edge];
        search->queue[search->queued] = online;
        search->queued += !bitset_has(solver->seen, online);
        bitset_add(solver->seen, online);
    }
}

static inline void prefetch_search(const Solver *solver, const RelabelQueue *search, size_t next) {
    const uint32_t *mates = solver->graph->mates[ONLINE];
    const Adjacency *reverse = &solver->graph->edges[OFFLINE];
    if (next + 3 * (size_t)AHEAD < search->queued) {
        prefetch(&mates[search->queue[next + 3 * (size_t)AHEAD]]);
        uint32_t later = mates[search->queue[next + 2 * (size_t)AHEAD]];
        uint32_t sooner = mates[search->queue[next + AHEAD]];
        if (later != NO_VERTEX && sooner != NO_VERTEX) {
            prefetch(&reverse->starts[later]);
            prefetch(&solver->labels[later]);
            prefetch(&reverse->targets[reverse->starts[sooner]]);
        }
    }
}

/* Makes every label exact, by a search from the free offline vertices. The free online vertices
 * that it meets become the queue; the others can never be matched. */
static void relabel_globally(Solver *solver) {
    const MatchedGraph *graph = solver->graph;
    RelabelQueue search = {.queue = solver->ring};
    memset(solver->seen, 0, bitset_bytes(graph->edges[ONLINE].rows));
    for (uint32_t offline = 0; offline < graph->edges[OFFLINE].rows; offline++) {
        bool is_free = graph->mates[OFFLINE][offline] == NO_VERTEX;
        solver->labels[offline] = is_free ? 0 : UNREACHABLE;
        if (is_free) {
            expand(solver, &search, offline);
        }
    }
    solver->head = solver->active = 0;
    uint32_t level = 1;
    for (size_t next = 0, level_end = search.queued; next < search.queued; next++) {
        if (next == level_end) {
            level++;
            level_end = search.queued;
        }
        prefetch_search(solver, &search, next);
        uint32_t online = search.queue[next];
        uint32_t offline = graph->mates[ONLINE][online];
        if (offline == NO_VERTEX) {
            solver->ring[solver->active++] = online;
        } else {
            solver->labels[offline] = level;
            expand(solver, &search, offline);
        }
    }
}

static inline void prefetch_pushes(const Solver *solver) {
    const Adjacency *forward = &solver->graph->edges[ONLINE];
    if (solver->active > 3 * (size_t)AHEAD) {
        prefetch(&forward->starts[*ring_at(solver, 3 * (size_t)AHEAD)]);
        prefetch(&forward->targets[forward->starts[*ring_at(solver, 2 * (size_t)AHEAD)]]);
        uint32_t online = *ring_at(solver, AHEAD);
        uint64_t end = min64(forward->starts[online + 1], forward->starts[online] + 16);
        for (uint64_t edge = forward->starts[online]; edge < end; edge++) {
            prefetch(&solver->labels[forward->targets[edge]]);
        }
    }
}

/* Returns the edges that it looked at. */
static inline uint64_t push_next(Solver *solver) {
    MatchedGraph *graph = solver->graph;
    const Adjacency *forward = &graph->edges[ONLINE];
    uint32_t online = *ring_at(solver, 0);
    solver->head = solver->head + 1 < solver->capacity ? solver->head + 1 : 0;
    solver->active--;

    uint64_t best = UINT64_MAX; /* a label above its vertex */
    uint64_t second = UINT64_MAX;
    for (uint64_t edge = forward->starts[online], end = forward->starts[online + 1]; edge < end;
         edge++) {
        uint64_t option =
            (uint64_t)solver->labels[forward->targets[edge]] << 32 | forward->targets[edge];
        second = min64(second, max64(best, option));
        best = min64(best, option);
    }
    if (best >> 32 != UNREACHABLE) {
        uint32_t offline = (uint32_t)best;
        uint32_t displaced = graph->mates[OFFLINE][offline];
        graph->mates[OFFLINE][offline] = online;
        graph->mates[ONLINE][online] = offline;
        solver->labels[offline] = (uint32_t)min64((second >> 32) + 1, UNREACHABLE);
        if (displaced == NO_VERTEX) {
            graph->size++;
        } else {
            graph->mates[ONLINE][displaced] = NO_VERTEX;
            *ring_at(solver, solver->active++) = displaced;
        }
    }
    return row_degree(forward, online);
}

static bool solve(Solver *solver) {
    const Adjacency *forward = &solver->graph->edges[ONLINE];
    /* Pushing gets about as much time as a relabelling takes. */
    uint64_t allowance = (forward->starts[forward->rows] + forward->rows + forward->columns) / 2;
    uint64_t most = min64(forward->rows, forward->columns);
    do {
        relabel_globally(solver);
        uint64_t work = 0;
        for (uint64_t steps = 0; solver->active > 0 && work <= allowance; steps++) {
            if (steps % STEPS_BETWEEN_CHECKS == 0 &&
                !bps_progress(solver->context, "solving", "pairs", solver->graph->size, 0)) {
                return false;
            }
            prefetch_pushes(solver);
            work += push_next(solver) + 1;
        }
        solver->context->work += forward->starts[forward->rows] + work;
    } while (solver->active > 0 && solver->graph->size < most);
    return true;
}

bool bps_maximise(Context *context, MatchedGraph *graph) {
    uint32_t online = graph->edges[ONLINE].rows;
    Solver solver = {.context = context, .graph = graph, .capacity = (size_t)online + 1};
    bool ok = BPS_ALLOCATE(context, solver.labels, graph->edges[OFFLINE].rows) &&
              BPS_ALLOCATE(context, solver.ring, solver.capacity) &&
              BPS_ALLOCATE(context, solver.seen, bitset_words(online)) && solve(&solver);
    bps_free(solver.labels);
    bps_free(solver.ring);
    bps_free(solver.seen);
    return ok;
}

static void match_greedily(MatchedGraph *graph) {
    const Adjacency *rows = &graph->edges[ONLINE];
    for (uint32_t online = 0; online < rows->rows; online++) {
        for (uint64_t edge = rows->starts[online]; edge < rows->starts[online + 1]; edge++) {
            if (graph->mates[OFFLINE][rows->targets[edge]] == NO_VERTEX) {
                graph->mates[OFFLINE][rows->targets[edge]] = online;
                graph->mates[ONLINE][online] = rows->targets[edge];
                graph->size++;
                break;
            }
        }
    }
}

bool bps_maximum_size(Context *context, const Adjacency *rows, uint64_t *size) {
    MatchedGraph graph = {.edges = {*rows}};
    bool ok = bps_adjacency_transpose(context, rows, &graph.edges[OFFLINE]) &&
              BPS_ALLOCATE(context, graph.mates[ONLINE], rows->rows) &&
              BPS_ALLOCATE(context, graph.mates[OFFLINE], rows->columns);
    if (ok) {
        memset(graph.mates[ONLINE], 0xff, rows->rows * sizeof(uint32_t));
        memset(graph.mates[OFFLINE], 0xff, rows->columns * sizeof(uint32_t));
        match_greedily(&graph);
        ok = bps_maximise(context, &graph);
    }
    *size = graph.size;
    bps_adjacency_free(&graph.edges[OFFLINE]);
    bps_free(graph.mates[ONLINE]);
    bps_free(graph.mates[OFFLINE]);
    return ok;
}
