/* Between two solvings, the kernel drops its slackest edges and takes the read's columns. */
#ifndef BPS_PASSES_WEIGHTED_KERNEL_EDGES_H
#define BPS_PASSES_WEIGHTED_KERNEL_EDGES_H

#include "passes/weighted/scaling/scale.h"

typedef struct {
    uint32_t online;
    uint32_t offline;
    double weight;
} GeneratedColumn;

enum { TIE_BITS = 10 };

/* Orders reduced costs by their leading bits, and then by a draw. */
static inline uint32_t rank_of(int64_t reduced_cost, uint32_t draw) {
    float rounded = (float)reduced_cost;
    uint32_t bits;
    memcpy(&bits, &rounded, sizeof bits);
    bits = reduced_cost < 0 ? ~bits : bits | 1U << 31;
    return bits >> TIE_BITS << TIE_BITS | draw >> (32 - TIE_BITS);
}

/* Near the reduced costs of that rank. */
static inline float reduced_cost_of_rank(uint32_t rank) {
    uint32_t bits = (rank >> 31 ? rank ^ 1U << 31 : ~rank) >> TIE_BITS << TIE_BITS;
    float reduced_cost;
    memcpy(&reduced_cost, &bits, sizeof reduced_cost);
    return reduced_cost;
}

static inline uint32_t draw_for(uint64_t key, uint32_t online, uint32_t offline) {
    return (uint32_t)((((uint64_t)online << 32 | offline) * 0x9e3779b97f4a7c15U ^ key) *
                          0xbf58476d1ce4e5b9U >>
                      32);
}

typedef struct {
    /* The unused edges that a vertex keeps; a quarter of that more for each further pair. */
    double share;
    bool drops;              /* else the reaches are only measured */
    const uint32_t *holders; /* NULL, or by offline vertex an online one whose edge is kept too */
    uint64_t key;
    /* By side and vertex, as the sieve takes them: the reduced cost below which an edge would be
     * among those kept. The caller frees them, on failure too. */
    uint32_t *thresholds[2];
} Pruning;

/* Room for just so many online arcs, and their weights. */
bool bps_resize_rows(Network *network, uint64_t edges);
/* Needs the index, and drops it. Used edges are kept. */
bool bps_prune_network(Network *network, Pruning *pruning);
/* Adds usable edges, in any order and with any repeats. The index must have been dropped. */
bool bps_add_columns(Network *network, const Scale *scale, const GeneratedColumn *columns,
                     size_t count);
/* Gives the edges their scaled weights on a new scale, and drops those that are unusable on it. */
bool bps_rescale_network(Network *network, const Scale *scale);

#endif
