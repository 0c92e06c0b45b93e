/* Runs a peer on a graph, and prints its time, without the loading, as JSON.
 *
 *   peer textbook GRAPH   two passes of the textbook loop
 *   peer pf+ GRAPH        Pothen-Fan with lookahead and fairness
 *   peer pr GRAPH         push-relabel in memory, with the transposing that it needs
 *   peer auction GRAPH    the plain auction, on whole costs with a perfect matching
 *   peer csr GRAPH        writes the graph to standard output, for scipy_peer.py
 *   peer read FILE        a plain read of the file */
#include "api/handles.h"
#include "base/memory.h"
#include "bench/plain_auction.h"
#include "bench/pothen_fan.h"
#include "bench/textbook.h"
#include "passes/cardinality/maximum.h"

#include <fcntl.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

static bool report(double started, long matched) {
    return matched >= 0 &&
           printf("{\"seconds\": %.6f, \"matched\": %ld}\n", now() - started, matched) > 0;
}

static bool read_plainly(const char *path) {
    static char buffer[128 * KIB];
    double started = now();
    int fd = open(path, O_RDONLY);
    ssize_t length = fd < 0 ? -1 : 1;
    while (length > 0) {
        length = read(fd, buffer, sizeof buffer);
    }
    return length == 0 && close(fd) == 0 && report(started, 0);
}

static bool write_csr(const Adjacency *graph) {
    const uint64_t sizes[2] = {graph->rows, graph->columns};
    size_t edges = graph->starts[graph->rows];
    return fwrite(sizes, sizeof sizes, 1, stdout) == 1 &&
           fwrite(graph->starts, sizeof *graph->starts, sizes[0] + 1, stdout) == sizes[0] + 1 &&
           fwrite(graph->targets, sizeof *graph->targets, edges, stdout) == edges;
}

static bool copy_costs(void *state, const Block *block) {
    int64_t **next = state;
    for (uint32_t edge = 0; edge < block_edges(block); edge++) {
        *(*next)++ = (int64_t)block->values[edge];
    }
    return true;
}

static bool run_auction(Source *source, const Adjacency *graph) {
    int64_t *costs = bps_allocate(source->context, source->shape.edges, sizeof *costs);
    int64_t *next = costs;
    source->gives_values = source->shape.has_values;
    bool ok = costs && source->gives_values &&
              bps_scan(source, &(Visitor){.visit = copy_costs, .state = &next});
    double started = now();
    long total = ok ? plain_auction(source->context, graph, costs) : -1;
    bps_free(costs);
    return total >= 0 &&
           printf("{\"seconds\": %.6f, \"weight\": %ld}\n", now() - started, total) > 0;
}

static bool run_peer(Source *source, const char *name, const Adjacency *graph) {
    Context *context = source->context;
    double started = now();
    if (strcmp(name, "auction") == 0) {
        return run_auction(source, graph);
    }
    if (strcmp(name, "textbook") == 0) {
        return report(started, textbook_passes(graph, 2));
    }
    if (strcmp(name, "pf+") == 0) {
        return report(started, pothen_fan(context, graph));
    }
    if (strcmp(name, "pr") == 0) {
        uint64_t size;
        return bps_maximum_size(context, graph, &size) && report(started, (long)size);
    }
    return strcmp(name, "csr") == 0 && write_csr(graph);
}

static bool load_and_run(const char *name, const char *path) {
    bpstream_context *context = bpstream_context_new();
    bpstream_graph *graph = NULL;
    Adjacency adjacency = {0};
    bool loaded = context && bpstream_open(context, &path, 1, &graph) == BPSTREAM_OK &&
                  bps_adjacency_load(graph->source, &adjacency);
    if (!loaded) {
        (void)fprintf(stderr, "peer: %s\n", bpstream_message(context));
    }
    bool ok = loaded && run_peer(graph->source, name, &adjacency);
    bps_adjacency_free(&adjacency);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
    return ok;
}

int main(int argc, char **argv) {
    bool ok = argc == 3 && (strcmp(argv[1], "read") == 0 ? read_plainly(argv[2])
                                                         : load_and_run(argv[1], argv[2]));
    if (!ok || fflush(stdout) != 0) {
        (void)fputs("peer: failed; usage: peer textbook|pf+|pr|auction|csr|read FILE\n", stderr);
        return 1;
    }
    return 0;
}
