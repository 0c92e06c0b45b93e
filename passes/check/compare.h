/* Every algorithm beside the optimum, over repeated trials on a graph in memory. */
#ifndef BPS_PASSES_CHECK_COMPARE_H
#define BPS_PASSES_CHECK_COMPARE_H

#include "passes/problem.h"

typedef struct {
    double mean_matched;
    double ratio;
    double ci95;
    double mean_seconds;
    double mean_reads;
} Score;

typedef struct bpstream_comparison {
    size_t rows;
    Algorithm algorithms[ALGORITHM_COUNT];
    Score scores[ALGORITHM_COUNT];
    double mean_optimum;
    uint64_t trials;
} Comparison;

bool bps_compare(const Problem *problem, Comparison *comparison);

#endif
