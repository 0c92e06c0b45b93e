/* The online vertices' part of the auction's bound: the sum of their gains. Raising every offline
 * price by the same amount gives another bound, and a histogram of the gains finds the best of
 * those. */
#ifndef BPS_PASSES_AUCTION_GAIN_BOUND_H
#define BPS_PASSES_AUCTION_GAIN_BOUND_H

#include "stream/values.h"

/* 32 buckets to each halving, from 1 down. */
enum { BUCKET_SHIFT = 47, GAIN_BUCKETS = 1024 };

/* All zeros is empty. */
typedef struct {
    long double sums[GAIN_BUCKETS];
    uint64_t counts[GAIN_BUCKETS];
} Gains;

/* Above 0. */
static inline void add_gain(Gains *gains, double gain) {
    uint64_t below_one = bits_of(1) - min64(bits_of(gain), bits_of(1));
    uint64_t bucket = min64(below_one >> BUCKET_SHIFT, GAIN_BUCKETS - 1);
    gains->sums[bucket] += gain;
    gains->counts[bucket]++;
}

/* `offline_room` is the sum of the offline capacities, on which a rise is paid. */
static inline long double least_bound(const Gains *gains, long double offline_room) {
    long double least = 0;
    for (size_t bucket = 0; bucket < GAIN_BUCKETS; bucket++) {
        least += gains->sums[bucket];
    }
    long double sum = 0;
    long double count = 0;
    for (uint64_t bucket = 0; bucket + 1 < GAIN_BUCKETS; bucket++) {
        sum += gains->sums[bucket];
        count += (long double)gains->counts[bucket];
        long double bound =
            sum + (offline_room - count) * value_of(bits_of(1) - ((bucket + 1) << BUCKET_SHIFT));
        least = bound < least ? bound : least;
    }
    return least;
}

#endif
