#include "passes/check/claimed_prices.h"

#include "base/memory.h"

static Plane *plane_for(Context *context, ClaimedPrices *prices, uint64_t count, int limb) {
    Plane *plane = prices->planes;
    while (plane < prices->planes + prices->count && plane->limb != limb) {
        plane++;
    }
    if (plane == prices->planes + prices->count) {
        *plane =
            (Plane){limb, bps_decimal_value(&(Decimal){1, .exponent = limb_exponent(limb)}), NULL};
        if (!BPS_ALLOCATE(context, plane->values, count)) {
            return NULL;
        }
        prices->count++;
    }
    return plane;
}

bool bps_claim_price(Context *context, ClaimedPrices *prices, uint64_t count, uint32_t vertex,
                     Decimal term, bool is_further) {
    for (size_t at = 0; !is_further && at < prices->count; at++) {
        prices->planes[at].values[vertex] = 0;
    }
    for (; term.digits > 0 && term.digits % 10 == 0; term.digits /= 10) {
        term.exponent++;
    }
    Sum sum;
    sum_clear(&sum);
    sum_add_decimal(&sum, term);
    if (bps_sum_sign(&sum) != 0) {
        prices->depth = (int)greater(prices->depth, TOP_EXPONENT - term.exponent);
    }
    for (int limb = sum.low; limb < sum.high; limb++) {
        Plane *plane = plane_for(context, prices, count, limb);
        if (!plane) {
            return false;
        }
        plane->values[vertex] += (int64_t)sum.limbs[limb];
    }
    return true;
}

void bps_claimed_prices_free(ClaimedPrices *prices) {
    for (size_t at = 0; at < prices->count; at++) {
        bps_free(prices->planes[at].values);
    }
    prices->count = 0;
}
