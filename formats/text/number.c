#include "formats/text/number.h"

#include "formats/text/text.h"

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

Number bps_classify_number(const char *text) {
    Decimal decimal;
    if (!bps_parse_decimal(text, strlen(text), &decimal)) {
        return NOT_A_NUMBER;
    }
    return decimal.digits || decimal.is_nan || decimal.is_infinite ? NONZERO : ZERO;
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
