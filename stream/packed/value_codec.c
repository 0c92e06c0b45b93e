/* Each value has a 64-bit code: a decimal's digits, or else its own bits. A block stores the least
 * code, the greatest common divisor of the distances from it, and each distance in those steps. */
#include "stream/packed/value_codec.h"

#include "stream/packed/lists.h"

enum { VALUES_HEADER_BYTES = 18 };

static uint64_t common_divisor(uint64_t a, uint64_t b) {
    while (b != 0) {
        uint64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

static uint64_t shared_places(const double *values, size_t count) {
    ValueRange range = {0};
    bps_widen_range(&range, values, count);
    return range.places != NO_PLACES && is_decimal(range.least, bps_power_of_ten(range.places)) &&
                   is_decimal(range.most, bps_power_of_ten(range.places))
               ? range.places
               : NO_PLACES;
}

/* A power of 0 stands for no decimal. */
static int64_t code_of(double value, double power) {
    return power > 0 ? nearest_integer(value * power) : (int64_t)bits_of(value);
}

uint8_t *bps_encode_values(const double *values, size_t count, ValueSpace *scratch, uint8_t *at) {
    uint64_t places = shared_places(values, count);
    double power = places == NO_PLACES ? 0 : bps_power_of_ten(places);
    int64_t base = count ? INT64_MAX : 0;
    for (size_t edge = 0; edge < count; edge++) {
        int64_t code = code_of(values[edge], power);
        base = code < base ? code : base;
    }
    uint64_t step = 0;
    for (size_t edge = 0; edge < count && step != 1; edge++) {
        step = common_divisor((uint64_t)code_of(values[edge], power) - (uint64_t)base, step);
    }
    uint32_t high_bits = 0;
    for (size_t edge = 0; edge < count; edge++) {
        uint64_t steps = (uint64_t)code_of(values[edge], power) - (uint64_t)base;
        steps = step > 1 ? steps / step : steps;
        scratch->halves[0][edge] = (uint32_t)steps;
        scratch->halves[1][edge] = (uint32_t)(steps >> 32);
        high_bits |= scratch->halves[1][edge];
    }
    at[0] = (uint8_t)places;
    at[1] = high_bits ? 2 : 1;
    store64(at + 2, (uint64_t)base);
    store64(at + 10, step);
    at = bps_pack_list(scratch->halves[0], count, at + VALUES_HEADER_BYTES);
    return high_bits ? bps_pack_list(scratch->halves[1], count, at) : at;
}

/* Most blocks: decimals whose codes doubles hold exactly, so that compilers make vector code of it.
 * Values rise with their steps, so the least and the greatest stand for all. */
static bool decode_narrow(double base, double step, double power, size_t count,
                          const ValueRange *range, ValueSpace *space) {
    int32_t least = INT32_MAX;
    int32_t most = INT32_MIN;
    base += step * 0x1p31;
    for (size_t edge = 0; edge < count; edge++) {
        int32_t centred = (int32_t)(space->halves[0][edge] ^ 1U << 31);
        least = centred < least ? centred : least;
        most = centred > most ? centred : most;
        space->values[edge] = base + step * centred;
    }
    for (size_t edge = 0; power > 1 && edge < count; edge++) {
        space->values[edge] /= power;
    }
    return count == 0 || ((base + step * least) / power >= range->least &&
                          (base + step * most) / power <= range->most);
}

bool bps_decode_values(const Simd *simd, const uint8_t *at, const uint8_t *end, size_t count,
                       const ValueRange *range, ValueSpace *space) {
    if (end - at < VALUES_HEADER_BYTES || (at[0] > MOST_PLACES && at[0] != NO_PLACES) ||
        (at[1] != 1 && at[1] != 2)) {
        return false;
    }
    bool is_wide = at[1] == 2;
    const uint8_t *rest =
        bps_unpack_list(simd, at + VALUES_HEADER_BYTES, end, count, space->halves[0]);
    if (!rest ||
        (is_wide ? bps_unpack_list(simd, rest, end, count, space->halves[1]) : rest) != end) {
        return false;
    }
    uint64_t base = load64(at + 2);
    uint64_t step = load64(at + 10);
    double power = at[0] == NO_PLACES ? 0 : bps_power_of_ten(at[0]);
    if (!is_wide && power > 0 && step < 1U << 19 && (base + (1ULL << 51)) >> 52 == 0) {
        return decode_narrow((double)(int64_t)base, (double)step, power, count, range, space);
    }
    const ValueRange allowed = *range;
    bool is_in_range = true;
    for (size_t edge = 0; edge < count; edge++) {
        uint64_t high = is_wide ? (uint64_t)space->halves[1][edge] << 32 : 0;
        uint64_t code = base + step * (high | space->halves[0][edge]);
        double value = power > 0 ? (double)(int64_t)code : value_of(code);
        value = power > 1 ? value / power : value;
        is_in_range &= (value >= allowed.least) & (value <= allowed.most);
        space->values[edge] = value;
    }
    return is_in_range;
}
