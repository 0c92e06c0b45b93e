/* All that passes between a kernel and pricing. Pricing sees the prices and the known edges, and
 * nothing of how the kernel is solved. It answers with columns: edges for the kernel to take. */
#ifndef BPS_PASSES_WEIGHTED_KERNEL_VIEW_H
#define BPS_PASSES_WEIGHTED_KERNEL_VIEW_H

#include "passes/weighted/scaling/scale.h"

typedef struct {
    const int64_t *prices[2]; /* by side and vertex */
    /* The known edges: online vertex v has the row from starts[v] up to starts[v + 1]. */
    const uint32_t *starts;
    Arc *arcs;
    /* By online vertex. These only guide the choice of columns, and no bound rests on them. */
    uint32_t *loads;
    uint32_t *partners; /* for a search: the only one, or NO_VERTEX */
} KernelView;

static inline uint32_t known_degree(const KernelView *kernel, uint32_t online) {
    return kernel->starts[online + 1] - kernel->starts[online];
}

static inline Arc *known_row(const KernelView *kernel, uint32_t online) {
    return kernel->arcs + kernel->starts[online];
}

typedef struct {
    uint32_t online;
    uint32_t offline;
    double weight;
} GeneratedColumn;

/* Pruning and pricing order edges by a sort key of 32 bits: the leading bits of the reduced cost,
 * and then TIE_BITS of a draw. Without the draw, all vertices would keep the same few tied edges.
 */
enum { TIE_BITS = 10 };

static inline uint32_t sort_key_of(int64_t reduced_cost, uint32_t draw) {
    float rounded = (float)reduced_cost;
    uint32_t bits;
    memcpy(&bits, &rounded, sizeof bits);
    bits = reduced_cost < 0 ? ~bits : bits | 1U << 31;
    return bits >> TIE_BITS << TIE_BITS | draw >> (32 - TIE_BITS);
}

/* Near the reduced costs of that key. */
static inline float reduced_cost_of_key(uint32_t sort_key) {
    uint32_t bits = (sort_key >> 31 ? sort_key ^ 1U << 31 : ~sort_key) >> TIE_BITS << TIE_BITS;
    float reduced_cost;
    memcpy(&reduced_cost, &bits, sizeof reduced_cost);
    return reduced_cost;
}

static inline uint32_t draw_for(uint64_t key, uint32_t online, uint32_t offline) {
    return (uint32_t)((((uint64_t)online << 32 | offline) * 0x9e3779b97f4a7c15U ^ key) *
                          0xbf58476d1ce4e5b9U >>
                      32);
}

#endif
