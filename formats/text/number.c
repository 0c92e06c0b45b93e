#include "formats/text/number.h"

#include "formats/text/text.h"

#include "stream/values.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

enum { LARGEST_EXPONENT = 100000 };

static bool spells(const char *at, const char *end, const char *word) {
    return (size_t)(end - at) == strlen(word) && strncasecmp(at, word, strlen(word)) == 0;
}

static const char *read_digits(const char *at, const char *end, bool is_fraction,
                               Decimal *decimal) {
    for (; at < end && is_digit(*at); at++) {
        unsigned digit = (unsigned)(*at - '0');
        if (!decimal->is_cut && decimal->digits <= (UINT64_MAX - digit) / 10) {
            decimal->digits = decimal->digits * 10 + digit;
            decimal->exponent -= is_fraction;
        } else {
            decimal->is_cut |= digit != 0;
            decimal->exponent += !is_fraction;
        }
    }
    return at;
}

static bool read_exponent(const char *at, const char *end, Decimal *decimal) {
    bool is_negative = at < end && *at == '-';
    at += at < end && (*at == '+' || *at == '-');
    int exponent = 0;
    const char *first = at;
    for (; at < end && is_digit(*at); at++) {
        exponent = exponent < LARGEST_EXPONENT ? exponent * 10 + (*at - '0') : exponent;
    }
    decimal->exponent += is_negative ? -exponent : exponent;
    return at == end && at > first;
}

bool bps_parse_decimal(const char *text, size_t length, Decimal *decimal) {
    const char *end = text + length;
    *decimal = (Decimal){.is_negative = length > 0 && *text == '-'};
    text += length > 0 && (*text == '+' || *text == '-');
    const char *at = read_digits(text, end, false, decimal);
    bool has_mark = at < end && (*at == '.' || *at == ',');
    at = has_mark ? read_digits(at + 1, end, true, decimal) : at;
    if (at == text + has_mark) {
        decimal->is_nan = spells(text, end, "nan");
        decimal->is_infinite = spells(text, end, "inf") || spells(text, end, "infinity");
        return decimal->is_nan || decimal->is_infinite;
    }
    return at == end || (*at && strchr("eEdD", *at) && read_exponent(at + 1, end, decimal));
}

static char *put_exponent(char *at, int exponent) {
    return put_integer(stpcpy(at, exponent < 0 ? "e-" : "e"), (uint64_t)abs(exponent));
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
        char text[SPELLED_NUMBER_BYTES];
        *put_exponent(put_integer(text, decimal->digits), decimal->exponent) = '\0';
        value = strtod(text, NULL);
    }
    return decimal->is_negative ? -value : value;
}

char *bps_put_decimal(char *at, Decimal decimal) {
    enum { MOST_ZEROS = 6, LONGEST_WHOLE = 20 };
    for (; decimal.digits && decimal.digits % 10 == 0; decimal.digits /= 10) {
        decimal.exponent++;
    }
    char digits[SPELLED_NUMBER_BYTES];
    int count = (int)(put_integer(digits, decimal.digits) - digits);
    int whole = decimal.digits ? count + decimal.exponent : 1;
    bool is_plain = whole > -MOST_ZEROS && whole <= LONGEST_WHOLE;
    int point = is_plain ? whole : 1;
    at = stpcpy(at, decimal.is_negative ? "-" : "");
    for (int place = point > 0 ? 0 : point - 1; place < count || place < point; place++) {
        at = stpcpy(at, place == point ? "." : "");
        *at++ = (char)(place >= 0 && place < count ? digits[place] : '0');
    }
    return is_plain ? at : put_exponent(at, whole - 1);
}

char *bps_put_value(char *at, double value) {
    enum { SHORT_PLACES = 8, SAFE_DIGITS = 15, ENOUGH_DIGITS = 17 };
    Decimal decimal = {.is_negative = value < 0};
    for (uint64_t places = 0; places <= SHORT_PLACES; places++) {
        if (is_decimal(value, bps_power_of_ten(places))) {
            decimal.digits = (uint64_t)nearest_integer(fabs(value) * bps_power_of_ten(places));
            decimal.exponent = -(int)places;
            return bps_put_decimal(at, decimal);
        }
    }
    for (int digits = SAFE_DIGITS; digits <= ENOUGH_DIGITS && bps_decimal_value(&decimal) != value;
         digits++) {
        char text[SPELLED_NUMBER_BYTES];
        bps_format(text, sizeof text, "%.*e", digits - 1, fabs(value));
        const char *next = text;
        for (decimal.digits = 0; *next != 'e'; next++) {
            decimal.digits =
                is_digit(*next) ? decimal.digits * 10 + (uint64_t)(*next - '0') : decimal.digits;
        }
        decimal.exponent = (int)strtol(next + 1, NULL, 10) - (digits - 1);
    }
    return bps_put_decimal(at, decimal);
}

Number bps_classify_number(const char *text) {
    Decimal decimal;
    if (!bps_parse_decimal(text, strlen(text), &decimal)) {
        return NOT_A_NUMBER;
    }
    return is_zero(&decimal) ? ZERO : NONZERO;
}

bool bps_parse_whole(const char *text, size_t length, uint64_t *value) {
    Decimal decimal;
    /* 1,000 is more often a thousand than 1. */
    if (!bps_parse_decimal(text, length, &decimal) || decimal.is_negative || decimal.is_cut ||
        decimal.is_nan || decimal.is_infinite || memchr(text, ',', length)) {
        return false;
    }
    for (*value = decimal.digits; *value && decimal.exponent < 0; decimal.exponent++) {
        if (*value % 10) {
            return false;
        }
        *value /= 10;
    }
    for (; *value && decimal.exponent > 0; decimal.exponent--) {
        if (__builtin_mul_overflow(*value, 10, value)) {
            return false;
        }
    }
    return true;
}
