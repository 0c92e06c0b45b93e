#include <immintrin.h>

#define KERNELS bps_avx2_kernels
#define VECTOR_BYTES 32
#define MULTIPLY_ADD(a, b, c) _mm256_fmadd_ps(a, b, c)
#define ANY(comparison) _mm256_movemask_pd((__m256d)(comparison))

#include "stream/points/kernels.inc"
