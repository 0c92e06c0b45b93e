#include "passes/assign/network.h"

#include "base/memory.h"
#include "base/random.h"

bool bps_network_init(Network *network, const Problem *problem) {
    const uint64_t *numbers = problem->source->shape.numbers;
    *network = (Network){.problem = problem,
                         .context = problem->source->context,
                         .grid = problem->grid,
                         .onlines = (uint32_t)numbers[ONLINE],
                         .vertex_count = (uint32_t)(numbers[ONLINE] + numbers[OFFLINE])};
    if (numbers[ONLINE] + numbers[OFFLINE] >= MOST_NETWORK_VERTICES) {
        return BPS_BAD_USAGE(network->context, "with weights or capacities, the exact solver takes "
                                               "fewer than 2^31 vertices; leave out --exact");
    }
    return BPS_ALLOCATE(network->context, network->vertices, (uint64_t)network->vertex_count + 1);
}

void bps_network_drop_index(Network *network) {
    bps_free(network->offline_arcs);
    bps_free(network->scratch);
    network->offline_arcs = NULL;
    network->scratch = NULL;
}

void bps_network_free(Network *network) {
    bps_network_drop_index(network);
    bps_free(network->vertices);
    bps_free(network->edges);
    *network = (Network){0};
}

bool bps_network_add(Network *network, Edge *edges, size_t count) {
    size_t old = network->edge_count;
    if (old + count > MOST_NETWORK_EDGES) {
        return BPS_FAIL(&network->context->error, BPSTREAM_NO_MEMORY,
                        "the exact solver holds fewer than 2^31 edges, and this job needs more; "
                        "leave out --exact, or lower the capacities");
    }
    if (!bps_resize(network->context, &network->edges, old + count, sizeof *edges)) {
        return false;
    }
    bps_sort_keyed(edges, network->edges + old, count);
    size_t fresh = 0;
    for (size_t at = 0; at < count; at++) {
        edges[fresh] = edges[at];
        fresh += fresh == 0 || edges[fresh].key != edges[fresh - 1].key;
    }
    network->edge_count = (uint32_t)(old + fresh);
    while (fresh > 0) {
        Edge *place = &network->edges[old + fresh - 1];
        bool takes_old = old > 0 && network->edges[old - 1].key > edges[fresh - 1].key;
        *place = takes_old ? network->edges[--old] : edges[--fresh];
    }
    return true;
}

bool bps_network_index(Network *network) {
    Vertex *vertices = network->vertices;
    for (uint32_t vertex = 0; vertex <= network->vertex_count; vertex++) {
        vertices[vertex] = (Vertex){.price = vertices[vertex].price, .distance = INT64_MAX};
    }
    for (uint32_t index = 0; index < network->edge_count; index++) {
        const Edge *edge = &network->edges[index];
        for (int side = ONLINE; side <= OFFLINE; side++) {
            Vertex *end = &vertices[end_of(edge, side)];
            end->first_arc++;
            end->load += is_used(edge);
            end->held ^= is_used(edge) ? index : 0;
        }
    }
    uint32_t most_arcs = 0;
    for (uint32_t vertex = 0, arcs = 0; vertex <= network->vertex_count; vertex++) {
        uint32_t count = vertices[vertex].first_arc;
        most_arcs = count > most_arcs ? count : most_arcs;
        vertices[vertex].first_arc = arcs;
        arcs += count;
    }
    if (!BPS_ALLOCATE(network->context, network->offline_arcs, network->edge_count) ||
        !BPS_ALLOCATE(network->context, network->scratch, (uint64_t)most_arcs + 1)) {
        return false;
    }
    for (uint32_t index = 0; index < network->edge_count; index++) {
        Vertex *end = &vertices[end_of(&network->edges[index], OFFLINE)];
        network->offline_arcs[end->first_arc + end->mark++ - network->edge_count] = index;
    }
    return true;
}

Total bps_network_units(const Network *network, uint64_t *pairs) {
    Total units = 0;
    *pairs = 0;
    for (const Edge *edge = network->edges; edge && edge < network->edges + network->edge_count;
         edge++) {
        units += is_used(edge) ? edge_units(network, edge) : 0;
        *pairs += is_used(edge);
    }
    return units;
}

/* Ranks, and not slacks, compare edges: the weights at one vertex may dwarf those at another. */
enum { KEPT_RANK = 0, LAST_RANK = 255, RANKS_A_PLACE = 4 };

static void rank_edges_at(const Network *network, uint32_t vertex, uint64_t key, uint8_t *ranks) {
    const Vertex *own = &network->vertices[vertex];
    Best best = {network->scratch, (size_t)arc_count(network, vertex) + 1, 0};
    for (uint32_t arc = own->first_arc; arc < arcs_end(network, vertex); arc++) {
        uint32_t index = edge_of_arc(network, arc);
        const Edge *edge = &network->edges[index];
        if (!is_used(edge)) {
            best_offer(&best, (Candidate){gain_at(network, edge, vertex),
                                          (uint32_t)random_at(key, index), index});
        }
    }
    uint64_t share = RANKS_A_PLACE + own->load / 2;
    while (best.count > 0) {
        Candidate worst = best_take_worst(&best);
        uint64_t rank =
            1 + (best.count * RANKS_A_PLACE + worst.tie % RANKS_A_PLACE) * RANKS_A_PLACE / share;
        ranks[worst.item] = (uint8_t)min64(ranks[worst.item], rank);
    }
}

bool bps_network_prune(Network *network, uint64_t most, bool keeps_marks) {
    uint8_t *ranks;
    if (!BPS_ALLOCATE(network->context, ranks, network->edge_count)) {
        return false;
    }
    memset(ranks, LAST_RANK, network->edge_count);
    for (uint32_t vertex = 0; vertex < network->vertex_count; vertex++) {
        rank_edges_at(network, vertex, network->work, ranks);
        if (keeps_marks && network->vertices[vertex].mark != NO_EDGE) {
            ranks[network->vertices[vertex].mark] = KEPT_RANK;
        }
    }
    uint64_t counts[LAST_RANK + 1] = {0};
    for (uint32_t index = 0; index < network->edge_count; index++) {
        ranks[index] = is_used(&network->edges[index]) ? KEPT_RANK : ranks[index];
        counts[ranks[index]]++;
    }
    unsigned last = KEPT_RANK;
    for (uint64_t count = counts[last]; last < LAST_RANK && count + counts[last + 1] <= most;) {
        count += counts[++last];
    }
    uint32_t kept = 0;
    for (uint32_t index = 0; index < network->edge_count; index++) {
        network->edges[kept] = network->edges[index];
        kept += ranks[index] <= last;
    }
    network->edge_count = kept;
    bps_free(ranks);
    bps_network_drop_index(network);
    return bps_resize(network->context, &network->edges, kept, sizeof *network->edges);
}
