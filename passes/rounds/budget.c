#include "passes/rounds/budget.h"

#include "passes/exact/kernel.h"

/* Small graphs profit by the spare million. */
enum { USUAL_EDGES_PER_VERTEX = 4, SPARE_EDGES = 1 << 20 };
/* Rounds are repaid only by a kernel that leaves out most of the graph. */
enum { WORTHWHILE_SHARE = 6 };

/* Less than this may leave no room beside the essential edges. */
static uint64_t least_possible(const Shape *shape) {
    return 2 * min64(shape->numbers[ONLINE], shape->numbers[OFFLINE]) + 2;
}

/* Below this each round evicts what the last one added. */
static uint64_t least_useful(const Shape *shape) {
    return min64(shape->edges,
                 least_possible(shape) + (shape->linked[ONLINE] + shape->linked[OFFLINE]) / 2);
}

static uint64_t other_bytes(const Source *source, uint64_t memory) {
    return PROGRAM_BYTES + MIB + bps_scan_allowance(source, memory);
}

static uint64_t most_that_fits(const Source *source, uint64_t bytes) {
    const Shape *shape = &source->shape;
    uint64_t available = bytes - min64(bytes, other_bytes(source, bytes));
    if (bps_kernel_bytes(shape, shape->edges) <= available) {
        return shape->edges;
    }
    uint64_t fits = 0;
    for (uint64_t step = (uint64_t)1 << 48; step > 0; step /= 2) {
        if (fits + step < shape->edges && bps_kernel_bytes(shape, fits + step) <= available) {
            fits += step;
        }
    }
    return fits;
}

KernelBudget bps_kernel_budget(const Source *source) {
    const Context *context = source->context;
    const Settings *settings = &context->settings;
    const Shape *shape = &source->shape;
    uint64_t limit = bps_memory_limit(context);
    /* A quarter of the machine is left to the page cache and to other programs. */
    uint64_t most = most_that_fits(source, settings->memory ? limit : limit - limit / 4);
    if (settings->kernel_edges) {
        uint64_t asked = min64(max64(settings->kernel_edges, least_possible(shape)), shape->edges);
        most = min64(most, asked);
        return (KernelBudget){most, most, most >= min64(least_possible(shape), shape->edges)};
    }
    uint64_t usual =
        USUAL_EDGES_PER_VERTEX * (shape->linked[ONLINE] + shape->linked[OFFLINE]) + SPARE_EDGES;
    bool takes_most =
        settings->memory || (most == shape->edges && most <= WORTHWHILE_SHARE * usual);
    return (KernelBudget){takes_most ? most : min64(max64(usual, least_useful(shape)), most), most,
                          most >= least_useful(shape)};
}

uint64_t bps_memory_for_kernel(const Source *source, uint64_t capacity) {
    capacity = max64(capacity, least_useful(&source->shape));
    uint64_t bytes = bps_kernel_bytes(&source->shape, capacity);
    uint64_t mebibytes = bytes / MIB;
    while (bytes + other_bytes(source, mebibytes * MIB) > mebibytes * MIB) {
        mebibytes++;
    }
    return mebibytes;
}
