/* Seeded families of graphs with costs, of points and of dense matrices, beside those of `gen`. */
#ifndef BPS_TESTS_SUPPORT_FAMILIES_H
#define BPS_TESTS_SUPPORT_FAMILIES_H

#include "tests/support/support.h"

/* A graph, and the arrays that it is read from. */
typedef struct {
    bpstream_graph *graph;
    bpstream_array *arrays[2];
    double *values;
    int32_t *starts;
    int32_t *neighbours;
} Instance;

/* The family is one of those in families.c, or else a recipe for `generate`, which ignores the
 * sizes. */
Instance open_instance(Context *context, const char *family, uint32_t online, uint32_t offline);
void close_instance(Instance *instance);

#endif
