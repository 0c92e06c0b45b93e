/* Why minimums cannot be met. Alternating paths from the vertices below theirs reach the needy of
 * the same side, any of which could be short instead, and full vertices of the other side that give
 * all they have to those. So the needy can get no more than they have: Hall's condition fails, by
 * exactly the shortfall. The sets are the same for every closest assignment.
 *
 * The kernel has every used edge, so a read need only find the unused ones that lead further. */
#include "passes/weighted/shortage.h"

#include "base/memory.h"
#include "passes/loads.h"
#include "passes/rounds/loop.h"

typedef struct {
    const Network *network;
    Shortage *shortages;
    uint32_t *stack; /* of needy vertices whose edges are yet to be followed */
    size_t waiting;
    uint64_t full[2]; /* by the needy's side: the vertices reached on the other */
    bool has_grown;
} HallSearch;

/* From a vertex of the other side, back by its used edges. */
static void reach_full(HallSearch *search, int root, uint32_t vertex) {
    const Packing packing = search->network->packing;
    const Side *side = &search->network->sides[!root];
    uint64_t *const *members = search->shortages[root].members;
    if (bitset_has(members[!root], vertex) || capacity_at(side, vertex) == 0) {
        return;
    }
    bitset_add(members[!root], vertex);
    search->full[root]++;
    for (const Arc *arc = row_begin(side, vertex); arc < row_end(side, vertex); arc++) {
        uint32_t end = end_of(packing, *arc);
        if (is_used(packing, *arc, side->mates[vertex]) && !bitset_has(members[root], end)) {
            bitset_add(members[root], end);
            search->stack[search->waiting++] = end;
            search->has_grown = true;
        }
    }
}

static void follow_kernel(HallSearch *search, int root) {
    const Packing packing = search->network->packing;
    const Side *side = &search->network->sides[root];
    while (search->waiting > 0) {
        uint32_t vertex = search->stack[--search->waiting];
        for (const Arc *arc = row_begin(side, vertex); arc < row_end(side, vertex); arc++) {
            if (!is_used(packing, *arc, side->mates[vertex])) {
                reach_full(search, root, end_of(packing, *arc));
            }
        }
    }
}

static bool is_pair(const Network *network, const uint32_t ends[2]) {
    const Side *online_side = &network->sides[ONLINE];
    return row_has(network->packing, row_begin(online_side, ends[ONLINE]),
                   degree_at(online_side, ends[ONLINE]), ends[OFFLINE]) &&
           is_used(network->packing,
                   *find_arc(network->packing, online_side, ends[ONLINE], ends[OFFLINE]),
                   online_side->mates[ends[ONLINE]]);
}

static bool follow_block(void *state, const Block *block) {
    HallSearch *search = state;
    for (uint32_t record = 0; record < block->records; record++) {
        for (uint32_t at = block->starts[record]; at < block->starts[record + 1]; at++) {
            const uint32_t ends[2] = {block->first + record, block->neighbours[at]};
            for (int root = ONLINE; root <= OFFLINE; root++) {
                uint64_t *const *members = search->shortages[root].members;
                if (bitset_has(members[root], ends[root]) &&
                    !bitset_has(members[!root], ends[!root]) && !is_pair(search->network, ends)) {
                    reach_full(search, root, ends[!root]);
                    follow_kernel(search, root);
                }
            }
        }
    }
    return true;
}

/* A complete graph needs no read: a vertex has an unused edge to the needy unless it is paired with
 * them all. */
static void follow_every_edge(HallSearch *search, int root) {
    const Packing packing = search->network->packing;
    const Side *side = &search->network->sides[!root];
    const uint64_t *members = search->shortages[root].members[root];
    uint64_t needy = bitset_count(members, search->network->sides[root].count);
    for (uint32_t vertex = 0; vertex < side->count; vertex++) {
        uint64_t paired = 0;
        for (const Arc *arc = row_begin(side, vertex); arc < row_end(side, vertex); arc++) {
            paired += is_used(packing, *arc, side->mates[vertex]) &&
                      bitset_has(members, end_of(packing, *arc));
        }
        if (paired < needy) {
            reach_full(search, root, vertex);
            follow_kernel(search, root);
        }
    }
}

/* Returns whether an edge outside the kernel could lead further. */
static bool start_from_short(HallSearch *search, const Shape *shape, int root) {
    const Side *side = &search->network->sides[root];
    for (uint32_t vertex = 0; vertex < side->count; vertex++) {
        if (load_at(side, vertex) < minimum_at(side, vertex)) {
            bitset_add(search->shortages[root].members[root], vertex);
            search->stack[search->waiting++] = vertex;
        }
    }
    bool has_any = search->waiting > 0;
    follow_kernel(search, root);
    return has_any && edge_count(search->network) < shape->edges &&
           search->full[root] < shape->linked[!root];
}

bool bps_explain_shortfall(const Problem *problem, Network *network,
                           const SavedState *saved_state) {
    Matching *matching = saved_state->matching;
    Source *source = problem->source;
    const uint64_t *numbers = source->shape.numbers;
    HallSearch search = {.network = network, .shortages = matching->shortages};
    bool ok = bps_open_shortages(source, matching);
    if (!ok || total_shortfall(matching) == 0) {
        matching->explains_shortfall = ok;
        return ok;
    }
    ok = (network->sides[OFFLINE].arcs || bps_network_index(network)) &&
         BPS_ALLOCATE(source->context, search.stack, max64(numbers[ONLINE], numbers[OFFLINE]));
    bool is_open = false;
    for (int root = ONLINE; ok && root <= OFFLINE; root++) {
        is_open |= start_from_short(&search, &source->shape, root);
    }
    for (; ok && is_open && is_complete(&source->shape); is_open = search.has_grown) {
        search.has_grown = false;
        follow_every_edge(&search, ONLINE);
        follow_every_edge(&search, OFFLINE);
    }
    for (; ok && is_open && bps_reads_left(source) > 0; is_open = search.has_grown) {
        search.has_grown = false;
        ok = bps_scan(source, &(Visitor){"explaining", follow_block, &search, NULL}) &&
             (!search.has_grown || bps_checkpoint(saved_state, bps_reads_left(source) == 0));
    }
    if (ok) {
        bps_stop_clock(source);
    }
    bps_free(search.stack);
    matching->explains_shortfall = ok && !is_open;
    return ok;
}
