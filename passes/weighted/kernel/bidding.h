#ifndef BPS_PASSES_WEIGHTED_KERNEL_BIDDING_H
#define BPS_PASSES_WEIGHTED_KERNEL_BIDDING_H

#include "passes/weighted/kernel/network.h"

/* From any prices: sets one side's so that no unused edge has a reduced cost below -epsilon, and
 * frees the used edges that this leaves with a positive one. The network is indexed, here and
 * below. */
void bps_release_pairs(Network *network, int side, int64_t epsilon);

typedef struct {
    int side;
    int64_t epsilon;
    /* Then every bid adds epsilon to its lead, which ends a price war sooner. Else a bid with a
     * lead of epsilon or more is exact, and need not be made again in finer phases. */
    bool adds_epsilon;
    uint64_t few;       /* pairs that the bidders may be left short of */
    uint64_t most_work; /* after which the bids stop anyway */
    uint64_t tail;      /* so few missing pairs that the bids mostly go round in circles */
    uint64_t tail_work; /* the most work from then on */
} Turn;

/* Lets one side's short vertices bid, and sets `left` to the pairs that they still lack. */
bool bps_bid(Network *network, const Turn *turn, uint64_t *left);

#endif
