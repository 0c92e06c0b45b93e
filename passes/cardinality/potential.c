/* Two covers show only the first and the last bottleneck of a long graph; a graded potential shows
 * them all. Each round adds to a vertex its distance from the free online vertices, less that from
 * the free offline ones. A matched edge has no length, and any other has length 1 in its
 * alternating direction and more against it. So the potential climbs steeply wherever paths are
 * held up, and the sum over rounds remembers the places that were mended.
 *
 * With two lengths, Dijkstra's algorithm needs just two first-in first-out queues. */
#include "passes/cardinality/potential.h"

#include "base/memory.h"

enum { AGAINST = 5, BATCH = 64 };

typedef struct {
    Kernel *kernel;
    const Flow *flow; /* NULL without capacities */
    int root;
    uint32_t step; /* what the present distance adds to a potential */
    /* By side. Each side is entered by edges of one length, so its queue is in order. */
    uint32_t *queues[2];
    size_t heads[2];
    size_t tails[2];
    uint64_t *queued[2];
    uint64_t *settled[2];
} DistanceSearch;

static void expand(DistanceSearch *search, int side, const uint32_t *vertices, size_t count) {
    const Adjacency *rows = &search->kernel->graph.edges[side];
    uint32_t *queue = search->queues[!side];
    uint64_t *queued = search->queued[!side];
    size_t tail = search->tails[!side];
    for (size_t at = 0; at < count; at++) {
        prefetch(&rows->targets[rows->starts[vertices[at]]]);
        search->kernel->potentials[side][vertices[at]] += search->step;
    }
    for (size_t at = 0; at < count; at++) {
        for (uint64_t edge = rows->starts[vertices[at]], end = rows->starts[vertices[at] + 1];
             edge < end; edge++) {
            queue[tail] = rows->targets[edge];
            tail += !bitset_has(queued, rows->targets[edge]);
            bitset_add(queued, rows->targets[edge]);
        }
    }
    search->tails[!side] = tail;
}

/* Under capacities, a used edge is free only in its alternating direction, as pairs form long
 * chains. */
static void settle_holders(DistanceSearch *search, int side, const uint32_t *vertices,
                           size_t count) {
    const Adjacency *rows = &search->kernel->graph.edges[side];
    uint32_t holders[BATCH];
    size_t found = 0;
    for (size_t at = 0; at < count; at++) {
        for (uint64_t edge = rows->starts[vertices[at]], end = rows->starts[vertices[at] + 1];
             (edge = next_used(search->flow->used[side], edge, end)) < end; edge++) {
            uint32_t holder = holders[found] = rows->targets[edge];
            found += !bitset_has(search->settled[!side], holder);
            bitset_add(search->settled[!side], holder);
            bitset_add(search->queued[!side], holder);
            if (found == BATCH) {
                expand(search, !side, holders, found);
                found = 0;
            }
        }
    }
    expand(search, !side, holders, found);
}

/* Settles a side's queue up to `end`, with the mates, in batches whose cache misses overlap. */
static void settle(DistanceSearch *search, int side, size_t end) {
    while (search->heads[side] < end) {
        uint32_t batch[2][BATCH] = {{0}};
        size_t counts[2] = {0, 0};
        while (search->heads[side] < end && counts[side] < BATCH) {
            uint32_t vertex = search->queues[side][search->heads[side]++];
            batch[side][counts[side]] = vertex;
            counts[side] += !bitset_has(search->settled[side], vertex);
            bitset_add(search->settled[side], vertex);
        }
        for (size_t at = 0; at < counts[side]; at++) {
            uint32_t mate =
                search->flow ? NO_VERTEX : search->kernel->graph.mates[side][batch[side][at]];
            if (mate != NO_VERTEX) {
                batch[!side][counts[!side]++] = mate;
                bitset_add(search->settled[!side], mate);
                bitset_add(search->queued[!side], mate);
            }
        }
        if (search->flow && side != search->root) {
            settle_holders(search, side, batch[side], counts[side]);
        }
        expand(search, side, batch[side], counts[side]);
        expand(search, !side, batch[!side], counts[!side]);
    }
}

static void search_from(DistanceSearch *search, int root) {
    Kernel *kernel = search->kernel;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        search->heads[side] = search->tails[side] = 0;
        memset(search->queued[side], 0, bitset_bytes(kernel->numbers[side]));
        memset(search->settled[side], 0, bitset_bytes(kernel->numbers[side]));
    }
    for (uint32_t vertex = 0; vertex < kernel->numbers[root]; vertex++) {
        if (search->flow ? flow_has_room(search->flow, root, vertex)
                         : kernel->graph.mates[root][vertex] == NO_VERTEX) {
            search->queues[root][search->tails[root]++] = vertex;
            bitset_add(search->queued[root], vertex);
        }
    }
    size_t due[AGAINST] = {search->tails[root]}; /* of the root's queue, by distance */
    search->root = root;
    search->step = 0;
    for (size_t turn = 0; search->heads[ONLINE] < search->tails[ONLINE] ||
                          search->heads[OFFLINE] < search->tails[OFFLINE];
         turn = (turn + 1) % AGAINST) {
        settle(search, !root, search->tails[!root]);
        settle(search, root, due[turn]);
        due[turn] = search->tails[root];
        search->step += root == ONLINE ? 1 : UINT32_MAX;
    }
    for (int side = ONLINE; side <= OFFLINE; side++) {
        for (uint64_t vertex = 0; vertex < kernel->numbers[side]; vertex++) {
            kernel->potentials[side][vertex] +=
                select32(bitset_has(search->settled[side], vertex), 0, search->step);
        }
    }
}

bool bps_add_potential(Kernel *kernel, const Flow *flow) {
    Context *context = kernel->context;
    DistanceSearch search = {.kernel = kernel, .flow = flow};
    bool ok = true;
    for (int side = ONLINE; ok && side <= OFFLINE; side++) {
        search.queues[side] = flow ? flow->queues[side] : NULL;
        ok = (flow || BPS_ALLOCATE(context, search.queues[side], kernel->numbers[side] + 1)) &&
             BPS_ALLOCATE(context, search.queued[side], bitset_words(kernel->numbers[side])) &&
             BPS_ALLOCATE(context, search.settled[side], bitset_words(kernel->numbers[side]));
    }
    for (int root = ONLINE; ok && root <= OFFLINE; root++) {
        search_from(&search, root);
        ok = bps_keep_going(context);
    }
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_free(flow ? NULL : search.queues[side]);
        bps_free(search.queued[side]);
        bps_free(search.settled[side]);
    }
    return ok;
}
