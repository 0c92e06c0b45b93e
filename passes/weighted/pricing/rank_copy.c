#include "passes/weighted/pricing/rank_copy.h"

static void carry_side(Transfer *transfer, const Problem *problem, Network *network, int which) {
    Side *side = &network->sides[which];
    side->capacities = problem->capacities[which];
    side->minimums = problem->minimums[which];
    CARRY_ARRAY(transfer, side->prices, side->count);
    CARRY_IF_ANY(transfer, side->floors[BEYOND_MINIMUM].each, side->count);
    CARRY_IF_ANY(transfer, side->floors[WITHIN_MINIMUM].each, side->count);
    CARRY_ARRAY(transfer, side->mates, side->count);
    CARRY_IF_ANY(transfer, side->loads, side->count);
    if (which == OFFLINE) {
        side->starts = NULL;
        side->arcs = NULL;
        return;
    }
    CARRY_ARRAY(transfer, side->starts, (uint64_t)side->count + 1);
    CARRY_ARRAY(transfer, side->arcs, transfer->ok ? edge_count(network) : 0);
}

void bps_carry_briefing(Transfer *transfer, Source *source, Briefing *copies, const Grid **grid,
                        const Network **network, bool has_all_terms) {
    if (transfer->is_reading) {
        *grid = &copies->grid;
        *network = &copies->network;
    } else {
        *copies = (Briefing){*(*grid)->problem, *(*grid)->prices, **grid, **network};
        copies->prices.count = has_all_terms ? copies->prices.count : copies->grid.settled;
    }
    bps_carry_problem(transfer, source, &copies->problem);
    CARRY_AS_IT_LIES(transfer, copies->grid);
    CARRY_AS_IT_LIES(transfer, copies->network);
    copies->grid.problem = &copies->problem;
    copies->grid.prices = &copies->prices;
    copies->network.context = source->context;
    copies->network.weights = NULL;
    bps_carry_prices(transfer, &copies->prices, vertex_count(&copies->network));
    carry_side(transfer, &copies->problem, &copies->network, ONLINE);
    carry_side(transfer, &copies->problem, &copies->network, OFFLINE);
}
