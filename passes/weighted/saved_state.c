/* The solver for weights, as a checkpoint has it. Its floors and its index follow from the rest. */
#include "passes/weighted/solver.h"

#include "passes/weighted/kernel/edges.h"

enum { MOST_EXPONENT = 400 };

static void carry_total(Transfer *transfer, Total *total) {
    bps_carry_bytes(transfer, total, sizeof *total);
}

static void carry_course(Transfer *transfer, Course *course) {
    CARRY(transfer, course->rounds);
    CARRY(transfer, course->endgame_rounds);
    CARRY_UP_TO(transfer, course->step, INT64_MAX);
    CARRY(transfer, course->faults);
    CARRY(transfer, course->picks);
    CARRY(transfer, course->is_hard);
    CARRY(transfer, course->haste);
    carry_total(transfer, &course->total);
    carry_total(transfer, &course->rewards);
    carry_total(transfer, &course->total_at_pruning);
    carry_total(transfer, &course->bound);
}

static void carry_grid(Transfer *transfer, Grid *grid) {
    unsigned end_bits = grid->packing.end_bits;
    CARRY_UP_TO(transfer, grid->settled, grid->prices->count);
    CARRY(transfer, end_bits);
    CARRY_UP_TO(transfer, grid->packing.tick_bits, end_bits + 1);
    bps_carry_signed(transfer, &grid->exponent, MOST_EXPONENT);
    CARRY(transfer, grid->bonus);
    CARRY(transfer, grid->penalty);
    CARRY(transfer, grid->least);
    CARRY(transfer, grid->most);
    CARRY(transfer, grid->leeway);
    CARRY(transfer, grid->fault);
    (void)bps_expect(transfer, end_bits == grid->packing.end_bits);
}

static bool is_sound_row(const Network *network, uint32_t row) {
    const Packing packing = network->packing;
    const Side *rows = &network->sides[ONLINE];
    uint32_t used = 0;
    uint32_t least = 0;
    for (const Arc *arc = row_begin(rows, row); arc < row_end(rows, row); arc++) {
        uint32_t end = end_of(packing, *arc);
        if (end < least || end >= network->sides[OFFLINE].count) {
            return false;
        }
        least = end + 1;
        used += is_used(packing, *arc, rows->mates[row]);
    }
    return used == load_at(rows, row) && used <= capacity_at(rows, row);
}

static void carry_network(Transfer *transfer, Network *network) {
    Side *rows = &network->sides[ONLINE];
    CARRY(transfer, network->is_contested);
    CARRY(transfer, network->is_warm);
    for (Side *side = network->sides; side < network->sides + 2; side++) {
        CARRY(transfer, side->lowest);
        CARRY_ARRAY(transfer, side->prices, side->count);
    }
    CARRY_ARRAY(transfer, rows->mates, rows->count);
    CARRY_IF_ANY(transfer, rows->loads, rows->count);
    CARRY_ARRAY(transfer, rows->starts, (uint64_t)rows->count + 1);
    bool is_sound = rows->starts[0] == 0 && edge_count(network) <= MOST_NETWORK_EDGES;
    for (uint32_t row = 0; row < rows->count; row++) {
        is_sound &= rows->starts[row] <= rows->starts[row + 1];
    }
    if (!bps_expect(transfer, is_sound)) {
        return;
    }
    transfer->ok = !transfer->is_reading || bps_resize_rows(network, edge_count(network));
    CARRY_ARRAY(transfer, rows->arcs, edge_count(network));
    if (network->weights) {
        CARRY_ARRAY(transfer, network->weights, edge_count(network));
    }
    for (uint32_t row = 0; transfer->is_reading && transfer->ok && row < rows->count; row++) {
        (void)bps_expect(transfer, is_sound_row(network, row));
    }
}

/* Points are solved in an order of their own. */
static void carry_orders(Transfer *transfer, const Solver *solver) {
    for (int side = ONLINE; solver->orders && side <= OFFLINE; side++) {
        uint32_t piece[4 * KIB];
        const uint32_t *order = solver->orders[side];
        for (uint64_t left = solver->network.sides[side].count; left > 0;) {
            size_t count = min64(left, COUNT_OF(piece));
            bps_carry_bytes(transfer, memcpy(piece, order, count * sizeof *piece),
                            count * sizeof *piece);
            (void)bps_expect(transfer, memcmp(piece, order, count * sizeof *piece) == 0);
            order += count;
            left -= count;
        }
    }
}

static void carry_solver(Transfer *transfer, void *state) {
    Solver *solver = state;
    Magnitudes *magnitudes = &solver->magnitudes;
    bps_carry_rounds(transfer, &solver->rounds);
    carry_course(transfer, &solver->course);
    bps_carry_bytes(transfer, magnitudes->octaves, sizeof magnitudes->octaves);
    CARRY(transfer, magnitudes->places);
    CARRY(transfer, magnitudes->top_fraction);
    carry_grid(transfer, &solver->grid);
    solver->network.packing = solver->grid.packing;
    carry_orders(transfer, solver);
    carry_network(transfer, &solver->network);
    (void)bps_expect(transfer,
                     (magnitudes->places <= MOST_PLACES || magnitudes->places == NO_PLACES) &&
                         solver->matching->prices.count > 0 && !solver->matching->pairs);
    if (transfer->ok && transfer->is_reading) {
        transfer->ok =
            bps_lay_floors(&solver->grid, &solver->network) && bps_network_index(&solver->network);
    }
}

Keepsake bps_optimum_keepsake(Solver *solver) {
    return (Keepsake){OPTIMUM_PHASE, solver->problem->source, solver->matching, carry_solver,
                      solver};
}
