#include "stream/values.h"

#include "base/ranks.h"

#include <math.h>

double bps_power_of_ten(uint64_t places) {
    static const double POWERS[MOST_PLACES + 1] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                                   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    return POWERS[places];
}

static uint64_t places_of(double value, uint64_t least) {
    /* A large value may be too long for the places that a small one needs, and yet be whole. */
    for (uint64_t places = 0; places <= MOST_PLACES; places++) {
        if (is_decimal(value, bps_power_of_ten(places))) {
            return max64(places, least);
        }
    }
    return NO_PLACES;
}

void bps_widen_range(ValueRange *range, const double *values, size_t count) {
    ValueRange wider = *range;
    if (count > 0 && !wider.has_any) {
        wider = (ValueRange){values[0], values[0], 0, true};
    }
    for (size_t at = 0; at < count; at++) {
        wider.least = values[at] < wider.least ? values[at] : wider.least;
        wider.most = values[at] > wider.most ? values[at] : wider.most;
    }
    for (size_t at = 0; at < count && wider.places != NO_PLACES; at++) {
        if (!is_decimal(values[at], bps_power_of_ten(wider.places))) {
            wider.places = places_of(values[at], wider.places);
        }
    }
    *range = wider;
}

void bps_join_ranges(ValueRange *range, const ValueRange *other) {
    if (range->has_any && other->has_any) {
        *range = (ValueRange){fmin(range->least, other->least), fmax(range->most, other->most),
                              max64(range->places, other->places), true};
    } else if (other->has_any) {
        *range = *other;
    }
}

enum { EXPONENT_BIAS = 1023, FRACTION_BITS = 52 };

void bps_note_magnitude(Magnitudes *magnitudes, double value) {
    uint64_t octave = bits_of(value) << 1 >> (FRACTION_BITS + 1);
    double magnitude = fabs(value);
    bitset_add_if(magnitudes->octaves, octave, value != 0);
    if (magnitude > magnitudes->top_fraction && magnitude < 0x1p52 &&
        (double)(int64_t)magnitude != magnitude) {
        magnitudes->top_fraction = magnitude;
    }
    if (magnitudes->places != NO_PLACES && octave < EXPONENT_BIAS + 50 &&
        !is_decimal(value, bps_power_of_ten(magnitudes->places))) {
        magnitudes->places = places_of(value, magnitudes->places);
    }
}

void bps_note_magnitudes(Magnitudes *magnitudes, const double *values, size_t count) {
    for (size_t at = 0; at < count; at++) {
        /* Most values tell nothing new. */
        if (magnitudes->places != NO_PLACES || fabs(values[at]) > magnitudes->top_fraction ||
            !bitset_has(magnitudes->octaves, bits_of(values[at]) << 1 >> (FRACTION_BITS + 1))) {
            bps_note_magnitude(magnitudes, values[at]);
        }
    }
}

void bps_join_magnitudes(Magnitudes *magnitudes, const Magnitudes *others) {
    for (size_t word = 0; word < COUNT_OF(magnitudes->octaves); word++) {
        magnitudes->octaves[word] |= others->octaves[word];
    }
    magnitudes->places = max64(magnitudes->places, others->places);
    magnitudes->top_fraction = fmax(magnitudes->top_fraction, others->top_fraction);
}

static void join_items(void *into, const void *from, size_t count) {
    for (size_t at = 0; at < count; at++) {
        bps_join_magnitudes((Magnitudes *)into + at, (const Magnitudes *)from + at);
    }
}

bool bps_merge_magnitudes(Context *context, Magnitudes *magnitudes) {
    return !magnitudes || bps_merge(context, magnitudes, 1, sizeof *magnitudes, join_items);
}

double bps_top_of_modest(const Magnitudes *magnitudes) {
    enum { GAP = 10, HUGE_OCTAVE = EXPONENT_BIAS + 19 };
    double fraction = magnitudes->top_fraction;
    for (uint64_t octave = 0, above = 0; octave <= 2 * (uint64_t)EXPONENT_BIAS; octave++) {
        if (!bitset_has(magnitudes->octaves, octave)) {
            continue;
        }
        if (above > 0 && octave >= above + GAP && octave >= HUGE_OCTAVE) {
            return value_of(above << FRACTION_BITS);
        }
        if (fraction > 0 && value_of(octave << FRACTION_BITS) > fraction * (1 << GAP)) {
            return fraction;
        }
        above = octave + 1;
    }
    return 0;
}

double bps_combine_values(double first, double second, Repeats repeats) {
    if (repeats != REPEATS_SUM) {
        return (first < second) == (repeats == REPEATS_MIN) ? first : second;
    }
    uint64_t places = places_of(first, places_of(second, 0));
    double power = places == NO_PLACES ? 0 : bps_power_of_ten(places);
    return power > 0 && is_decimal(first, power) && is_decimal(second, power)
               ? (double)(nearest_integer(first * power) + nearest_integer(second * power)) / power
               : first + second;
}
