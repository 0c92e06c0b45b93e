/* The few edges that the exact solver holds, with their maximum matching and Koenig's two covers.
 */
#ifndef BPS_PASSES_CARDINALITY_KERNEL_H
#define BPS_PASSES_CARDINALITY_KERNEL_H

#include "passes/cardinality/flow.h"
#include "passes/cardinality/maximum.h"

typedef struct {
    Context *context;
    const Problem *problem;
    Matching *matching; /* under capacities it has the pairs, and the graph has no mates */
    uint64_t numbers[2];
    uint64_t edge_budget;
    MatchedGraph graph; /* its online rows are sorted; the offline ones exist only while solving */
    /* By edge: the matching and the two search forests, which are never dropped. */
    uint64_t *is_essential;
    uint64_t essential;
    /* reached[root][side]: by alternating paths from the free vertices of side `root`. The root
     * side's unreached vertices and the other side's reached ones cover the kernel. */
    uint64_t *reached[2][2];
    uint32_t *potentials[2]; /* they wrap around, which leaves their differences as they are */
} Kernel;

static inline uint64_t kernel_edges(const Kernel *kernel) {
    return kernel->graph.edges[ONLINE].starts[kernel->numbers[ONLINE]];
}

/* How far an edge would carry a path towards where it is needed. */
static inline int32_t kernel_gain(const Kernel *kernel, uint32_t online, uint32_t offline) {
    return (int32_t)(kernel->potentials[OFFLINE][offline] - kernel->potentials[ONLINE][online]);
}

static inline bool kernel_has_capacities(const Kernel *kernel) {
    return !kernel->graph.mates[ONLINE];
}

/* Starts with the matching's pairs, which it goes on to change, and without edges. */
bool bps_kernel_init(Kernel *kernel, const Problem *problem, Matching *matching);
void bps_kernel_free(Kernel *kernel);

/* Makes room for `edge_budget` edges, no fewer than before, and keeps those that it has. */
bool bps_kernel_reserve(Kernel *kernel, uint64_t edge_budget);
/* Of a kernel that has been solved, and is not the whole graph. It reads into a new one. */
void bps_serialise_kernel(Serialiser *serialiser, Kernel *kernel);
/* Takes every edge of a measured source instead, in one read. */
bool bps_kernel_load(Kernel *kernel, Source *source);

/* Makes the matching maximum in the kernel, and renews all that follows from it. */
bool bps_kernel_solve(Kernel *kernel);

/* The most that the solver holds with a kernel of so many edges, with the pairs and the cover. */
uint64_t bps_kernel_bytes(const Shape *shape, uint64_t edge_budget);
/* The same under capacities. */
uint64_t bps_flow_kernel_bytes(const Shape *shape, uint64_t edge_budget, uint64_t pairs);

#endif
