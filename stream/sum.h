/* Exact sums of decimals, over the whole range of doubles and some way beyond. */
#ifndef BPS_STREAM_SUM_H
#define BPS_STREAM_SUM_H

#include "stream/decimal.h"

#define LIMB_BASE INT64_C(1000000000000000000)

enum { LIMB_DIGITS = 18, SUM_LIMBS = 44, ONES_LIMB = 20 };

/* Limbs carry only when a sum is settled, and are then within half the base of 0. Only those from
 * `low` up to `high` count; start with bps_sum_clear, or with all zeros. */
typedef struct {
    int low;
    int high;
    Total limbs[SUM_LIMBS];
} Sum;

static inline int limb_exponent(int limb) {
    return (limb - ONES_LIMB) * LIMB_DIGITS;
}

static inline void sum_clear(Sum *sum) {
    sum->low = sum->high = 0;
}

void bps_sum_add_limb(Sum *sum, int limb, Total amount);
/* digits * 10^exponent. Digits below 1e-360 are dropped, and exponents above 360 count as that. */
void bps_sum_add(Sum *sum, int64_t digits, int exponent);
/* Settles `other`. The factor is below 2^40. */
void bps_sum_add_times(Sum *sum, Sum *other, int64_t factor);

static inline void sum_add_decimal(Sum *sum, Decimal decimal) {
    bps_sum_add(sum, signed_digits(decimal), decimal.exponent);
}

/* These settle the sum. */
int bps_sum_sign(Sum *sum);
/* Rounds down to a multiple of 10^exponent. */
void bps_sum_round_down(Sum *sum, int exponent);
/* The nearest double, unless only the digits after the first 36 could tell. */
double bps_sum_value(Sum *sum);
/* The sum over 10^exponent, rounded away from 0. False if that is not within 2^62. */
bool bps_sum_in_units(Sum *sum, int exponent, int64_t *units);

#endif
