/* Shortest paths are exact, and quick where the prices are nearly right. Where they are not, or
 * where ties leave a search no direction, bidding goes first. */
#include "passes/assign/solve.h"

#include "passes/assign/bidding.h"
#include "passes/assign/paths.h"

#include <stdlib.h>

enum {
    HOPELESS_SHARE = 10, /* of the vertices: with one in so many to mend, paths are not tried */
    WORK_A_TRY = 2,      /* for each edge */
    LEAST_PROGRESS = 8,  /* one in so many must be mended by each try */
    MOST_TRIES = 16,
    ROUGH_SHARE = 36,
    REFINEMENT = 256,
    LAST_STEP = 4
};

static bool try_paths(Network *network, uint64_t *left) {
    bps_choose_edges(network);
    bool ok = bps_mend_by_paths(network, 0, left);
    bool goes_on = *left <= network->vertex_count / HOPELESS_SHARE;
    for (unsigned tries = 0; ok && goes_on && *left > 0 && tries < MOST_TRIES; tries++) {
        uint64_t before = *left;
        ok = bps_mend_by_paths(network, network->work + WORK_A_TRY * (uint64_t)network->edge_count,
                               left);
        goes_on = (before - min64(before, *left)) * LEAST_PROGRESS >= *left;
    }
    return ok;
}

/* Where weights tie, bids need steps below a unit. */
static int64_t refinement_of(const Grid *grid) {
    int64_t weights = llabs(grid->most - grid->bonus) + llabs(grid->least - grid->bonus);
    return grid->is_exact && weights < 1 << 30 && grid->most < (int64_t)1 << 52 ? REFINEMENT : 1;
}

static void refine(Network *network, int64_t factor) {
    network->grid.scale *= (double)factor;
    network->grid.bonus *= factor;
    for (uint32_t vertex = 0; vertex < network->vertex_count; vertex++) {
        network->vertices[vertex].price *= factor;
    }
}

/* Two prices within a step of each other may be rounded apart, so the cut goes where few lie. */
static void coarsen(Network *network) {
    uint64_t counts[REFINEMENT] = {0};
    for (uint32_t vertex = network->onlines; vertex < network->vertex_count; vertex++) {
        for (int64_t near = REFINEMENT - LAST_STEP; near <= REFINEMENT + LAST_STEP; near++) {
            counts[(network->vertices[vertex].price + near) % REFINEMENT]++;
        }
    }
    int64_t cut = REFINEMENT / 2;
    for (int64_t other = 1; other < REFINEMENT; other++) {
        cut = counts[other] < counts[cut] ? other : cut;
    }
    for (uint32_t vertex = 0; vertex < network->vertex_count; vertex++) {
        network->vertices[vertex].price =
            (network->vertices[vertex].price + REFINEMENT - 1 - cut) / REFINEMENT;
    }
}

/* Ends with a step of a `share` of the first, or if that is 0, as finely as is of use. */
static bool bid(Network *network, int64_t excess, int64_t share) {
    const Grid grid = network->grid;
    int64_t factor = refinement_of(&grid);
    int64_t widest = (grid.most - grid.least) / 8 + 1;
    refine(network, factor);
    int64_t step = factor * (excess < widest ? excess : widest) / 2;
    int64_t last_step = factor > 1 ? LAST_STEP : 1;
    bool ok = bps_approach_by_bidding(network, step,
                                      share && step / share > last_step ? step / share : last_step);
    if (factor > 1) {
        coarsen(network);
    }
    network->grid = grid;
    return ok;
}

bool bps_improve_network(Network *network, int64_t excess) {
    bps_choose_edges(network);
    return bid(network, excess, ROUGH_SHARE);
}

bool bps_solve_network(Network *network, int64_t excess) {
    uint64_t left;
    bool ok = try_paths(network, &left);
    if (!ok || left == 0) {
        return ok;
    }
    ok = bid(network, excess, 0);
    bps_choose_edges(network);
    return ok && bps_mend_by_paths(network, UINT64_MAX, &left);
}
