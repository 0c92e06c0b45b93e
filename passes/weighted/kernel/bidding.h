#ifndef BPS_PASSES_WEIGHTED_KERNEL_BIDDING_H
#define BPS_PASSES_WEIGHTED_KERNEL_BIDDING_H

#include "passes/weighted/kernel/network.h"

/* From any prices: sets one side's so that no unused edge has less slack than -step, and frees the
 * used edges that this leaves with positive slack. The network is indexed, here and below. */
void bps_let_go(Network *network, int side, int64_t step);

typedef struct {
    int side;
    int64_t step;
    /* Bold bids add the step to any lead. They end a price war sooner, but the others are exact
     * where the lead is a step, and need not be made again in finer phases. */
    bool is_bold;
    uint64_t few;       /* pairs that the bidders may be left short of */
    uint64_t tail;      /* so few that their bids mostly go round in circles */
    uint64_t most_work; /* after which the bids stop anyway */
    uint64_t tail_work; /* the same, once they have come down to the tail */
} Turn;

/* Lets one side's short vertices bid, and sets `left` to the pairs that they still lack. */
bool bps_bid(Network *network, const Turn *turn, uint64_t *left);

#endif
