/* The few edges that the exact solver holds, with their maximum matching and Koenig's two covers.
 */
#ifndef BPS_PASSES_EXACT_KERNEL_H
#define BPS_PASSES_EXACT_KERNEL_H

#include "base/random.h"
#include "passes/exact/maximum.h"

typedef struct {
    Context *context;
    uint64_t numbers[2];
    MatchedGraph graph; /* its rows exist only while solving */
    /* Edge i joins ends[ONLINE][i] and ends[OFFLINE][i]. Those below `essential` are the matching
     * and the two search forests; those below `old` may make room for new ones. */
    uint32_t *ends[2];
    uint64_t essential;
    uint64_t old;
    uint64_t count;
    uint64_t capacity;
    /* reached[root][side]: by alternating paths from the free vertices of side `root`. The root
     * side's unreached vertices and the other side's reached ones cover the kernel. */
    uint64_t *reached[2][2];
    Random random;
} Kernel;

/* Starts without edges, so every vertex is reached from its own side. Takes over `partners`. */
bool bps_kernel_init(Kernel *kernel, Context *context, const Shape *shape, uint64_t capacity,
                     uint32_t *partners);
void bps_kernel_free(Kernel *kernel);

/* There must be room, or an old edge to drop. */
static inline void kernel_add(Kernel *kernel, uint32_t online, uint32_t offline) {
    uint64_t place = kernel->count;
    if (place < kernel->capacity) {
        kernel->count++;
    } else {
        uint64_t victim =
            kernel->essential + random_below(&kernel->random, kernel->old - kernel->essential);
        place = --kernel->old;
        kernel->ends[ONLINE][victim] = kernel->ends[ONLINE][place];
        kernel->ends[OFFLINE][victim] = kernel->ends[OFFLINE][place];
    }
    kernel->ends[ONLINE][place] = online;
    kernel->ends[OFFLINE][place] = offline;
}

/* Makes the matching maximum in the kernel, and renews `reached` and the essential edges. */
bool bps_kernel_solve(Kernel *kernel);

#endif
