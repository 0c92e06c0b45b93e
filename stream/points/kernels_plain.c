#define KERNELS bps_plain_kernels
#define VECTOR_BYTES 16
#define MULTIPLY_ADD(a, b, c) ((a) * (b) + (c))
#define ANY(comparison) ((comparison)[0] | (comparison)[1])

#include "stream/points/kernels.inc"

const Kernels *bps_choose_kernels(bool vector) {
#ifdef __x86_64__
    if (vector && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        return &bps_avx2_kernels;
    }
#endif
    (void)vector;
    return &bps_plain_kernels;
}
