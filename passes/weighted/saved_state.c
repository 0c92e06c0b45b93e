/* The solver for weights, as a checkpoint has it. Its floors and its index follow from the rest. */
#include "passes/weighted/solver.h"

#include "passes/weighted/kernel/edges.h"

enum { MOST_EXPONENT = 400 };

static void serialise_total(Serialiser *serialiser, Total *total) {
    bps_serialise_bytes(serialiser, total, sizeof *total);
}

static void serialise_course(Serialiser *serialiser, Course *course) {
    SERIALISE(serialiser, course->rounds);
    SERIALISE(serialiser, course->endgame_rounds);
    SERIALISE_UP_TO(serialiser, course->epsilon, INT64_MAX);
    SERIALISE(serialiser, course->violations);
    SERIALISE(serialiser, course->columns);
    SERIALISE(serialiser, course->is_hard);
    SERIALISE(serialiser, course->haste);
    serialise_total(serialiser, &course->total);
    serialise_total(serialiser, &course->rewards);
    serialise_total(serialiser, &course->total_at_pruning);
    serialise_total(serialiser, &course->bound);
}

static void serialise_scale(Serialiser *serialiser, Scale *scale) {
    unsigned end_bits = scale->packing.end_bits;
    SERIALISE_UP_TO(serialiser, scale->settled, scale->prices->count);
    SERIALISE(serialiser, end_bits);
    SERIALISE_UP_TO(serialiser, scale->packing.fraction_bits, end_bits + 1);
    bps_serialise_signed(serialiser, &scale->exponent, MOST_EXPONENT);
    SERIALISE(serialiser, scale->bonus);
    SERIALISE(serialiser, scale->penalty);
    SERIALISE(serialiser, scale->least);
    SERIALISE(serialiser, scale->most);
    SERIALISE(serialiser, scale->leeway);
    SERIALISE(serialiser, scale->violation);
    (void)bps_expect(serialiser, end_bits == scale->packing.end_bits);
}

static bool is_sound_row(const Network *network, uint32_t online) {
    const Packing packing = network->packing;
    const Side *online_side = &network->sides[ONLINE];
    uint32_t used = 0;
    uint32_t least = 0;
    for (const Arc *arc = row_begin(online_side, online); arc < row_end(online_side, online);
         arc++) {
        uint32_t end = end_of(packing, *arc);
        if (end < least || end >= network->sides[OFFLINE].count) {
            return false;
        }
        least = end + 1;
        used += is_used(packing, *arc, online_side->mates[online]);
    }
    return used == load_at(online_side, online) && used <= capacity_at(online_side, online);
}

static void serialise_network(Serialiser *serialiser, Network *network) {
    Side *online_side = &network->sides[ONLINE];
    SERIALISE(serialiser, network->is_contested);
    SERIALISE(serialiser, network->is_warm);
    for (Side *side = network->sides; side < network->sides + 2; side++) {
        SERIALISE(serialiser, side->lowest);
        SERIALISE_ARRAY(serialiser, side->prices, side->count);
    }
    SERIALISE_ARRAY(serialiser, online_side->mates, online_side->count);
    SERIALISE_IF_ANY(serialiser, online_side->loads, online_side->count);
    SERIALISE_ARRAY(serialiser, online_side->starts, (uint64_t)online_side->count + 1);
    bool is_sound = online_side->starts[0] == 0 && edge_count(network) <= MOST_NETWORK_EDGES;
    for (uint32_t online = 0; online < online_side->count; online++) {
        is_sound &= online_side->starts[online] <= online_side->starts[online + 1];
    }
    if (!bps_expect(serialiser, is_sound)) {
        return;
    }
    serialiser->ok = !serialiser->is_reading || bps_resize_rows(network, edge_count(network));
    SERIALISE_ARRAY(serialiser, online_side->arcs, edge_count(network));
    if (network->weights) {
        SERIALISE_ARRAY(serialiser, network->weights, edge_count(network));
    }
    for (uint32_t online = 0;
         serialiser->is_reading && serialiser->ok && online < online_side->count; online++) {
        (void)bps_expect(serialiser, is_sound_row(network, online));
    }
}

/* Points are solved in an order of their own. */
static void serialise_orders(Serialiser *serialiser, const Solver *solver) {
    for (int side = ONLINE; solver->orders && side <= OFFLINE; side++) {
        uint32_t piece[4 * KIB];
        const uint32_t *order = solver->orders[side];
        for (uint64_t left = solver->network.sides[side].count; left > 0;) {
            size_t count = min64(left, COUNT_OF(piece));
            bps_serialise_bytes(serialiser, memcpy(piece, order, count * sizeof *piece),
                                count * sizeof *piece);
            (void)bps_expect(serialiser, memcmp(piece, order, count * sizeof *piece) == 0);
            order += count;
            left -= count;
        }
    }
}

static void serialise_solver(Serialiser *serialiser, void *state) {
    Solver *solver = state;
    Magnitudes *magnitudes = &solver->magnitudes;
    bps_serialise_rounds(serialiser, &solver->rounds);
    serialise_course(serialiser, &solver->course);
    bps_serialise_bytes(serialiser, magnitudes->octaves, sizeof magnitudes->octaves);
    SERIALISE(serialiser, magnitudes->places);
    SERIALISE(serialiser, magnitudes->top_fraction);
    serialise_scale(serialiser, &solver->scale);
    solver->network.packing = solver->scale.packing;
    serialise_orders(serialiser, solver);
    serialise_network(serialiser, &solver->network);
    (void)bps_expect(serialiser,
                     (magnitudes->places <= MOST_PLACES || magnitudes->places == NO_PLACES) &&
                         solver->matching->prices.count > 0 && !solver->matching->pairs);
    if (serialiser->ok && serialiser->is_reading) {
        serialiser->ok =
            bps_lay_floors(&solver->scale, &solver->network) && bps_network_index(&solver->network);
    }
}

SavedState bps_weighted_saved_state(Solver *solver) {
    return (SavedState){WEIGHTED_PHASE, solver->problem->source, solver->matching, serialise_solver,
                        solver};
}
