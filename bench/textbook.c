/* The baseline: int arrays and branches, on one thread, over a graph that is already in memory. */
#include "bench/textbook.h"

#include <stdlib.h>

static long one_pass(const Adjacency *graph, const int *category, int *match) {
    long size = 0;
    for (uint32_t online = 0; online < graph->rows; online++) {
        long best = -1;
        for (uint64_t edge = graph->starts[online]; edge < graph->starts[online + 1]; edge++) {
            uint32_t offline = graph->targets[edge];
            if (match[offline] < 0 && (best < 0 || category[offline] < category[best])) {
                best = offline;
            }
        }
        if (best >= 0) {
            match[best] = (int)online;
            size++;
        }
    }
    return size;
}

long textbook_passes(const Adjacency *graph, int passes) {
    int *category = malloc(((size_t)graph->columns + 1) * sizeof *category);
    int *match = malloc(((size_t)graph->columns + 1) * sizeof *match);
    long size = -1;
    for (int pass = 1; category && match && pass <= passes; pass++) {
        for (uint32_t offline = 0; offline < graph->columns; offline++) {
            if (pass == 1) {
                category[offline] = INT_MIN;
            } else if (match[offline] >= 0 && category[offline] == INT_MIN) {
                category[offline] = 1 - pass;
            }
            match[offline] = -1;
        }
        size = one_pass(graph, category, match);
    }
    free(category);
    free(match);
    return size;
}
