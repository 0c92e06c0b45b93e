#include "passes/cardinality/flow.h"

#include "base/memory.h"
#include "base/sorter.h"

enum { AHEAD = 8 };

uint64_t bps_flow_bytes(const Shape *shape, uint64_t edges) {
    return 16 * (shape->numbers[ONLINE] + shape->numbers[OFFLINE]) + edges / 4;
}

bool bps_flow_open(Flow *flow, const Problem *problem, const Adjacency edges[2],
                   Matching *matching) {
    Context *context = problem->source->context;
    *flow = (Flow){.problem = problem, .edges = edges, .size = matching->size};
    for (int side = ONLINE; side <= OFFLINE; side++) {
        uint64_t count = edges[side].rows;
        if (!BPS_ALLOCATE(context, flow->used[side], bitset_words(edges[side].starts[count])) ||
            !BPS_ALLOCATE(context, flow->loads[side], count)) {
            return false;
        }
        for (uint64_t at = 0; at < matching->size; at++) {
            uint64_t key = matching->pairs[at].key;
            const uint32_t ends[2] = {(uint32_t)(key >> 32), (uint32_t)key};
            bitset_add(flow->used[side], find_edge(&edges[side], ends[side], ends[!side]));
            flow->loads[side][ends[side]]++;
        }
    }
    bps_free(matching->pairs);
    matching->pairs = NULL;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        if (!BPS_ALLOCATE(context, flow->reached[side], bitset_words(edges[side].rows)) ||
            !BPS_ALLOCATE(context, flow->distances[side], edges[side].rows) ||
            !BPS_ALLOCATE(context, flow->queues[side], (uint64_t)edges[side].rows + 1)) {
            return false;
        }
    }
    return true;
}

bool bps_flow_list_pairs(const Flow *flow, Matching *matching) {
    const Adjacency *rows = &flow->edges[ONLINE];
    if (!BPS_ALLOCATE(flow->problem->source->context, matching->pairs, flow->size)) {
        return false;
    }
    matching->size = 0;
    for (uint32_t online = 0; online < rows->rows; online++) {
        for (uint64_t edge = rows->starts[online], end = rows->starts[online + 1];
             (edge = next_used(flow->used[ONLINE], edge, end)) < end; edge++) {
            matching->pairs[matching->size++] =
                (KeyedValue){pair_key(online, rows->targets[edge]), bits_of(1)};
        }
    }
    return true;
}

void bps_flow_close(Flow *flow) {
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_free(flow->used[side]);
        bps_free(flow->loads[side]);
        bps_free(flow->reached[side]);
        bps_free(flow->distances[side]);
        bps_free(flow->queues[side]);
    }
}

typedef struct {
    Flow *flow;
    size_t heads[2];
    size_t tails[2];
} AlternatingSearch;

/* Takes a side's queue as far as it goes, which is one level. */
static inline void expand_level(AlternatingSearch *search, int side, bool by_used,
                                uint32_t distance) {
    Flow *flow = search->flow;
    const Adjacency *rows = &flow->edges[side];
    const uint64_t *used = flow->used[side];
    const uint32_t *level = flow->queues[side];
    uint32_t *queue = flow->queues[!side];
    uint64_t *seen = flow->reached[!side];
    size_t tail = search->tails[!side];
    for (size_t at = search->heads[side], last = search->tails[side] - 1; at < last + 1; at++) {
        prefetch(&rows->starts[level[min64(at + 2 * (size_t)AHEAD, last)]]);
        uint64_t soon = rows->starts[level[min64(at + AHEAD, last)]];
        prefetch(&rows->targets[soon]);
        prefetch(&rows->targets[soon] + 16);
        prefetch(&used[soon / 64]);
        flow->distances[side][level[at]] = distance;
        for (uint64_t edge = rows->starts[level[at]], end = rows->starts[level[at] + 1];
             (edge = by_used ? next_used(used, edge, end) : edge) < end; edge++) {
            uint32_t target = queue[tail] = rows->targets[edge];
            bool is_open = by_used || !bitset_has(used, edge);
            bool is_new = !bitset_has(seen, target) & is_open;
            bitset_add_if(seen, target, is_new);
            tail += is_new;
        }
    }
    search->heads[side] = search->tails[side];
    search->tails[!side] = tail;
}

size_t bps_search_flow(Flow *flow, int root) {
    AlternatingSearch search = {.flow = flow};
    for (int side = ONLINE; side <= OFFLINE; side++) {
        memset(flow->distances[side], 0xff, flow->edges[side].rows * sizeof(uint32_t));
        memset(flow->reached[side], 0, bitset_bytes(flow->edges[side].rows));
    }
    for (uint32_t vertex = 0; vertex < flow->edges[root].rows; vertex++) {
        if (flow_has_room(flow, root, vertex)) {
            flow->queues[root][search.tails[root]++] = vertex;
            bitset_add(flow->reached[root], vertex);
        }
    }
    for (uint32_t online = 0;
         root == OFFLINE && flow->problem->has_minimums && online < flow->edges[ONLINE].rows;
         online++) {
        if (flow_is_over(flow, online)) {
            flow->queues[ONLINE][search.tails[ONLINE]++] = online;
            bitset_add(flow->reached[ONLINE], online);
        }
    }
    for (uint32_t distance = 0; distance == 0 || search.heads[root] < search.tails[root];
         distance += 2) {
        expand_level(&search, root, false, distance);
        expand_level(&search, !root, true, distance + 1);
    }
    return search.tails[ONLINE];
}
