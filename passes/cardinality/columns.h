/* One read by the kernel's stage: finds the edges that its covers miss, and picks edges to add. */
#ifndef BPS_PASSES_CARDINALITY_COLUMNS_H
#define BPS_PASSES_CARDINALITY_COLUMNS_H

#include "passes/cardinality/kernel.h"

enum { OFFLINE_COLUMNS = 3 };

/* All that an offline vertex chooses by, in one cache access. */
typedef struct {
    uint32_t random;
    uint32_t lightest;
    union {
        uint32_t component; /* an online vertex that its first missed edge joined it to */
        uint32_t steepest;  /* in its place after the read */
    };
    uint16_t lightest_misses;
    uint16_t misses; /* both counts saturate */
} OfflineColumns;

/* After the read they are distinct, or NO_VERTEX. The most useful kind is the first. */
static inline uint32_t *offline_column(OfflineColumns *generated, size_t kind) {
    return kind == 0 ? &generated->steepest : kind == 1 ? &generated->lightest : &generated->random;
}

/* With the kernel's essential edges, the generated columns fit its edge budget. */
typedef struct {
    uint32_t *counts;  /* by online vertex: its share of `targets` */
    uint32_t *targets; /* in arrival order */
    OfflineColumns *offline;
    uint64_t total;
    /* missed[root][side]: the ends of the edges that the cover searched from `root` missed. */
    uint64_t *missed[2][2];
    uint64_t misses[2]; /* by root: those edges, apart from pairs */
} GeneratedColumns;

/* Without capacities, an empty kernel's first read also extends the matching greedily, and picks
 * its pairs. */
bool bps_generate_columns(Source *source, Kernel *kernel, GeneratedColumns *generated);
void bps_columns_free(GeneratedColumns *generated);
uint64_t bps_columns_bytes(const Shape *shape, uint64_t edge_budget);

#endif
