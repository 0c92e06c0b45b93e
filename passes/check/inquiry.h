/* How `verify` goes through all pairs of points: for each online one, a limit on the excess of its
 * edges. It shares with the solver what a pair weighs, and nothing that rules one out. */
#ifndef BPS_PASSES_CHECK_INQUIRY_H
#define BPS_PASSES_CHECK_INQUIRY_H

#include "stream/points/points.h"

typedef struct Inquiry Inquiry;

/* An edge's excess is minus the sum of its cost and its two prices. */
struct Inquiry {
    const Points *points;
    const double *prices[2]; /* never too high; an infinite one takes its vertex out */
    double ceiling;          /* of an edge's cost */
    double nothing;          /* an excess of no more than this is none */
    double tolerance;        /* one of no more than this needs no closer look */
    bool seeks_openings;     /* edges that could be added, and not excesses */
    /* On any thread, for an edge that may have more: a tight limit on its excess. */
    double (*judge)(const Inquiry *inquiry, uint32_t online, uint32_t offline, double weight);
    const void *state;
    double *limits; /* the result, by online vertex; all 0 at first */
};

/* More than the relative error of a few operations. */
#define SLOPPINESS 0x1p-50

/* Takes in some edges whose cost plus offline price is at least `least`. False if they need a
 * closer look. */
static inline bool settle_edges(const Inquiry *inquiry, uint32_t online, double least) {
    double own = inquiry->prices[ONLINE][online];
    double most = -(least + own) + (fabs(least) + fabs(own)) * SLOPPINESS;
    double *limit = &inquiry->limits[online];
    if (least == INFINITY || most <= inquiry->nothing || most <= *limit) {
        return true;
    }
    *limit = most <= inquiry->tolerance ? most : *limit;
    return most <= inquiry->tolerance;
}

static inline void settle_edge(const Inquiry *inquiry, uint32_t online, uint32_t offline,
                               double weight) {
    double cost = inquiry->points->sign * weight;
    double least = cost - fabs(cost) * SLOPPINESS + inquiry->prices[OFFLINE][offline];
    if (cost <= inquiry->ceiling && !settle_edges(inquiry, online, least)) {
        inquiry->limits[online] =
            fmax(inquiry->limits[online], inquiry->judge(inquiry, online, offline, weight));
    }
}

/* In few dimensions, and in many. */
bool bps_inquire_by_balls(const Inquiry *inquiry);
bool bps_inquire_by_cosines(const Inquiry *inquiry);

#endif
