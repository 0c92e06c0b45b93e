/* What an algorithm hands back. */
#ifndef BPS_PASSES_MATCHING_H
#define BPS_PASSES_MATCHING_H

#include "base/sort.h"
#include "passes/prices.h"
#include "passes/problem.h"

/* Of one side's minimums. All but the first holds only if the shortfall is explained. */
typedef struct {
    uint64_t shortfall;
    uint64_t *members[2]; /* by side: the needy on this one, and their neighbours on the other */
    uint64_t needy;
    uint64_t need;
    uint64_t neighbours;
} Shortage;

typedef struct {
    uint32_t least;
    uint32_t median; /* the lower one */
    uint32_t greatest;
} Spread;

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
    bool is_optimal; /* under weights or minimums */
    Shortage shortages[2];
    uint64_t least_shortfall; /* no assignment has less */
    bool explains_shortfall;
    Spread spreads[2]; /* of the loads, under capacities or minimums */
    unsigned passes;
    uint64_t pass_sizes[MAX_PASSES];
    bool out_of_reads;
    bool out_of_memory;
    uint64_t kernel_edges;
    uint64_t state_bytes; /* with that kernel */
} Matching;

/* The place of this online vertex's first pair, or else of the next vertex's, or else `size`. */
static inline uint64_t first_pair_of(const KeyedValue *pairs, uint64_t size, uint32_t online) {
    uint64_t first = 0;
    for (uint64_t end = size; first < end;) {
        uint64_t middle = first + (end - first) / 2;
        bool is_before = pairs[middle].key >> 32 < online;
        first = is_before ? middle + 1 : first;
        end = is_before ? end : middle;
    }
    return first;
}

static inline double size_gap(const Matching *matching) {
    return (double)(matching->upper_bound - matching->size);
}

static inline uint64_t total_shortfall(const Matching *matching) {
    return matching->shortages[ONLINE].shortfall + matching->shortages[OFFLINE].shortfall;
}

void bps_matching_free(Matching *matching);
void bps_forget_shortages(Matching *matching);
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
