/* How many edges a kernel may hold, by the settings and the machine. */
#ifndef BPS_PASSES_ROUNDS_BUDGET_H
#define BPS_PASSES_ROUNDS_BUDGET_H

#include "stream/source.h"

/* What a solver says of its kernel, in edges. */
typedef struct {
    uint64_t least;  /* less may leave no room beside the edges that it must keep */
    uint64_t useful; /* below this each round evicts what the last one added */
    uint64_t usual;
    uint64_t whole; /* a graph with no more than this is not worth rounds */
    /* Rounds in which more than the usual kernel would not help. With none, all of --memory is
     * taken from the start. */
    unsigned patience;
    /* The most that the solver holds with a kernel of so many edges. */
    uint64_t (*bytes)(const void *state, uint64_t edge_budget);
    const void *state;
} KernelNeeds;

typedef struct {
    uint64_t first; /* to start with */
    uint64_t most;  /* to grow to */
    bool exists;    /* else there is no memory for a kernel */
} KernelBudget;

/* Of a measured source. A kernel that may hold all its edges is the whole graph. */
KernelBudget bps_kernel_budget(const Source *source, const KernelNeeds *needs);
/* The --memory, in MiB, that gives a kernel of so many edges, or else the least useful one. */
uint64_t bps_memory_for_kernel(const Source *source, const KernelNeeds *needs,
                               uint64_t edge_budget);

#endif
