/* The prices of a proof. Each is a sum of terms in ever finer units, so that 1e308 and 0.01 can
 * both count in it. Most proofs have one term. */
#ifndef BPS_PASSES_PRICES_H
#define BPS_PASSES_PRICES_H

#include "base/serialise.h"
#include "stream/sum.h"

/* Beyond the range of doubles, either way. */
enum { MOST_PRICE_EXPONENT = 400 };

typedef struct {
    int exponent;   /* a unit is 10^exponent */
    int64_t *units; /* by online vertex, and then by offline vertex */
} PriceTerm;

/* All zeros is no proof. */
typedef struct {
    PriceTerm *terms;
    size_t count;
} Prices;

/* Takes over the term's array, on failure too. */
bool bps_prices_append(Context *context, Prices *prices, PriceTerm term);
void bps_prices_free(Prices *prices);
/* Of so many vertices. It reads into prices that have no terms. */
void bps_serialise_prices(Serialiser *serialiser, Prices *prices, uint64_t vertices);
void bps_price_of(const Prices *prices, uint64_t vertex, Sum *price);
/* Rounded away from 0, in a unit that bps_common_exponent has given. */
int64_t bps_price_in_units(const Prices *prices, uint64_t vertex, int exponent);
/* The finest unit, no finer than the terms' or than a double can be, in which all `count` prices
 * are within 2^62. */
int bps_common_exponent(const Prices *prices, uint64_t count);

#endif
