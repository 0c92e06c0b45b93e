/* One read by the exact solver: finds the edges that the kernel's covers miss, and adds some. */
#ifndef BPS_PASSES_EXACT_KERNEL_READ_H
#define BPS_PASSES_EXACT_KERNEL_READ_H

#include "passes/exact/kernel.h"

/* missed[root][side]: the endpoints of the edges that the cover searched from `root` missed. */
typedef struct {
    uint64_t *missed[2][2];
} Misses;

/* The first read also extends the matching greedily, and fills only missed[ONLINE], as both covers
 * are empty. `whole` adds every edge; only a first read can. */
bool bps_kernel_read(Source *source, Kernel *kernel, bool first, bool whole, Misses *misses);
void bps_misses_free(Misses *misses);

#endif
