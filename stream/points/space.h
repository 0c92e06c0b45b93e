/* What a pair of points weighs. Every metric moves the points to a place where it takes one of a
 * few forms: scaled or whitened, or onto the unit sphere. */
#ifndef BPS_STREAM_POINTS_SPACE_H
#define BPS_STREAM_POINTS_SPACE_H

#include "base/context.h"

#include <math.h>

#define EARTH_KM 6371.0088

typedef enum {
    SQUARES,      /* the squared distance */
    HALF_SQUARES, /* on the unit sphere, 1 less the cosine */
    ROOT,         /* the distance */
    ARC,          /* the great circle over that chord */
    BLOCKS,
    PRODUCT
} Form;

typedef struct {
    Metric metric;
    Form form;
    size_t dimensions; /* after the move */
    double *centre;    /* these three are NULL unless the metric needs them */
    double *scales;
    double *factor; /* Cholesky's, of the correlations, as a square */
} Space;

ALWAYS_INLINE double term_of(Form form, double first, double second) {
    return form == PRODUCT  ? first * second
           : form == BLOCKS ? fabs(first - second)
                            : (first - second) * (first - second);
}

/* In one order on every machine, which vectors of any width can follow. */
ALWAYS_INLINE double sum_over(Form form, const double *first, const double *second, size_t count) {
    enum { LANES = 16 };
    double sum = 0;
    size_t at = 0;
    if (count >= LANES) {
        double lanes[LANES] = {0};
        for (; at + LANES <= count; at += LANES) {
#pragma GCC unroll 1
            for (size_t lane = 0; lane < LANES; lane++) {
                lanes[lane] += term_of(form, first[at + lane], second[at + lane]);
            }
        }
        for (size_t lane = 0; lane < LANES; lane++) {
            sum += lanes[lane];
        }
    }
    for (; at < count; at++) {
        sum += term_of(form, first[at], second[at]);
    }
    return sum;
}

ALWAYS_INLINE double arc_over(double chord) {
    return 2 * EARTH_KM * asin(chord < 2 ? chord / 2 : 1);
}

ALWAYS_INLINE double weight_of_sum(Form form, double sum) {
    return form == HALF_SQUARES ? sum / 2
           : form == ROOT       ? sqrt(sum)
           : form == ARC        ? arc_over(sqrt(sum))
                                : sum;
}

ALWAYS_INLINE double weight_between(Form form, const double *first, const double *second,
                                    size_t dimensions) {
    return weight_of_sum(form, sum_over(form, first, second, dimensions));
}

/* Without what the points themselves must tell. */
Space bps_space_of(Metric metric, size_t given_dimensions);
void bps_space_free(Space *space);
/* Moves points as they were given, in an array with room for them afterwards. */
void bps_embed(const Space *space, double *points, size_t count);

#endif
