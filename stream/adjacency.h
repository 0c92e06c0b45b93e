/* A graph held in memory as compressed sparse rows. */
#ifndef BPS_STREAM_ADJACENCY_H
#define BPS_STREAM_ADJACENCY_H

#include "stream/source.h"

typedef struct {
    uint32_t rows;
    uint32_t columns;
    uint64_t *starts; /* row r is targets[starts[r]] up to targets[starts[r + 1]] */
    uint32_t *targets;
} Adjacency;

static inline uint64_t adjacency_bytes(uint64_t rows, uint64_t edges) {
    return (rows + 2) * sizeof(uint64_t) + edges * sizeof(uint32_t);
}

static inline uint64_t row_degree(const Adjacency *graph, uint32_t row) {
    return graph->starts[row + 1] - graph->starts[row];
}

/* In a sorted row, which must have it. */
static inline uint64_t find_edge(const Adjacency *graph, uint32_t row, uint32_t target) {
    uint64_t edge = graph->starts[row];
    for (uint64_t count = row_degree(graph, row); count > 1; count -= count / 2) {
        edge += graph->targets[edge + count / 2] <= target ? count / 2 : 0;
    }
    return edge;
}

/* `starts` gets rows + 2 zeros: the spare one serves counting sorts. */
bool bps_adjacency_new(Context *context, Adjacency *graph, uint64_t rows, uint64_t columns,
                       uint64_t edges);
/* One read of a measured source. */
bool bps_adjacency_load(Source *source, Adjacency *graph);
bool bps_adjacency_transpose(Context *context, const Adjacency *graph, Adjacency *transposed);
void bps_adjacency_free(Adjacency *graph);

/* A source over `graph`, which must outlive it and have sorted rows. */
Source *bps_adjacency_source(Context *context, const Adjacency *graph);

#endif
