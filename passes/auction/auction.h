#ifndef BPS_PASSES_AUCTION_AUCTION_H
#define BPS_PASSES_AUCTION_AUCTION_H

#include "passes/matching.h"

bool bps_auction(const Problem *problem, unsigned reads, Matching *matching);
uint64_t bps_auction_bytes(const Shape *shape, uint64_t pairs);

#endif
