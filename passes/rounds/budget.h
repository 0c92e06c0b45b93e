/* How many edges the kernel may hold, by the settings and the machine. */
#ifndef BPS_PASSES_ROUNDS_BUDGET_H
#define BPS_PASSES_ROUNDS_BUDGET_H

#include "stream/source.h"

typedef struct {
    uint64_t first; /* to start with */
    uint64_t most;  /* to grow to */
    bool exists;    /* else there is no memory for a kernel */
} KernelBudget;

/* Of a measured source. A kernel that may hold all its edges is the whole graph. */
KernelBudget bps_kernel_budget(const Source *source);
/* The --memory, in MiB, that gives a kernel of this capacity, or else the least one. */
uint64_t bps_memory_for_kernel(const Source *source, uint64_t capacity);

#endif
