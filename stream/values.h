/* The values of edges: finite doubles, which are often short decimals. */
#ifndef BPS_STREAM_VALUES_H
#define BPS_STREAM_VALUES_H

#include "base/context.h"

/* Powers of ten are exact doubles up to here. */
enum { MOST_PLACES = 22, NO_PLACES = 255 };

/* All zeros describes no values. */
typedef struct {
    double least;
    double most;
    uint64_t places; /* after the decimal point, that spell every value; or NO_PLACES */
    bool has_any;
} ValueRange;

static inline uint64_t bits_of(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline double value_of(uint64_t bits) {
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

/* For a magnitude below 2^51. Adding 1.5 * 2^52 leaves the integer in the low bits. */
static inline int64_t nearest_integer(double value) {
    return (int64_t)(bits_of(value + 0x1.8p52) - bits_of(0x1.8p52));
}

double bps_power_of_ten(uint64_t places);
/* Whether the value is the double nearest to an integer below 2^50 over `power`. */
static inline bool is_decimal(double value, double power) {
    double scaled = value * power;
    return scaled > -0x1p50 && scaled < 0x1p50 && (double)nearest_integer(scaled) / power == value;
}

void bps_widen_range(ValueRange *range, const double *values, size_t count);
void bps_join_ranges(ValueRange *range, const ValueRange *other);

/* What a range does not tell of values among which some are huge. All zeros describes none. */
typedef struct {
    uint64_t octaves[33]; /* a bit for each binary exponent that occurs */
    uint64_t places;      /* that spell every value below 2^50; or NO_PLACES */
    double top_fraction;  /* the largest magnitude that is no whole number */
} Magnitudes;

void bps_note_magnitude(Magnitudes *magnitudes, double value);
void bps_note_magnitudes(Magnitudes *magnitudes, const double *values, size_t count);
void bps_join_magnitudes(Magnitudes *magnitudes, const Magnitudes *others);
/* Those of all ranks. They may be NULL. */
bool bps_merge_magnitudes(Context *context, Magnitudes *magnitudes);
/* A bound on the magnitudes that huge ones dwarf a thousandfold, or 0 if there are none. Huge ones
 * lie beyond a gap, from a million up, or are whole numbers beside fractions. */
double bps_top_of_modest(const Magnitudes *magnitudes);

/* The value of an edge that is given twice. Decimals add up as decimals: 0.1 and 0.2 make 0.3. */
double bps_combine_values(double first, double second, Repeats repeats);

#endif
