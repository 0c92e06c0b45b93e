/* The prices of a claimed proof, exactly as they were written. Each limb of a Sum that any of them
 * needs has an array, so most proofs take 8 or 16 bytes a vertex. */
#ifndef BPS_PASSES_CHECK_CLAIMED_PRICES_H
#define BPS_PASSES_CHECK_CLAIMED_PRICES_H

#include "stream/source.h"
#include "stream/sum.h"

enum { TOP_EXPONENT = 308 };

typedef struct {
    int limb;
    double scale;
    int64_t *values; /* by vertex */
} Plane;

/* Of one side. All zeros gives every vertex the price 0. */
typedef struct {
    Plane planes[SUM_LIMBS];
    size_t count;
    int depth; /* of the last digit of any price, below 10^TOP_EXPONENT */
} ClaimedPrices;

/* Sets the vertex's price, or adds a further term to it. The side has `count` vertices. */
bool bps_claim_price(Context *context, ClaimedPrices *prices, uint64_t count, uint32_t vertex,
                     Decimal term, bool is_further);
void bps_claimed_prices_free(ClaimedPrices *prices);

/* Every price of both sides is a multiple of this power of ten. */
static inline int finest_exponent(const ClaimedPrices prices[2]) {
    return TOP_EXPONENT - (int)greater(prices[ONLINE].depth, prices[OFFLINE].depth);
}

static inline void add_price(Sum *sum, const ClaimedPrices *prices, uint64_t vertex,
                             int64_t times) {
    for (const Plane *plane = prices->planes; plane < prices->planes + prices->count; plane++) {
        bps_sum_add_limb(sum, plane->limb, (Total)plane->values[vertex] * times);
    }
}

/* Right to ROUGH_ERROR of itself and LEAST_ERROR, or else not finite. */
static inline double rough_price(const ClaimedPrices *prices, uint64_t vertex) {
    double price = 0;
    for (const Plane *plane = prices->planes; plane < prices->planes + prices->count; plane++) {
        price += plane->values[vertex] ? (double)plane->values[vertex] * plane->scale : 0;
    }
    return price;
}

static inline void warm_price(const ClaimedPrices *prices, uint64_t vertex) {
    for (const Plane *plane = prices->planes; plane < prices->planes + prices->count; plane++) {
        prefetch(&plane->values[vertex]);
    }
}

#define ROUGH_ERROR 0x1p-49
#define LEAST_ERROR 1e-280

#endif
