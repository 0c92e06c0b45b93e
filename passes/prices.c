#include "passes/prices.h"

#include "base/memory.h"

#include <float.h>

bool bps_prices_append(Context *context, Prices *prices, PriceTerm term) {
    if (!bps_resize(context, &prices->terms, prices->count + 1, sizeof term)) {
        bps_free(term.units);
        return false;
    }
    prices->terms[prices->count++] = term;
    return true;
}

void bps_prices_free(Prices *prices) {
    for (size_t term = 0; term < prices->count; term++) {
        bps_free(prices->terms[term].units);
    }
    bps_free(prices->terms);
    *prices = (Prices){0};
}

void bps_serialise_prices(Serialiser *serialiser, Prices *prices, uint64_t vertices) {
    enum { MOST_TERMS = 1024 };
    size_t count = prices->count;
    SERIALISE_UP_TO(serialiser, count, MOST_TERMS);
    if (serialiser->is_reading) {
        prices->terms = bps_new_array(serialiser, count, sizeof *prices->terms);
        prices->count = prices->terms ? count : 0;
    }
    for (size_t at = 0; at < prices->count; at++) {
        PriceTerm *term = &prices->terms[at];
        bps_serialise_signed(serialiser, &term->exponent, MOST_PRICE_EXPONENT);
        SERIALISE_ARRAY(serialiser, term->units, vertices);
    }
}

void bps_price_of(const Prices *prices, uint64_t vertex, Sum *price) {
    sum_clear(price);
    for (const PriceTerm *term = prices->terms; term < prices->terms + prices->count; term++) {
        bps_sum_add(price, term->units[vertex], term->exponent);
    }
}

int64_t bps_price_in_units(const Prices *prices, uint64_t vertex, int exponent) {
    int64_t units = prices->terms->units[vertex];
    if (prices->count > 1) {
        Sum price;
        bps_price_of(prices, vertex, &price);
        (void)bps_sum_in_units(&price, exponent, &units);
    }
    return units;
}

int bps_common_exponent(const Prices *prices, uint64_t count) {
    int exponent = prices->count ? prices->terms[prices->count - 1].exponent : 0;
    exponent = (int)greater(exponent, DBL_MIN_10_EXP);
    for (uint64_t vertex = 0; prices->count > 1 && vertex < count; vertex++) {
        Sum price;
        bps_price_of(prices, vertex, &price);
        for (int64_t units; !bps_sum_in_units(&price, exponent, &units);) {
            exponent++;
        }
    }
    return exponent;
}
