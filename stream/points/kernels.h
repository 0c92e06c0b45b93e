/* The loops that touch every pair of points, or every cell. Each has a plain form and a vector
 * twin, with equal results but for `multiply`. */
#ifndef BPS_STREAM_POINTS_KERNELS_H
#define BPS_STREAM_POINTS_KERNELS_H

#include "stream/points/space.h"

/* Makes costs of products: `factor` times each, plus the two terms. */
typedef struct {
    double factor;
    double row_term;
    const double *column_terms;
    bool takes_root; /* of that, or of 0 */
    double ceiling;  /* a greater cost becomes infinite */
} Unfolding;

/* The sums of products of each of `left`'s rows with each of `right`'s. */
typedef struct {
    const float *left;
    const float *right;
    size_t rows;
    size_t columns;
    size_t depth;
    float *products;
} Multiplication;

typedef struct {
    /* As weight_between. */
    double (*weigh)(Form form, const double *first, const double *second, size_t dimensions);
    void (*multiply)(const Multiplication *job);
    void (*unfold)(const Unfolding *unfolding, const float *products, size_t count, double *costs);
    /* The first place from `from` on where sign * value + addend < limit, or else `count`. */
    size_t (*find_below)(const double *values, double sign, const double *addends, double limit,
                         size_t from, size_t count);
    /* Moves a point by -`origin` and scales it. Returns its squared length before the scaling. */
    double (*narrow)(const double *point, const double *origin, double scale, size_t dimensions,
                     float *narrowed);
} Kernels;

extern const Kernels bps_plain_kernels;
extern const Kernels bps_avx2_kernels;

const Kernels *bps_choose_kernels(bool vector);

#endif
