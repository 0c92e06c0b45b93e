#include "passes/weighted/kernel/network.h"

#include "base/memory.h"

static bool init_side(Context *context, const Problem *problem, int which, Side *side) {
    side->count = (uint32_t)problem->source->shape.numbers[which];
    side->lowest = NO_LOWEST;
    side->capacities = problem->capacities[which];
    side->minimums = problem->minimums[which];
    if (!BPS_ALLOCATE(context, side->prices, side->count) ||
        !BPS_ALLOCATE(context, side->mates, side->count) ||
        !BPS_ALLOCATE(context, side->starts, (uint64_t)side->count + 2) ||
        (has_capacities(problem, which) && !BPS_ALLOCATE(context, side->loads, side->count))) {
        return false;
    }
    for (uint32_t vertex = 0; side->loads && vertex < side->count; vertex++) {
        side->prices[vertex] = capacity_at(side, vertex) ? 0 : SHUT_PRICE;
    }
    return true;
}

bool bps_network_init(Network *network, const Problem *problem, Packing packing,
                      bool keeps_weights) {
    Context *context = problem->source->context;
    *network = (Network){.context = context, .packing = packing};
    return init_side(context, problem, ONLINE, &network->sides[ONLINE]) &&
           init_side(context, problem, OFFLINE, &network->sides[OFFLINE]) &&
           BPS_ALLOCATE(context, network->sides[ONLINE].arcs, 0) &&
           (!keeps_weights || BPS_ALLOCATE(context, network->weights, 0));
}

void bps_network_drop_index(Network *network) {
    bps_free(network->sides[OFFLINE].arcs);
    network->sides[OFFLINE].arcs = NULL;
}

void bps_network_free(Network *network) {
    for (Side *side = network->sides; side < network->sides + 2; side++) {
        bps_free(side->prices);
        bps_free(side->floors[BEYOND_MINIMUM].each);
        bps_free(side->floors[WITHIN_MINIMUM].each);
        bps_free(side->mates);
        bps_free(side->loads);
        bps_free(side->starts);
        bps_free(side->arcs);
    }
    bps_free(network->weights);
    *network = (Network){0};
}

bool bps_network_index(Network *network) {
    enum { AHEAD = 24 };
    const Packing packing = network->packing;
    const Side *rows = &network->sides[ONLINE];
    Side *columns = &network->sides[OFFLINE];
    uint32_t edges = edge_count(network);
    bps_network_drop_index(network);
    if (!BPS_ALLOCATE(network->context, columns->arcs, edges)) {
        return false;
    }
    uint32_t *next = columns->starts + 1;
    memset(columns->starts, 0, ((size_t)columns->count + 2) * sizeof *next);
    memset(columns->mates, 0, columns->count * sizeof(Arc));
    if (columns->loads) {
        memset(columns->loads, 0, columns->count * sizeof *columns->loads);
    }
    for (uint32_t at = 0; at < edges; at++) {
        next[end_of(packing, rows->arcs[at]) + 1]++;
    }
    for (uint32_t column = 0; column < columns->count; column++) {
        next[column + 1] += next[column];
    }
    for (uint32_t row = 0, at = 0; row < rows->count; row++) {
        for (; at < rows->starts[row + 1]; at++) {
            prefetch(&next[end_of(packing, rows->arcs[min64(at + 2 * AHEAD, edges - 1)])]);
            prefetch(columns->arcs +
                     next[end_of(packing, rows->arcs[min64(at + AHEAD, edges - 1)])]);
            uint32_t column = end_of(packing, rows->arcs[at]);
            Arc twin = twin_of(packing, rows->arcs[at], row);
            if (rows->loads && (rows->arcs[at] & used_bit(packing)) && is_single(columns, column)) {
                columns->mates[column] = twin | used_bit(packing);
            } else if (columns->loads && !is_single(columns, column) &&
                       is_used(packing, rows->arcs[at], rows->mates[row])) {
                twin |= used_bit(packing);
                columns->loads[column]++;
            }
            columns->arcs[next[column]++] = twin;
        }
        Arc mate = rows->mates[row];
        if (mate && is_single(columns, end_of(packing, mate))) {
            columns->mates[end_of(packing, mate)] = twin_of(packing, mate, row) | used_bit(packing);
        }
    }
    return true;
}
