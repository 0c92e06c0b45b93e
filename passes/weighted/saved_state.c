/* The weighted solver in a checkpoint. Only the pairs and the prices are required. The rest lets
 * the job go on as if it had never stopped, and a release with another kernel may ignore it. */
#include "base/memory.h"
#include "passes/checkpoint/result.h"
#include "passes/checkpoint/version_1.h"
#include "passes/proof.h"
#include "passes/weighted/kernel/edges.h"
#include "passes/weighted/renumbering.h"
#include "passes/weighted/solver.h"

#include <math.h>

/* Raise its number whenever serialise_auction or the packing of an arc changes, and add a golden
 * file. */
#define AUCTION_FIELD "~auction-1"

static void serialise_scale(Serialiser *serialiser, Scale *scale) {
    SERIALISE_UP_TO(serialiser, scale->settled, scale->prices->count);
    SERIALISE_UP_TO(serialiser, scale->packing.fraction_bits, scale->packing.end_bits + 1);
    bps_serialise_signed(serialiser, &scale->exponent, MOST_PRICE_EXPONENT);
    SERIALISE(serialiser, scale->bonus);
    SERIALISE(serialiser, scale->penalty);
    SERIALISE(serialiser, scale->least);
    SERIALISE(serialiser, scale->most);
    SERIALISE(serialiser, scale->leeway);
    SERIALISE(serialiser, scale->violation);
}

static bool is_sound_row(const Network *network, uint32_t online) {
    const Packing packing = network->packing;
    const Side *side = &network->sides[ONLINE];
    uint32_t used = 0;
    uint32_t least = 0;
    for (const Arc *arc = row_begin(side, online); arc < row_end(side, online); arc++) {
        uint32_t end = end_of(packing, *arc);
        if (end < least || end >= network->sides[OFFLINE].count) {
            return false;
        }
        least = end + 1;
        used += is_used(packing, *arc, side->mates[online]);
    }
    return used == load_at(side, online) && used <= capacity_at(side, online);
}

static void serialise_network(Serialiser *serialiser, Network *network) {
    Side *side = &network->sides[ONLINE];
    SERIALISE_ARRAY(serialiser, side->prices, side->count);
    SERIALISE_ARRAY(serialiser, network->sides[OFFLINE].prices, network->sides[OFFLINE].count);
    SERIALISE_ARRAY(serialiser, side->mates, side->count);
    SERIALISE_IF_ANY(serialiser, side->loads, side->count);
    SERIALISE_ARRAY(serialiser, side->starts, (uint64_t)side->count + 1);
    bool is_sound = side->starts[0] == 0 && edge_count(network) <= MOST_NETWORK_EDGES;
    for (uint32_t online = 0; online < side->count; online++) {
        is_sound &= side->starts[online] <= side->starts[online + 1];
    }
    if (!bps_expect(serialiser, is_sound)) {
        return;
    }
    serialiser->ok = !serialiser->is_reading || bps_resize_rows(network, edge_count(network));
    SERIALISE_ARRAY(serialiser, side->arcs, edge_count(network));
    if (network->weights) {
        SERIALISE_ARRAY(serialiser, network->weights, edge_count(network));
    }
    for (uint32_t online = 0; serialiser->is_reading && serialiser->ok && online < side->count;
         online++) {
        (void)bps_expect(serialiser, is_sound_row(network, online));
    }
}

/* The floors and the index follow from the rest. */
static void serialise_auction(Serialiser *serialiser, Solver *solver) {
    Magnitudes *magnitudes = &solver->magnitudes;
    bps_serialise_rounds(serialiser, &solver->rounds);
    bps_serialise_policy(serialiser, &solver->policy);
    bps_serialise_bytes(serialiser, &solver->objective, sizeof solver->objective);
    bps_serialise_bytes(serialiser, magnitudes->octaves, sizeof magnitudes->octaves);
    SERIALISE(serialiser, magnitudes->places);
    SERIALISE(serialiser, magnitudes->top_fraction);
    serialise_scale(serialiser, &solver->scale);
    serialise_network(serialiser, &solver->network);
    if (bps_expect(serialiser,
                   magnitudes->places <= MOST_PLACES || magnitudes->places == NO_PLACES) &&
        serialiser->is_reading) {
        serialiser->ok = bps_lay_floors(&solver->scale) && bps_network_index(&solver->network);
        bps_network_set_scale(&solver->network, &solver->scale);
    }
}

/* The first term of the proof is near enough. The first read then sets the online prices. */
static void start_from_proof(Solver *solver) {
    const PriceTerm *term = solver->matching->prices.terms;
    Side *side = &solver->network.sides[OFFLINE];
    const int64_t *units = term->units + solver->network.sides[ONLINE].count;
    double factor = bps_scale_of(term->exponent - solver->scale.exponent) *
                    (double)scaled_unit(solver->scale.packing);
    for (uint32_t offline = 0; offline < side->count; offline++) {
        side->prices[offline] =
            (int64_t)fmax(fmin((double)units[offline] * factor, 0x1p59), -0x1p59);
    }
    bps_adopt_offline_prices(solver);
}

/* Of the saved result, only the record of the passes stays. The next read renews the rest. */
static bool restart(Solver *solver) {
    Matching *matching = solver->matching;
    start_from_proof(solver);
    solver->policy.starts_fully = true;
    bps_prices_free(&matching->prices);
    bps_forget_shortages(matching);
    return bps_start_from_pairs(solver);
}

/* Points are solved in an order of their own, which the result follows. */
static void serialise_result(Serialiser *serialiser, Solver *solver, uint32_t *orders[2]) {
    const Shape *shape = &solver->problem->source->shape;
    bps_field(serialiser, "order");
    SERIALISE_IF_ANY(serialiser, orders[ONLINE], shape->numbers[ONLINE]);
    SERIALISE_IF_ANY(serialiser, orders[OFFLINE], shape->numbers[OFFLINE]);
    bps_field(serialiser, "assignment");
    bps_serialise_pairs(serialiser, shape, solver->matching);
}

static void drop_pairs(Matching *matching) {
    bps_free(matching->pairs);
    matching->pairs = NULL;
}

static void save(Serialiser *serialiser, Solver *solver) {
    uint32_t *orders[2] = {NULL, NULL};
    if (solver->orders) {
        memcpy(orders, solver->orders, sizeof orders);
    }
    serialiser->ok = bps_list_pairs(solver);
    serialise_result(serialiser, solver, orders);
    drop_pairs(solver->matching);
    bps_field(serialiser, AUCTION_FIELD);
    serialise_auction(serialiser, solver);
}

static void resume(Serialiser *serialiser, Solver *solver) {
    Matching *matching = solver->matching;
    const uint64_t *numbers = numbers_of(&solver->scale);
    uint32_t *orders[2] = {NULL, NULL};
    if (bps_is_version_1(serialiser)) {
        bps_read_version_1_kernel(serialiser, solver->problem, solver->orders ? orders : NULL,
                                  matching);
    } else {
        serialise_result(serialiser, solver, orders);
    }
    bool is_same_order = true;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_expect_below(serialiser, orders[side], numbers[side], numbers[side], false);
    }
    if (bps_expect(serialiser, matching->pairs && matching->prices.count > 0)) {
        serialiser->ok = bps_change_order(solver->problem->source, orders, solver->orders, matching,
                                          &is_same_order);
    }
    bps_free(orders[ONLINE]);
    bps_free(orders[OFFLINE]);
    if (is_same_order && bps_field(serialiser, AUCTION_FIELD)) {
        drop_pairs(matching);
        serialise_auction(serialiser, solver);
    } else {
        serialiser->ok = serialiser->ok && restart(solver);
    }
}

static void serialise_solver(Serialiser *serialiser, void *solver) {
    (serialiser->is_reading ? resume : save)(serialiser, solver);
}

SavedState bps_weighted_saved_state(Solver *solver) {
    return (SavedState){WEIGHTED_PHASE, solver->problem->source, solver->matching, serialise_solver,
                        solver};
}
