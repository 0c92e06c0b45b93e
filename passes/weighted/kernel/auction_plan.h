/* All that passes between the policy and the auction. */
#ifndef BPS_PASSES_WEIGHTED_KERNEL_AUCTION_PLAN_H
#define BPS_PASSES_WEIGHTED_KERNEL_AUCTION_PLAN_H

#include "base/bits.h"

#define NO_LOWEST INT64_MIN

typedef struct {
    int64_t epsilon; /* of the first phase: a guess at how wrong the prices are */
    /* 0 goes on to the kernel's optimum. Any other number is the most phases of a partial solve,
     * which also ends once epsilon is down to `last_epsilon`. */
    unsigned phases;
    int64_t last_epsilon;
    bool ignores_prices;      /* they mean nothing yet */
    int64_t lowest_floors[2]; /* by side: no floor counts as less; NO_LOWEST unless it is partial */
    uint64_t may_leave_short; /* pairs that a turn may leave to later ones */
    bool is_contested;        /* the phase before was a long one */
    unsigned sweeps_per_update;
} AuctionPlan;

typedef struct {
    int64_t epsilon; /* of the last phase of a partial solve */
    bool is_contested;
} AuctionReport;

#endif
