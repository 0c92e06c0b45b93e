/* Push-relabel with capacities (Goldberg and Tarjan, 1988), with double pushes as in maximum.c.
 *
 * Invariant  A vertex's distance is at most the length of any alternating path from it to an
 *            offline vertex with room. No edge of its row before its cursor leads nearer.
 * Step       An online vertex with room takes its nearest neighbour. If that is now over its
 *            capacity, it lets its nearest holder go. Both distances are updated at once.
 * Cost       With the cursors, a row costs one scan for each rise of its distance, whatever the
 *            capacity. */
#include "passes/cardinality/flow.h"

#include "base/memory.h"

enum { AHEAD = 6, STEPS_BETWEEN_CHECKS = 1 << 18 };

typedef struct {
    Flow flow;
    uint32_t *cursors[2]; /* within a row */
    uint32_t *ring;       /* the online vertices with room that are still in play */
    size_t places;
    size_t head;
    size_t active;
    uint64_t work;
} Solver;

static inline uint32_t *ring_at(const Solver *solver, size_t index) {
    size_t place = solver->head + index;
    return &solver->ring[place < solver->places ? place : place - solver->places];
}

/* Returns the edge to push along. There is none if the vertex's distance is now FAR_OFF. */
static inline uint64_t nearest_edge(Solver *solver, int side, uint32_t vertex) {
    const Flow *flow = &solver->flow;
    const Adjacency *rows = &flow->edges[side];
    const uint64_t *used = flow->used[side];
    const uint32_t *distances = flow->distances[!side];
    uint32_t *own = &flow->distances[side][vertex];
    uint32_t *cursor = &solver->cursors[side][vertex];
    uint64_t begin = rows->starts[vertex];
    uint64_t end = rows->starts[vertex + 1];
    uint64_t best = UINT64_MAX; /* a distance above its place in the row */
    for (uint64_t from = begin + *cursor, to = end; to > begin; to = from, from = begin) {
        for (uint64_t edge = from; (edge = side == OFFLINE ? next_used(used, edge, to) : edge) < to;
             edge++) {
            uint32_t distance = distances[rows->targets[edge]] |
                                -(uint32_t)(side == ONLINE && bitset_has(used, edge));
            if (distance < *own) {
                *cursor = (uint32_t)(edge - begin);
                return edge;
            }
            best = min64(best, (uint64_t)distance << 32 | (edge - begin));
        }
    }
    solver->work += end - begin;
    *own = (uint32_t)min64((best >> 32) + 1, FAR_OFF);
    *cursor = *own == FAR_OFF ? 0 : (uint32_t)best;
    return begin + *cursor;
}

static inline uint32_t flip_edge(Flow *flow, int side, uint32_t vertex, uint64_t edge) {
    uint32_t other = flow->edges[side].targets[edge];
    uint64_t twin = find_edge(&flow->edges[!side], other, vertex);
    flow->used[side][edge / 64] ^= (uint64_t)1 << edge % 64;
    flow->used[!side][twin / 64] ^= (uint64_t)1 << twin % 64;
    return other;
}

/* Returns false if the vertex has nowhere to go. */
static inline bool push(Solver *solver, uint32_t online) {
    Flow *flow = &solver->flow;
    uint64_t edge = nearest_edge(solver, ONLINE, online);
    if (flow->distances[ONLINE][online] == FAR_OFF) {
        return false;
    }
    uint32_t offline = flip_edge(flow, ONLINE, online, edge);
    flow->loads[ONLINE][online]++;
    (void)nearest_edge(solver, ONLINE, online);
    if (flow_has_room(flow, OFFLINE, offline)) {
        flow->loads[OFFLINE][offline]++;
        flow->size++;
    } else {
        edge = nearest_edge(solver, OFFLINE, offline);
        /* If no holder can go elsewhere, the newcomer leaves again. */
        edge = flow->distances[OFFLINE][offline] == FAR_OFF
                   ? find_edge(&flow->edges[OFFLINE], offline, online)
                   : edge;
        uint32_t displaced = flip_edge(flow, OFFLINE, offline, edge);
        if (displaced != online && !flow_has_room(flow, ONLINE, displaced) &&
            !flow_is_over(flow, displaced)) {
            *ring_at(solver, solver->active++) = displaced;
        }
        flow->loads[ONLINE][displaced]--;
    }
    if (!flow_has_room(flow, OFFLINE, offline)) {
        (void)nearest_edge(solver, OFFLINE, offline);
    }
    return true;
}

static inline void prefetch_pushes(const Solver *solver) {
    const Flow *flow = &solver->flow;
    const Adjacency *rows = &flow->edges[ONLINE];
    if (solver->active > 3 * (size_t)AHEAD) {
        prefetch(&rows->starts[*ring_at(solver, 3 * (size_t)AHEAD)]);
        uint32_t later = *ring_at(solver, 2 * (size_t)AHEAD);
        prefetch(&rows->targets[rows->starts[later]]);
        prefetch(&rows->targets[rows->starts[later + 1]]);
        prefetch(&flow->used[ONLINE][rows->starts[later] / 64]);
        prefetch(&solver->cursors[ONLINE][later]);
        prefetch(&flow->loads[ONLINE][later]);
        uint32_t sooner = *ring_at(solver, AHEAD);
        uint64_t end = min64(rows->starts[sooner + 1], rows->starts[sooner] + 32);
        for (uint64_t edge = rows->starts[sooner]; edge < end; edge++) {
            prefetch(&flow->distances[OFFLINE][rows->targets[edge]]);
        }
    }
}

/* Makes every distance exact. Online vertices that the search misses can never gain a pair. */
static void relabel_globally(Solver *solver) {
    Flow *flow = &solver->flow;
    size_t reached = bps_search_flow(flow, OFFLINE);
    solver->head = solver->active = solver->work = 0;
    for (size_t at = 0; at < reached; at++) {
        uint32_t online = solver->ring[solver->active] = solver->ring[at];
        solver->active += flow_has_room(flow, ONLINE, online);
    }
    for (int side = ONLINE; side <= OFFLINE; side++) {
        memset(solver->cursors[side], 0, flow->edges[side].rows * sizeof(uint32_t));
    }
}

static bool solve(Solver *solver) {
    Flow *flow = &solver->flow;
    const Adjacency *rows = &flow->edges[ONLINE];
    uint64_t allowance = (rows->starts[rows->rows] + rows->rows + rows->columns) / 2;
    do {
        relabel_globally(solver);
        for (uint64_t steps = 0; solver->active > 0 && solver->work <= allowance; steps++) {
            if (steps % STEPS_BETWEEN_CHECKS == 0 &&
                !bps_progress(flow->problem->source->context, "solving", "pairs", flow->size, 0)) {
                return false;
            }
            prefetch_pushes(solver);
            uint32_t online = *ring_at(solver, 0);
            solver->head = (size_t)(ring_at(solver, 1) - solver->ring);
            solver->active--;
            if (push(solver, online) && flow_has_room(flow, ONLINE, online)) {
                *ring_at(solver, solver->active++) = online;
            }
        }
        flow->problem->source->context->work += rows->starts[rows->rows] + solver->work;
    } while (solver->active > 0);
    return true;
}

bool bps_maximise_flow(Flow *flow) {
    Context *context = flow->problem->source->context;
    Solver solver = {.flow = *flow,
                     .ring = flow->queues[ONLINE],
                     .places = (size_t)flow->edges[ONLINE].rows + 1};
    bool ok = BPS_ALLOCATE(context, solver.cursors[ONLINE], flow->edges[ONLINE].rows) &&
              BPS_ALLOCATE(context, solver.cursors[OFFLINE], flow->edges[OFFLINE].rows) &&
              solve(&solver);
    flow->size = solver.flow.size;
    bps_free(solver.cursors[ONLINE]);
    bps_free(solver.cursors[OFFLINE]);
    return ok;
}
