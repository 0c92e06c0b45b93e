#include "stream/points/sweep.h"

static inline size_t next_below(const Stretch *stretch, const double *addends, double limit,
                                size_t from) {
    return stretch->kernels->find_below(stretch->values, stretch->sign, addends, limit, from,
                                        stretch->count);
}

static double wanted_weight(const Stretch *stretch, const Search *search, size_t at) {
    double weight = stretch->weigh(stretch->state, at);
    return search->sign * weight <= search->ceiling ? weight : NAN;
}

void bps_sweep(const Stretch *stretch, unsigned thread, Seeker *seeker) {
    const Search *search = seeker->search;
    const double *prices = search->prices + stretch->first;
    if (seeker->probe >= stretch->first && seeker->probe - stretch->first < stretch->count) {
        seeker->probed = wanted_weight(stretch, search, seeker->probe - stretch->first);
    }
    for (size_t at = 0; seeker->limit > -INFINITY &&
                        (at = next_below(stretch, prices, seeker->limit, at)) < stretch->count;
         at++) {
        double weight = wanted_weight(stretch, search, at);
        if (search->only_counts) {
            seeker->count += isnan(weight) ? 0 : 1;
        } else if (search->sign * weight + prices[at] < seeker->limit) {
            search->offer(seeker, stretch->first + (uint32_t)at, weight);
        }
    }
    if (!search->lanes) {
        return;
    }
    const Lane *lane = &search->lanes[thread];
    const double *bars = lane->bars + stretch->first;
    for (size_t at = 0; (at = next_below(stretch, bars, -seeker->price, at)) < stretch->count;
         at++) {
        double weight = wanted_weight(stretch, search, at);
        if (search->sign * weight + bars[at] < -seeker->price) {
            lane->offer(lane->state, seeker, stretch->first + (uint32_t)at, weight);
        }
    }
}
