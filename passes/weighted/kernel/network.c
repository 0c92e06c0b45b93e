#include "passes/weighted/kernel/network.h"

#include "base/memory.h"

static bool init_side(Context *context, const Problem *problem, int which, Side *side) {
    side->count = (uint32_t)problem->source->shape.numbers[which];
    side->lowest = NO_LOWEST;
    side->capacities = problem->capacities[which];
    side->minimums = problem->minimums[which];
    return BPS_ALLOCATE(context, side->prices, side->count) &&
           BPS_ALLOCATE(context, side->mates, side->count) &&
           BPS_ALLOCATE(context, side->starts, (uint64_t)side->count + 2) &&
           (!has_capacities(problem, which) || BPS_ALLOCATE(context, side->loads, side->count));
}

bool bps_network_init(Network *network, const Scale *scale) {
    Context *context = scale->problem->source->context;
    *network = (Network){.context = context};
    bps_network_set_scale(network, scale);
    bool ok = init_side(context, scale->problem, ONLINE, &network->sides[ONLINE]) &&
              init_side(context, scale->problem, OFFLINE, &network->sides[OFFLINE]) &&
              BPS_ALLOCATE(context, network->sides[ONLINE].arcs, 0) &&
              (scale->is_exact || BPS_ALLOCATE(context, network->weights, 0));
    if (ok) {
        bps_network_reset_prices(network);
    }
    return ok;
}

void bps_network_set_scale(Network *network, const Scale *scale) {
    network->packing = scale->packing;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        memcpy(network->sides[side].floors, scale->floors[side], sizeof scale->floors[side]);
    }
}

/* A page of zeros takes no memory until it is written, and the first read may be the peak. */
void bps_network_reset_prices(Network *network) {
    for (Side *side = network->sides; side < network->sides + 2; side++) {
        for (uint32_t vertex = 0; vertex < side->count; vertex++) {
            int64_t price = capacity_at(side, vertex) ? 0 : SHUT_PRICE;
            if (side->prices[vertex] != price) {
                side->prices[vertex] = price;
            }
        }
    }
}

bool bps_view_network(const Network *network, bool with_partners, KernelView *view) {
    const Side *sides = network->sides;
    *view = (KernelView){{sides[ONLINE].prices, sides[OFFLINE].prices},
                         .starts = sides[ONLINE].starts,
                         .arcs = sides[ONLINE].arcs};
    bool ok =
        BPS_ALLOCATE(network->context, view->loads, sides[ONLINE].count) &&
        (!with_partners || BPS_ALLOCATE(network->context, view->partners, sides[ONLINE].count));
    for (uint32_t online = 0; ok && online < sides[ONLINE].count; online++) {
        Arc mate = sides[ONLINE].mates[online];
        if (load_at(&sides[ONLINE], online) > 0) { /* for the same reason */
            view->loads[online] = load_at(&sides[ONLINE], online);
        }
        if (with_partners) {
            view->partners[online] = mate ? end_of(network->packing, mate) : NO_VERTEX;
        }
    }
    return ok;
}

void bps_view_free(KernelView *view) {
    bps_free(view->loads);
    bps_free(view->partners);
}

void bps_network_drop_index(Network *network) {
    bps_free(network->sides[OFFLINE].arcs);
    network->sides[OFFLINE].arcs = NULL;
}

void bps_network_free(Network *network) {
    for (Side *side = network->sides; side < network->sides + 2; side++) {
        bps_free(side->prices);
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
    const Side *online_side = &network->sides[ONLINE];
    Side *offline_side = &network->sides[OFFLINE];
    uint32_t edges = edge_count(network);
    bps_network_drop_index(network);
    if (!BPS_ALLOCATE(network->context, offline_side->arcs, edges)) {
        return false;
    }
    uint32_t *next = offline_side->starts + 1;
    memset(offline_side->starts, 0, ((size_t)offline_side->count + 2) * sizeof *next);
    memset(offline_side->mates, 0, offline_side->count * sizeof(Arc));
    if (offline_side->loads) {
        memset(offline_side->loads, 0, offline_side->count * sizeof *offline_side->loads);
    }
    for (uint32_t at = 0; at < edges; at++) {
        next[end_of(packing, online_side->arcs[at]) + 1]++;
    }
    for (uint32_t offline = 0; offline < offline_side->count; offline++) {
        next[offline + 1] += next[offline];
    }
    for (uint32_t online = 0, at = 0; online < online_side->count; online++) {
        for (; at < online_side->starts[online + 1]; at++) {
            prefetch(&next[end_of(packing, online_side->arcs[min64(at + 2 * AHEAD, edges - 1)])]);
            prefetch(offline_side->arcs +
                     next[end_of(packing, online_side->arcs[min64(at + AHEAD, edges - 1)])]);
            uint32_t offline = end_of(packing, online_side->arcs[at]);
            Arc twin = twin_of(packing, online_side->arcs[at], online);
            if (online_side->loads && (online_side->arcs[at] & used_bit(packing)) &&
                is_single(offline_side, offline)) {
                offline_side->mates[offline] = twin | used_bit(packing);
            } else if (offline_side->loads && !is_single(offline_side, offline) &&
                       is_used(packing, online_side->arcs[at], online_side->mates[online])) {
                twin |= used_bit(packing);
                offline_side->loads[offline]++;
            }
            offline_side->arcs[next[offline]++] = twin;
        }
        Arc mate = online_side->mates[online];
        if (mate && is_single(offline_side, end_of(packing, mate))) {
            offline_side->mates[end_of(packing, mate)] =
                twin_of(packing, mate, online) | used_bit(packing);
        }
    }
    return true;
}
