/* What an algorithm hands back. */
#ifndef BPS_PASSES_MATCHING_H
#define BPS_PASSES_MATCHING_H

#include "base/sort.h"
#include "passes/prices.h"
#include "passes/problem.h"

typedef struct {
    uint32_t *partners; /* by online vertex: its offline partner or NO_VERTEX. NULL if not kept */
    /* In its place under capacities or weights: the pairs' keys in order, with the bits of their
     * weights. */
    KeyedValue *pairs;
    uint64_t size;
    uint64_t upper_bound;
    uint64_t *cover[2]; /* by side, if found: upper_bound vertices that touch every edge */
    /* reached[root][side], if the parts were found: by alternating paths from the free vertices of
     * side `root`. `linked` then has the vertices with an edge. */
    uint64_t *reached[2][2];
    uint64_t *linked[2];
    Prices prices; /* in the cover's place */
    bool has_weights;
    double weight;
    double weight_bound;
    double rounding;
    bool is_optimal; /* under weights */
    unsigned passes;
    uint64_t pass_sizes[MAX_PASSES];
    bool out_of_reads;
    bool out_of_memory;
    uint64_t kernel_edges;
    uint64_t state_bytes; /* with that kernel */
} Matching;

static inline double size_gap(const Matching *matching) {
    return (double)(matching->upper_bound - matching->size);
}

void bps_matching_free(Matching *matching);
bpstream_part bps_part_of(const Matching *matching, int side, uint64_t vertex);
void bps_clear_cover(Matching *matching, const uint64_t numbers[2]);

/* No matching is larger, if these passes of Category-Advice found one of this size. */
uint64_t bps_bound_by_ratio(uint64_t size, unsigned passes);
static inline double lighter(double lightest, double weight) {
    return weight > 0 && weight < lightest ? weight : lightest;
}

/* Records and reports the end of a pass that has set the size, the weight and its bound. `lightest`
 * is the graph's least weight above 0. */
void bps_finish_weighted_pass(const Problem *problem, double lightest, Matching *matching);
void bps_report_weight(const Source *source, const Matching *matching);
/* Records the end of a pass, and the bound that follows from the worst case of `advice_passes`
 * passes of Category-Advice. One pass stands for any algorithm that is greedy. */
bool bps_finish_pass(Source *source, Matching *matching, uint64_t size, unsigned advice_passes);

#endif
