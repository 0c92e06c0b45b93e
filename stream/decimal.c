#include "stream/decimal.h"

#include "base/random.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { SHORT_PLACES = 8, SAFE_DIGITS = 15, ENOUGH_DIGITS = 17, TEXT_BYTES = 48 };

int64_t bps_whole_power(int exponent) {
    return (int64_t)bps_power_of_ten((uint64_t)exponent);
}

int bps_decimal_order(Decimal decimal) {
    int count = 1;
    while (count < WHOLE_POWERS && decimal.digits >= (uint64_t)bps_whole_power(count)) {
        count++;
    }
    return decimal.exponent + count;
}

double bps_decimal_value(const Decimal *decimal) {
    double value = (double)decimal->digits;
    if (decimal->is_nan || decimal->is_infinite) {
        value = decimal->is_nan ? NAN : INFINITY;
    } else if (decimal->digits <= (uint64_t)1 << 53 && abs(decimal->exponent) <= MOST_PLACES) {
        /* Both operands are exact, so there is one rounding (Clinger, 1990). */
        double power = bps_power_of_ten((uint64_t)abs(decimal->exponent));
        value = decimal->exponent < 0 ? value / power : value * power;
    } else {
        /* Without a decimal point, the locale has no say. */
        char text[TEXT_BYTES];
        bps_format(text, sizeof text, "%" PRIu64 "e%d", decimal->digits, decimal->exponent);
        value = strtod(text, NULL);
    }
    return decimal->is_negative ? -value : value;
}

static Decimal by_printing(double magnitude) {
    Decimal decimal = {0};
    for (int digits = magnitude < 0x1p-1022 ? 1 : SAFE_DIGITS;
         digits <= ENOUGH_DIGITS && bps_decimal_value(&decimal) != magnitude; digits++) {
        char text[TEXT_BYTES];
        bps_format(text, sizeof text, "%.*e", digits - 1, magnitude);
        const char *next = text;
        for (decimal.digits = 0; *next != 'e'; next++) {
            bool is_digit = *next >= '0' && *next <= '9';
            decimal.digits =
                is_digit ? decimal.digits * 10 + (uint64_t)(*next - '0') : decimal.digits;
        }
        decimal.exponent = (int)strtol(next + 1, NULL, 10) - (digits - 1);
    }
    return decimal;
}

/* The same in 128 bits, which serve from 1e-5 up to 2^52. It tries ever more places, and takes the
 * first that comes within half the spacing of doubles. A power of two has two spacings. */
static bool by_scaling(double magnitude, Decimal *decimal) {
    enum { FRACTION_BITS = 52, SHIFT_BIAS = 1075 };
    uint64_t fraction = bits_of(magnitude) & (((uint64_t)1 << FRACTION_BITS) - 1);
    if (magnitude < 1e-5 || magnitude >= 0x1p52 || fraction == 0) {
        return false;
    }
    int shift = SHIFT_BIAS - (int)(bits_of(magnitude) >> FRACTION_BITS);
    int places = (int)greater(shift * 3 / 10 - 1, 0);
    Total power = (Total)bps_whole_power(places / 2) * bps_whole_power(places - places / 2);
    for (Total half = (Total)1 << (shift - 1);; places++, power *= 10) {
        Total scaled = (Total)(fraction | (uint64_t)1 << FRACTION_BITS) * power;
        Total digits = (scaled + half) >> shift;
        Total error = (digits << shift) - scaled;
        if (2 * (error < 0 ? -error : error) < power) {
            *decimal = (Decimal){.digits = (uint64_t)digits, .exponent = -places};
            return error != half;
        }
    }
}

Decimal bps_shortest_decimal(double value) {
    for (int places = 0; places <= SHORT_PLACES; places++) {
        double power = bps_power_of_ten((uint64_t)places);
        if (is_decimal(value, power)) {
            return decimal_of(nearest_integer(value * power), -places);
        }
    }
    Decimal decimal;
    if (!by_scaling(fabs(value), &decimal)) {
        decimal = by_printing(fabs(value));
    }
    decimal.is_negative = value < 0;
    return decimal;
}

Decimal bps_cached_decimal(DecimalCache *cache, double value) {
    size_t place = mix64(bits_of(value)) % COUNT_OF(cache->values);
    if (fabs(value) < 0x1p50) {
        return bps_shortest_decimal(value);
    }
    if (cache->values[place] != value) {
        cache->values[place] = value;
        cache->decimals[place] = bps_shortest_decimal(value);
    }
    return cache->decimals[place];
}
