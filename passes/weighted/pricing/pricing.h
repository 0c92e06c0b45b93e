/* The pricing step of column generation: one read of the graph at the kernel's prices. It finds the
 * edges of least reduced cost that the kernel lacks, and a bound on every assignment of the whole
 * graph. An edge is violated if its reduced cost is negative. Without one that the kernel lacks, a
 * solved kernel's assignment is the optimum. */
#ifndef BPS_PASSES_WEIGHTED_PRICING_PRICING_H
#define BPS_PASSES_WEIGHTED_PRICING_PRICING_H

#include "passes/weighted/kernel_view.h"
#include "stream/remote_read.h"

typedef struct {
    uint64_t room;    /* for columns; at least 1 */
    uint64_t breadth; /* columns of an online vertex, beside those that its capacity calls for */
    unsigned samples; /* further columns of an online vertex, at random */
    bool is_first;    /* the online prices say nothing yet, so any edge may become a column */
    /* Else only an edge whose reduced cost is below the threshold of either end. These are by side
     * and vertex, packed for threshold_of. If they are NULL, only violated edges count. */
    const uint32_t *thresholds[2];
    int64_t tolerance;        /* smaller violations than this are not counted */
    bool has_whole_prices;    /* every price is a whole number of units */
    int64_t rounding_offset;  /* added to the offline prices before the bound rounds them down */
    uint64_t key;             /* of the draws that break ties */
    Magnitudes *magnitudes;   /* NULL, or gets those of the usable weights, in a first read */
    bool searches;            /* and does not scan */
    bool looks_near_partners; /* in a tree, some columns are the best near a vertex's partner */
    const uint32_t *probes;   /* for a first search: NULL, or by online vertex a further column */
} PricingRequest;

/* The caller frees both arrays, on failure too. */
typedef struct {
    int64_t *prices; /* in units, the online vertices' first; they prove the bound */
    Total bound;     /* in units, on the weight of the pairs above their ends' floors */
    GeneratedColumn *columns;
    size_t column_count;
    uint64_t violations; /* online vertices with a violated edge outside the kernel */
    /* The median of their worst violations. In a first read, that of the gap between a vertex's
     * best and worst column. */
    int64_t usual_violation;
    int64_t probe_reduced_cost; /* the mean, over the online vertices */
} PricingResult;

bool bps_price_edges(const Scale *scale, const KernelView *kernel, const PricingRequest *request,
                     PricingResult *result);
/* Finds only the prices and the bound, without a read, for a solved kernel that has every edge. */
bool bps_price_kernel(const Scale *scale, const KernelView *kernel, PricingResult *result);

extern const RemoteRead bps_scan_pricing_remote_read;
extern const RemoteRead bps_search_pricing_remote_read;

#endif
