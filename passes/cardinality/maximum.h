/* A maximum matching of a graph in memory. */
#ifndef BPS_PASSES_CARDINALITY_MAXIMUM_H
#define BPS_PASSES_CARDINALITY_MAXIMUM_H

#include "stream/adjacency.h"

/* Both directions of a graph and a matching in it, each indexed by side. */
typedef struct {
    Adjacency edges[2];
    uint32_t *mates[2]; /* NO_VERTEX where free */
    uint64_t size;
} MatchedGraph;

/* Enlarges the matching until it is maximum. A matched offline vertex stays matched. */
bool bps_maximise(Context *context, MatchedGraph *graph);

/* The size of a maximum matching of `rows`. */
bool bps_maximum_size(Context *context, const Adjacency *rows, uint64_t *size);

#endif
