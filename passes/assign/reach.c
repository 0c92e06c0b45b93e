/* The parts under capacities. A search from the vertices of one side that have room goes out by
 * unused edges and back by used ones. It runs through the kernel as far as it can, and a read then
 * finds where other edges lead on. */
#include "passes/assign/reach.h"

#include "base/memory.h"
#include "passes/rounds/loop.h"

typedef struct {
    const Network *network;
    uint64_t *reached[2][2];
    uint32_t *stack;
    bool has_grown;
} Reach;

static bool add(Reach *reach, int root, uint32_t vertex) {
    int side = side_of(reach->network, vertex);
    uint32_t number = side ? vertex - reach->network->onlines : vertex;
    bool is_new = !bitset_has(reach->reached[root][side], number);
    bitset_add(reach->reached[root][side], number);
    return is_new;
}

static void spread_from(Reach *reach, int root, uint32_t start) {
    const Network *network = reach->network;
    reach->stack[0] = start;
    for (size_t count = add(reach, root, start); count > 0;) {
        uint32_t vertex = reach->stack[--count];
        reach->has_grown = true;
        for (uint32_t arc = network->vertices[vertex].first_arc; arc < arcs_end(network, vertex);
             arc++) {
            const Edge *edge = &network->edges[edge_of_arc(network, arc)];
            if (is_used(edge) == (side_of(network, vertex) != root) &&
                add(reach, root, other_end(edge, vertex))) {
                reach->stack[count++] = other_end(edge, vertex);
            }
        }
    }
}

static bool follow_record(void *state, const Record *record) {
    Reach *reach = state;
    const Network *network = reach->network;
    uint32_t index = network->vertices[record->online].first_arc;
    for (uint32_t at = 0; at < record->degree; at++) {
        uint32_t offline = network->onlines + record->neighbours[at];
        while (index < arcs_end(network, record->online) &&
               end_of(&network->edges[index], OFFLINE) < offline) {
            index++;
        }
        if (index < arcs_end(network, record->online) &&
            end_of(&network->edges[index], OFFLINE) == offline) {
            continue;
        }
        if (bitset_has(reach->reached[ONLINE][ONLINE], record->online)) {
            spread_from(reach, ONLINE, offline);
        } else if (bitset_has(reach->reached[OFFLINE][OFFLINE], record->neighbours[at])) {
            spread_from(reach, OFFLINE, record->online);
        }
    }
    return true;
}

bool bps_reach_parts(const Network *network, Matching *matching) {
    Context *context = network->context;
    Source *source = network->problem->source;
    Reach reach = {.network = network};
    bool ok = BPS_ALLOCATE(context, reach.stack, (uint64_t)network->vertex_count + 1);
    for (int side = ONLINE; ok && side <= OFFLINE; side++) {
        size_t words = bitset_words(source->shape.numbers[side]);
        ok = BPS_ALLOCATE(context, reach.reached[ONLINE][side], words) &&
             BPS_ALLOCATE(context, reach.reached[OFFLINE][side], words);
    }
    for (uint32_t vertex = 0; ok && vertex < network->vertex_count; vertex++) {
        if (room_at(network, vertex) > 0) {
            spread_from(&reach, side_of(network, vertex), vertex);
        }
    }
    while (ok && reach.has_grown && bps_reads_left(source) > 0) {
        reach.has_grown = false;
        ok = bps_scan_records(network->problem, "explaining", follow_record, &reach);
    }
    matching->out_of_reads = reach.has_grown;
    for (int root = ONLINE; root <= OFFLINE; root++) {
        for (int side = ONLINE; side <= OFFLINE; side++) {
            if (ok && !reach.has_grown) {
                matching->reached[root][side] = reach.reached[root][side];
            } else {
                bps_free(reach.reached[root][side]);
            }
        }
    }
    bps_free(reach.stack);
    return ok;
}
