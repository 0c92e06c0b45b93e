#include "formats/text/number.h"

#include "formats/text/text.h"

#include <stdlib.h>

enum { LARGEST_EXPONENT = 100000 };

static bool spells(const char *at, const char *end, const char *word) {
    return (size_t)(end - at) == strlen(word) && after_word(at, word);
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

/* No tie between two doubles has more than 767 digits, so one can stand for all that follow. */
static double nearest_by_all_digits(const char *text, const char *end, const Decimal *decimal) {
    enum { DECIDING_DIGITS = 768 };
    char digits[DECIDING_DIGITS + SPELLED_NUMBER_BYTES];
    int count = 0;
    for (; text < end && !strchr("eEdD", *text); text++) {
        if (is_digit(*text) &&
            (count < DECIDING_DIGITS ? count > 0 || *text != '0'
                                     : count == DECIDING_DIGITS && *text != '0')) {
            digits[count++] = *text;
        }
    }
    char kept[SPELLED_NUMBER_BYTES];
    int exponent = decimal->exponent + (int)(put_integer(kept, decimal->digits) - kept) - count;
    /* Without a decimal point, the locale has no say. */
    bps_format(digits + count, sizeof digits - (size_t)count, "e%d", exponent);
    return decimal->is_negative ? -strtod(digits, NULL) : strtod(digits, NULL);
}

bool bps_parse_value(const char *text, size_t length, Value *value) {
    if (!bps_parse_decimal(text, length, &value->decimal)) {
        return false;
    }
    value->nearest = value->decimal.is_cut
                         ? nearest_by_all_digits(text, text + length, &value->decimal)
                         : bps_decimal_value(&value->decimal);
    return true;
}

static char *put_exponent(char *at, int exponent) {
    return put_integer(stpcpy(at, exponent < 0 ? "e-" : "e"), (uint64_t)abs(exponent));
}

/* `digits` end in no 0, unless that is all of them. */
static char *put_digits(char *at, const char *digits, int count, int exponent) {
    enum { MOST_ZEROS = 6, LONGEST_WHOLE = 20 };
    int whole = count + exponent;
    bool is_plain = whole > -MOST_ZEROS && (whole <= LONGEST_WHOLE || whole <= count);
    int point = is_plain ? whole : 1;
    for (int place = point > 0 ? 0 : point - 1; place < count || place < point; place++) {
        at = stpcpy(at, place == point ? "." : "");
        *at++ = (char)(place >= 0 && place < count ? digits[place] : '0');
    }
    return is_plain ? at : put_exponent(at, whole - 1);
}

char *bps_put_decimal(char *at, Decimal decimal) {
    for (; decimal.digits && decimal.digits % 10 == 0; decimal.digits /= 10) {
        decimal.exponent++;
    }
    char digits[SPELLED_NUMBER_BYTES];
    int count = (int)(put_integer(digits, decimal.digits) - digits);
    return put_digits(stpcpy(at, decimal.is_negative ? "-" : ""), digits, count,
                      decimal.digits ? decimal.exponent : 0);
}

char *bps_put_value(char *at, double value) {
    return bps_put_decimal(at, bps_shortest_decimal(value));
}

char *bps_put_sum(char *at, Sum *sum) {
    int sign = bps_sum_sign(sum);
    if (sign == 0) {
        return stpcpy(at, "0");
    }
    at = stpcpy(at, sign < 0 ? "-" : "");
    char digits[SPELLED_SUM_BYTES];
    char *first = digits + sizeof digits;
    bool borrows = false;
    for (int limb = sum->low; limb < sum->high; limb++) {
        int64_t value = sign * (int64_t)sum->limbs[limb] - borrows;
        borrows = value < 0;
        value += borrows ? LIMB_BASE : 0;
        for (int place = 0; place < LIMB_DIGITS; place++, value /= 10) {
            *--first = (char)('0' + value % 10);
        }
    }
    const char *end = digits + sizeof digits;
    int exponent = limb_exponent(sum->low);
    for (; first < end && *first == '0'; first++) {
    }
    for (; first < end && end[-1] == '0'; end--) {
        exponent++;
    }
    return put_digits(at, first, (int)(end - first), exponent);
}

void bps_parse_sum(const char *text, size_t length, Sum *sum) {
    const char *end = text + length;
    Decimal piece = {.is_negative = *text == '-'};
    text += *text == '+' || *text == '-';
    const char *at = text;
    for (; at < end && is_digit(*at); at++) {
        piece.exponent++;
    }
    for (; at < end && !strchr("eEdD", *at); at++) {
    }
    if (at < end) {
        (void)read_exponent(at + 1, end, &piece);
    }
    for (; text < at; text++) {
        if (is_digit(*text)) {
            piece.digits = piece.digits * 10 + (uint64_t)(*text - '0');
            piece.exponent--;
        }
        if (piece.digits >= LIMB_BASE / 10 || text + 1 == at) {
            sum_add_decimal(sum, piece);
            piece.digits = 0;
        }
    }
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
