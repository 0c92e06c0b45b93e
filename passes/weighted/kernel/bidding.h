#ifndef BPS_PASSES_WEIGHTED_KERNEL_BIDDING_H
#define BPS_PASSES_WEIGHTED_KERNEL_BIDDING_H

#include "passes/weighted/kernel/network.h"

/* From any prices: sets one side's so that no unused edge has less reduced cost than -epsilon, and
 * frees the used edges that this leaves with positive reduced cost. The network is indexed, here
 * and below. */
void bps_release_pairs(Network *network, int side, int64_t epsilon);

typedef struct {
    int side;
    int64_t epsilon;
    /* Bold bids add epsilon to any lead. They end a price war sooner, but the others are exact
     * where the lead is epsilon, and need not be made again in finer phases. */
    bool adds_epsilon;
    uint64_t few;       /* pairs that the bidders may be left short of */
    uint64_t tail;      /* so few that their bids mostly go round in circles */
    uint64_t most_work; /* after which the bids stop anyway */
    uint64_t tail_work; /* the same, once they have come down to the tail */
} Turn;

/* Lets one side's short vertices bid, and sets `left` to the pairs that they still lack. */
bool bps_bid(Network *network, const Turn *turn, uint64_t *left);

#endif
