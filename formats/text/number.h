/* Numbers as exporters spell them, whatever the locale. */
#ifndef BPS_FORMATS_TEXT_NUMBER_H
#define BPS_FORMATS_TEXT_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* digits * 10^exponent, or as many of the first digits as fit. */
typedef struct {
    uint64_t digits;
    int exponent;
    bool is_negative;
    bool is_cut;
    bool is_infinite;
    bool is_nan;
} Decimal;

/* Any notation, with a decimal point or comma. False if it is no number. */
bool bps_parse_decimal(const char *text, size_t length, Decimal *decimal);

static inline bool is_zero(const Decimal *decimal) {
    return decimal->digits == 0 && !decimal->is_nan && !decimal->is_infinite;
}

/* The nearest double. */
double bps_decimal_value(const Decimal *decimal);

enum { SPELLED_NUMBER_BYTES = 48 };

/* Each returns the end, and may scribble within SPELLED_NUMBER_BYTES of the start. */
char *bps_put_decimal(char *at, Decimal decimal);
/* In the fewest digits that read back as the same finite double. */
char *bps_put_value(char *at, double value);

typedef enum { NOT_A_NUMBER, ZERO, NONZERO } Number;

Number bps_classify_number(const char *text);
/* A whole number from 0 up, also when spelled 7.0 or 1e+05. */
bool bps_parse_whole(const char *text, size_t length, uint64_t *value);

#endif
