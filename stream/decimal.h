/* A value stands for the shortest decimal that reads back as it: 0.1 is a tenth, and 1e308 a power
 * of ten. */
#ifndef BPS_STREAM_DECIMAL_H
#define BPS_STREAM_DECIMAL_H

#include "stream/values.h"

/* digits * 10^exponent, or as many of the first digits as fit. */
typedef struct {
    uint64_t digits;
    int exponent;
    bool is_negative;
    bool is_cut;
    bool is_infinite;
    bool is_nan;
} Decimal;

enum { WHOLE_POWERS = 19 };

/* Below WHOLE_POWERS. */
int64_t bps_whole_power(int exponent);

/* For digits below 2^63. */
static inline int64_t signed_digits(Decimal decimal) {
    return decimal.is_negative ? -(int64_t)decimal.digits : (int64_t)decimal.digits;
}

static inline Decimal decimal_of(int64_t digits, int exponent) {
    return (Decimal){.digits = digits < 0 ? -(uint64_t)digits : (uint64_t)digits,
                     .exponent = exponent,
                     .is_negative = digits < 0};
}

/* The least power of ten above the magnitude, for digits from 1 below 2^63. */
int bps_decimal_order(Decimal decimal);
/* The nearest double. */
double bps_decimal_value(const Decimal *decimal);
/* Of a finite value. Its digits may end in zeros. */
Decimal bps_shortest_decimal(double value);

/* Huge values are slow to convert, and the same few come again and again. All zeros is empty. */
typedef struct {
    double values[16];
    Decimal decimals[16];
} DecimalCache;

Decimal bps_cached_decimal(DecimalCache *cache, double value);

#endif
