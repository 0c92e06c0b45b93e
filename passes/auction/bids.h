/* One read of auction.c. */
#ifndef BPS_PASSES_AUCTION_BIDS_H
#define BPS_PASSES_AUCTION_BIDS_H

#include "base/top_k.h"
#include "passes/auction/gain_bound.h"
#include "passes/auction/holders.h"
#include "stream/remote_read.h"

static inline uint32_t bits_of_float(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline float float_of(uint32_t bits) {
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

typedef enum { BIDDING, PLACING, PLACING_AFRESH } Step;

typedef struct {
    const Problem *problem;
    Step step;
    double scale; /* brings the weights near 1, so that prices can be floats */
    double overbid;
    uint64_t key;
    float *prices;
    Holders holders;
    uint64_t changes;
    Gains gains;
    /* The first read finds two more bounds, each with one side's prices at 0. */
    Gains best_weights;
    double lightest;
    uint32_t *heaviest; /* by offline vertex, the bits of a float; NULL in later reads */
    /* If an arrival can have several: the holds before this read, in order. */
    KeyedValue *earlier;
    size_t earlier_count;
    size_t next_earlier;
    uint64_t *waiting; /* while placing: the online vertices that have room, or have had */
    Candidate *kept;
    char stage[16];
    Problem own_problem; /* on the other ranks */
} Auction;

bool bps_read_bids(Auction *auction);

extern const RemoteRead bps_auction_remote_read;

#endif
