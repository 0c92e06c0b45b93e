#include "stream/sum.h"

#include <inttypes.h>
#include <stdlib.h>

enum { LOWEST_EXPONENT = -ONES_LIMB * LIMB_DIGITS, HIGHEST_EXPONENT = 360 };

void bps_sum_add_limb(Sum *sum, int limb, Total amount) {
    if (sum->low == sum->high) {
        sum->low = sum->high = limb;
    }
    while (sum->low > limb) {
        sum->limbs[--sum->low] = 0;
    }
    while (sum->high <= limb) {
        sum->limbs[sum->high++] = 0;
    }
    sum->limbs[limb] += amount;
}

void bps_sum_add(Sum *sum, int64_t digits, int exponent) {
    for (; digits != 0 && exponent < LOWEST_EXPONENT; exponent++) {
        digits /= 10;
    }
    if (digits == 0) {
        return;
    }
    int place = (int)lesser(exponent, HIGHEST_EXPONENT) - LOWEST_EXPONENT;
    int64_t split = bps_whole_power(LIMB_DIGITS - place % LIMB_DIGITS);
    bps_sum_add_limb(sum, place / LIMB_DIGITS,
                     (Total)(digits % split) * bps_whole_power(place % LIMB_DIGITS));
    bps_sum_add_limb(sum, place / LIMB_DIGITS + 1, digits / split);
}

static void settle(Sum *sum) {
    for (int limb = sum->low; limb < sum->high; limb++) {
        Total value = sum->limbs[limb];
        if (value > LIMB_BASE / 2 || value < -LIMB_BASE / 2) {
            Total carry = (value + (value < 0 ? -LIMB_BASE / 2 : LIMB_BASE / 2)) / LIMB_BASE;
            sum->limbs[limb] -= carry * LIMB_BASE;
            bps_sum_add_limb(sum, limb + 1, carry);
        }
    }
    while (sum->low < sum->high && sum->limbs[sum->high - 1] == 0) {
        sum->high--;
    }
    while (sum->low < sum->high && sum->limbs[sum->low] == 0) {
        sum->low++;
    }
}

void bps_sum_add_times(Sum *sum, Sum *other, int64_t factor) {
    settle(other);
    for (int limb = other->low; limb < other->high; limb++) {
        bps_sum_add_limb(sum, limb, other->limbs[limb] * factor);
    }
}

int bps_sum_sign(Sum *sum) {
    settle(sum);
    return sum->low == sum->high ? 0 : sum->limbs[sum->high - 1] < 0 ? -1 : 1;
}

void bps_sum_round_down(Sum *sum, int exponent) {
    int place = exponent - LOWEST_EXPONENT;
    int last = place / LIMB_DIGITS;
    settle(sum);
    bps_sum_add_limb(sum, last, 0);
    Sum rest = {0};
    for (; sum->low < last; sum->low++) {
        bps_sum_add_limb(&rest, sum->low, sum->limbs[sum->low]);
    }
    int64_t unit = bps_whole_power(place % LIMB_DIGITS);
    int64_t kept = (int64_t)sum->limbs[last] - (bps_sum_sign(&rest) < 0);
    sum->limbs[last] = kept - (kept % unit + unit) % unit;
    settle(sum);
}

double bps_sum_value(Sum *sum) {
    int sign = bps_sum_sign(sum);
    if (sign == 0) {
        return 0;
    }
    int64_t top[3] = {0, 0, 0};
    for (int at = 0; at < 3 && sum->high - 1 - at >= sum->low; at++) {
        top[at] = (int64_t)sum->limbs[sum->high - 1 - at] * sign;
    }
    for (int at = 2; at > 0; at--) {
        top[at - 1] -= top[at] < 0;
        top[at] += top[at] < 0 ? LIMB_BASE : 0;
    }
    char text[80];
    bps_format(text, sizeof text, "%" PRId64 "%018" PRId64 "%018" PRId64 "e%d", top[0], top[1],
               top[2], limb_exponent(sum->high - 3));
    return sign * strtod(text, NULL);
}

bool bps_sum_in_units(Sum *sum, int exponent, int64_t *units) {
    Sum negated = {0};
    int sign = bps_sum_sign(sum) < 0 ? -1 : 1;
    bps_sum_add_times(&negated, sum, -sign);
    bps_sum_round_down(&negated, exponent);
    Total total = 0;
    for (int limb = negated.low; limb < negated.high; limb++) {
        int gap = limb_exponent(limb) - exponent;
        if (gap >= WHOLE_POWERS) {
            return false;
        }
        total -= gap < 0 ? negated.limbs[limb] / bps_whole_power(-gap)
                         : negated.limbs[limb] * bps_whole_power(gap);
    }
    *units = (int64_t)(sign * total);
    return total >= -((Total)1 << 62) && total <= (Total)1 << 62;
}
