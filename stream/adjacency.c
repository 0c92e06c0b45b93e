#include "stream/adjacency.h"

#include "base/memory.h"
#include "stream/blocker.h"

/* How many edges ahead the two steps of a counting sort are prefetched. */
enum { NEAR = 32, FAR = 64 };

bool bps_adjacency_new(Context *context, Adjacency *graph, uint64_t rows, uint64_t columns,
                       uint64_t edges) {
    *graph = (Adjacency){.rows = (uint32_t)rows, .columns = (uint32_t)columns};
    return BPS_ALLOCATE(context, graph->starts, rows + 2) &&
           BPS_ALLOCATE(context, graph->targets, edges);
}

void bps_adjacency_free(Adjacency *graph) {
    bps_free(graph->starts);
    bps_free(graph->targets);
    graph->starts = NULL;
    graph->targets = NULL;
}

typedef struct {
    Source *source;
    Adjacency *graph;
    uint64_t edges;
} Load;

static bool load_block(void *state, const Block *block) {
    Load *load = state;
    if (load->edges + block_edges(block) > load->source->shape.edges) {
        return bps_graph_changed(load->source->context);
    }
    memcpy(load->graph->targets + load->edges, block->neighbours,
           block_edges(block) * sizeof(uint32_t));
    for (uint32_t record = 1; record <= block->records; record++) {
        load->graph->starts[block->first + record] = load->edges + block->starts[record];
    }
    load->edges += block_edges(block);
    return true;
}

bool bps_adjacency_load(Source *source, Adjacency *graph) {
    const Shape *shape = &source->shape;
    Load load = {source, graph, 0};
    return bps_adjacency_new(source->context, graph, shape->numbers[ONLINE],
                             shape->numbers[OFFLINE], shape->edges) &&
           bps_scan(source, &(Visitor){"loading", load_block, &load, NULL});
}

/* The first half of a counting sort: starts[r + 1] becomes the place of row r's first edge. */
static void count_rows(Adjacency *graph, const uint32_t *rows, uint64_t edges) {
    uint64_t *next = graph->starts + 1;
    for (uint64_t edge = 0; edge < edges; edge++) {
        prefetch(&next[rows[min64(edge + FAR, edges - 1)]]);
        next[(uint64_t)rows[edge] + 1]++;
    }
    for (uint64_t row = 0; row < graph->rows; row++) {
        next[row + 1] += next[row];
    }
}

/* The second half, for one edge. */
static inline void place_edge(Adjacency *graph, const uint32_t *rows, uint64_t edges, uint64_t edge,
                              uint32_t target) {

    uint64_t *next = graph->starts + 1;
    if (edge + FAR < edges) {
        prefetch(&next[rows[edge + FAR]]);
        prefetch(&graph->targets[next[rows[edge + NEAR]]]);
    }
    graph->targets[next[rows[edge]]++] = target;
}

bool bps_adjacency_transpose(Context *context, const Adjacency *graph, Adjacency *transposed) {
    uint64_t edges = graph->starts[graph->rows];
    if (!bps_adjacency_new(context, transposed, graph->columns, graph->rows, edges)) {
        return false;
    }
    count_rows(transposed, graph->targets, edges);
    for (uint32_t row = 0; row < graph->rows; row++) {
        for (uint64_t edge = graph->starts[row]; edge < graph->starts[row + 1]; edge++) {
            place_edge(transposed, graph->targets, edges, edge, row);
        }
    }
    return true;
}

typedef struct {
    Source source;
    const Adjacency *graph;
} MemorySource;

static bool produce_rows(Source *source, Blocker *blocker) {
    const Adjacency *graph = ((MemorySource *)source)->graph;
    for (uint32_t row = 0; row < graph->rows; row++) {
        if (!blocker_add_record(blocker, graph->targets + graph->starts[row],
                                row_degree(graph, row))) {
            return false;
        }
    }
    return true;
}

static bool scan_rows(Source *source, const Visitor *visitor) {
    return bps_scan_by_records(source, visitor, produce_rows);
}

Source *bps_adjacency_source(Context *context, const Adjacency *graph) {
    static const SourceType TYPE = {.scan = scan_rows};
    MemorySource *memory =
        bps_source_new(context, &TYPE, sizeof *memory, graph->rows, graph->columns);
    if (memory) {
        memory->graph = graph;
    }
    return (Source *)memory;
}
