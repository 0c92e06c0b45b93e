/* Where nothing rules edges out wholesale, a search looks at a cost for each. */
#ifndef BPS_STREAM_POINTS_SWEEP_H
#define BPS_STREAM_POINTS_SWEEP_H

#include "stream/points/kernels.h"
#include "stream/search.h"

/* Of an online vertex: its edges to consecutive offline ones. */
typedef struct {
    const Kernels *kernels;
    uint32_t first;
    size_t count;
    const double *values; /* times the sign, no more than the edges cost */
    double sign;
    /* NaN for no edge. Only this decides what is offered. */
    double (*weigh)(const void *state, size_t at);
    const void *state;
} Stretch;

/* The offers to the seeker, and then those back, at the price that it has come to. */
void bps_sweep(const Stretch *stretch, unsigned thread, Seeker *seeker);

static inline bool takes_part(const Seeker *seeker) {
    return seeker->limit > -INFINITY || (seeker->search->lanes && seeker->price < INFINITY);
}

#endif
