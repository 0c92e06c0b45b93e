#include "passes/rounds/budget.h"

static uint64_t other_bytes(const Source *source, uint64_t memory) {
    return max64(source->beside_job, PROGRAM_BYTES) + bps_scan_allowance(source, memory);
}

static uint64_t most_that_fits(const Source *source, const KernelNeeds *needs, uint64_t bytes) {
    uint64_t edges = source->shape.edges;
    /* A limit below the program's own size lets a small job run. */
    uint64_t available =
        max64(bytes - min64(bytes, other_bytes(source, bytes)), min64(bytes, MIB) / 2);
    if (needs->bytes(needs->state, edges) <= available) {
        return edges;
    }
    uint64_t fits = 0;
    for (uint64_t step = (uint64_t)1 << 48; step > 0; step /= 2) {
        if (fits + step < edges && needs->bytes(needs->state, fits + step) <= available) {
            fits += step;
        }
    }
    return fits;
}

KernelBudget bps_kernel_budget(const Source *source, const KernelNeeds *needs) {
    const Settings *settings = &source->context->settings;
    uint64_t edges = source->shape.edges;
    uint64_t limit = bps_memory_limit(source->context);
    /* A quarter of the machine is left to the page cache and to other programs. */
    uint64_t most = most_that_fits(source, needs, settings->memory ? limit : limit - limit / 4);
    if (settings->kernel_edges) {
        most = min64(most, max64(settings->kernel_edges, needs->least));
        return (KernelBudget){most, most, most >= min64(needs->least, edges)};
    }
    bool takes_most =
        (settings->memory && needs->patience == 0) || (most == edges && most <= needs->whole);
    return (KernelBudget){takes_most ? most : min64(max64(needs->usual, needs->useful), most), most,
                          most >= min64(needs->useful, edges)};
}

uint64_t bps_memory_for_kernel(const Source *source, const KernelNeeds *needs,
                               uint64_t edge_budget) {
    uint64_t bytes =
        needs->bytes(needs->state, min64(max64(edge_budget, needs->useful), source->shape.edges));
    uint64_t mebibytes = bytes / MIB;
    while (bytes + other_bytes(source, mebibytes * MIB) > mebibytes * MIB) {
        mebibytes++;
    }
    return mebibytes;
}
