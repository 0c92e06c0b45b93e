/* Numbers as exporters spell them, whatever the locale. */
#ifndef BPS_FORMATS_TEXT_NUMBER_H
#define BPS_FORMATS_TEXT_NUMBER_H

#include "stream/sum.h"

/* Any notation, with a decimal point or comma. False if it is no number. */
bool bps_parse_decimal(const char *text, size_t length, Decimal *decimal);

static inline bool is_zero(const Decimal *decimal) {
    return decimal->digits == 0 && !decimal->is_nan && !decimal->is_infinite;
}

typedef struct {
    Decimal decimal;
    double nearest; /* by all the digits, also those that the decimal has no room for */
} Value;

/* The same for a value. */
bool bps_parse_value(const char *text, size_t length, Value *value);

enum { SPELLED_NUMBER_BYTES = 48 };

/* Each returns the end, and may scribble within SPELLED_NUMBER_BYTES of the start. */
char *bps_put_decimal(char *at, Decimal decimal);
/* In the fewest digits that read back as the same finite double. */
char *bps_put_value(char *at, double value);

enum { SPELLED_SUM_BYTES = SUM_LIMBS * LIMB_DIGITS + SPELLED_NUMBER_BYTES };

/* The same for a sum, with all its digits. */
char *bps_put_sum(char *at, Sum *sum);
/* Of a finite number that bps_parse_decimal takes: adds it, with all its digits. */
void bps_parse_sum(const char *text, size_t length, Sum *sum);

typedef enum { NOT_A_NUMBER, ZERO, NONZERO } Number;

Number bps_classify_number(const char *text);
/* A whole number from 0 up, also when spelled 7.0 or 1e+05. */
bool bps_parse_whole(const char *text, size_t length, uint64_t *value);

#endif
