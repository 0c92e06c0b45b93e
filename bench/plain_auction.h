#ifndef BPS_BENCH_PLAIN_AUCTION_H
#define BPS_BENCH_PLAIN_AUCTION_H

#include "stream/adjacency.h"

/* The least cost of a perfect matching, which must exist; -1 without memory. `costs` are whole and
 * positive, beside the targets, and get spoilt. */
long plain_auction(Context *context, const Adjacency *graph, int64_t *costs);

#endif
