#include "passes/weighted/pricing/rank_copy.h"

static void serialise_side(Serialiser *serialiser, const Problem *problem, Network *network,
                           int which) {
    Side *side = &network->sides[which];
    side->capacities = problem->capacities[which];
    side->minimums = problem->minimums[which];
    SERIALISE_ARRAY(serialiser, side->prices, side->count);
    SERIALISE_IF_ANY(serialiser, side->floors[BEYOND_MINIMUM].each, side->count);
    SERIALISE_IF_ANY(serialiser, side->floors[WITHIN_MINIMUM].each, side->count);
    SERIALISE_ARRAY(serialiser, side->mates, side->count);
    SERIALISE_IF_ANY(serialiser, side->loads, side->count);
    if (which == OFFLINE) {
        side->starts = NULL;
        side->arcs = NULL;
        return;
    }
    SERIALISE_ARRAY(serialiser, side->starts, (uint64_t)side->count + 1);
    SERIALISE_ARRAY(serialiser, side->arcs, serialiser->ok ? edge_count(network) : 0);
}

void bps_serialise_rank_copy(Serialiser *serialiser, Source *source, RankCopy *copies,
                             const Scale **scale, const Network **network, bool has_all_terms) {
    if (serialiser->is_reading) {
        *scale = &copies->scale;
        *network = &copies->network;
    } else {
        *copies = (RankCopy){*(*scale)->problem, *(*scale)->prices, **scale, **network};
        copies->prices.count = has_all_terms ? copies->prices.count : copies->scale.settled;
    }
    bps_serialise_problem(serialiser, source, &copies->problem);
    SERIALISE_RAW(serialiser, copies->scale);
    SERIALISE_RAW(serialiser, copies->network);
    copies->scale.problem = &copies->problem;
    copies->scale.prices = &copies->prices;
    copies->network.context = source->context;
    copies->network.weights = NULL;
    bps_serialise_prices(serialiser, &copies->prices, vertex_count(&copies->network));
    serialise_side(serialiser, &copies->problem, &copies->network, ONLINE);
    serialise_side(serialiser, &copies->problem, &copies->network, OFFLINE);
}
