/* Decimals and their exact sums, against the C library's conversions. */
#include "stream/sum.h"
#include "tests/support/support.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>

static double any_double(Random *random) {
    double value = value_of(random_next(random));
    return isfinite(value) ? value : DBL_MAX;
}

static double parsed(int64_t digits, int exponent) {
    char text[48];
    bps_format(text, sizeof text, "%" PRId64 "e%d", digits, exponent);
    return strtod(text, NULL);
}

Test(sum, a_value_stands_for_the_short_decimal_that_was_written) {
    Random random = {.key = 1};
    for (int trial = 0; trial < 20000; trial++) {
        int64_t digits = (int64_t)random_below(&random, (uint64_t)bps_whole_power(1 + trial % 15));
        int exponent = (int)random_below(&random, trial % 2 ? 590 : 20) - (trial % 2 ? 300 : 10);
        Sum sum = {0};
        sum_add_decimal(&sum, bps_shortest_decimal(parsed(digits, exponent)));
        bps_sum_add(&sum, -digits, exponent);
        cr_assert_eq(bps_sum_sign(&sum), 0, "%" PRId64 "e%d", digits, exponent);
    }
}

Test(sum, huge_terms_cancel_without_a_trace_on_any_other) {
    enum { TERMS = 20 };
    Random random = {.key = 2};
    for (int trial = 0; trial < 2000; trial++) {
        double kept = trial == 0 ? DBL_TRUE_MIN : any_double(&random);
        Sum sum = {0};
        Sum others = {0};
        sum_add_decimal(&sum, bps_shortest_decimal(kept));
        for (int term = 0; term < TERMS; term++) {
            Decimal other = bps_shortest_decimal(any_double(&random));
            sum_add_decimal(&others, other);
            for (int copy = 0; copy < 3; copy++) {
                sum_add_decimal(&sum, other);
            }
        }
        bps_sum_add_times(&sum, &others, -3);
        cr_assert(bps_sum_value(&sum) == kept && bps_sum_sign(&sum) == (kept > 0 ? 1 : -1));
    }
}

Test(sum, rounding_goes_the_stated_way_on_both_sides_of_zero) {
    for (int64_t digits = -2500; digits <= 2500; digits += 125) {
        for (int exponent = -40; exponent <= 40; exponent++) {
            Sum sum = {0};
            int64_t units;
            bps_sum_add(&sum, digits, exponent);
            cr_assert(bps_sum_in_units(&sum, exponent + 3, &units) &&
                      units ==
                          (int64_t)copysign(ceil(fabs((double)digits) / 1000), (double)digits));
            cr_assert_eq(bps_sum_in_units(&sum, exponent - 17, &units), digits == 0);
            bps_sum_round_down(&sum, exponent + 3);
            cr_assert(bps_sum_value(&sum) ==
                      parsed((int64_t)floor((double)digits / 1000), exponent + 3));
        }
    }
}
