/* The matrix product of floats: OpenBLAS's, loaded on first need, or else our own. */
#ifndef BPS_STREAM_POINTS_BLAS_H
#define BPS_STREAM_POINTS_BLAS_H

#include "stream/points/kernels.h"

typedef void Sgemm(int order, int turns_left, int turns_right, int rows, int columns, int depth,
                   float factor, const float *left, int left_stride, const float *right,
                   int right_stride, float kept, float *products, int stride);

typedef struct {
    Sgemm *sgemm;
    void (*set_threads)(int threads);
    int (*get_threads)(void);
    int (*threading)(void);
} Openblas;

typedef struct {
    Context *context;
    const Kernels *kernels;
    Openblas blas; /* all NULL for our own code */
    int threads_before;
    uint64_t charged;
} Multiplier;

/* For so many multiplications in all, shared among threads of the caller's. It cannot fail. */
void bps_multiplier_open(Multiplier *multiplier, Context *context, double multiplications,
                         unsigned threads);
void bps_multiplier_close(Multiplier *multiplier);
void bps_multiply(const Multiplier *multiplier, const Multiplication *job);

/* Rounding the coordinates to floats and multiplying, in any order, is off by less than this share
 * of half the sum of two points' squared lengths. Underflow comes on top. */
static inline double product_error(size_t dimensions) {
    return expm1((double)(dimensions + 4) * 0x1p-24);
}

#endif
