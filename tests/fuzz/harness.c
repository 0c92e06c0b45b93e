#include "tests/fuzz/harness.h"

#include "base/file.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

void require(bool holds, const Context *context) {
    if (!holds) {
        (void)fprintf(stderr, "a property broke; the latest message: %s\n",
                      context ? bpstream_message(context) : "none");
        abort();
    }
}

Context *fuzz_context(void) {
    Context *context = calloc(1, sizeof *context);
    require(context != NULL, NULL);
    bps_default_settings(&context->settings);
    context->machine = (Machine){64 * MIB, 1};
    context->settings.block_edges = 24;
    return context;
}

MemoryFile memory_file(const void *bytes, size_t length) {
    MemoryFile file = {.fd = memfd_create("fuzz", 0)};
    bps_format(file.path, sizeof file.path, "/proc/self/fd/%d", file.fd);
    require(file.fd >= 0 && bps_write_all(file.fd, "", bytes, length, &(Error){0}), NULL);
    return file;
}

bpstream_graph *open_memory_file(Context *context, const MemoryFile *file) {
    const char *path = file->path;
    bpstream_graph *graph;
    bpstream_status status = bpstream_open(context, &path, 1, &graph);
    require(status == BPSTREAM_OK ||
                (*bpstream_message(context) && !strchr(bpstream_message(context), '\n')),
            context);
    return graph;
}

/* Output follows two empty lines, as a first name could spell the signature of a binary file. */
static MemoryFile text_file(void) {
    return memory_file("\n\n", 2);
}

static void check_proof(bpstream_graph *graph) {
    Context *context = graph->source->context;
    MemoryFile files[2] = {text_file(), text_file()};
    Output *outputs[2] = {NULL, NULL};
    bpstream_result *result = NULL;
    bpstream_verdict verdict;
    require(!bpstream_match(graph, NULL, &result) &&
                !bpstream_output_open(context, files[0].path, &outputs[0]) &&
                !bpstream_output_open(context, files[1].path, &outputs[1]) &&
                !bpstream_result_write_pairs(result, outputs[0]) &&
                !bpstream_result_write_cover(result, outputs[1]),
            context);
    /* A forged file may give two online vertices one name, which only the verifier notices. */
    bpstream_status status =
        bpstream_verify(graph, files[0].path, files[1].path, &verdict, NULL, NULL);
    require(status ? status == BPSTREAM_REJECTED && strstr(graph->description, "packed")
                   : verdict == BPSTREAM_MAXIMUM,
            context);
    for (size_t index = 0; index < 2; index++) {
        bpstream_output_free(outputs[index]);
        bps_discard_fd(&files[index].fd);
    }
    bpstream_result_free(result);
}

static void check_round_trip(bpstream_graph *graph) {
    Context *context = fuzz_context();
    MemoryFile file = text_file();
    Output *output = NULL;
    context->settings.weights = graph->source->gives_values;
    require(!bpstream_set(context, "encoding", "raw") &&
                !bpstream_output_open(context, file.path, &output) &&
                !bpstream_graph_write(graph, "adj", output),
            context);
    bpstream_graph *again = open_memory_file(context, &file);
    const Shape *shape = &graph->source->shape;
    require(again ? again->source->shape.edges == shape->edges &&
                        again->source->shape.linked[OFFLINE] == shape->linked[OFFLINE]
                  : strstr(graph->description, "packed") &&
                        strstr(bpstream_message(context), "already"),
            context);
    bpstream_graph_free(again);
    bpstream_output_free(output);
    bps_discard_fd(&file.fd);
    bpstream_context_free(context);
}

void exercise(bpstream_graph *graph) {
    Context *context = graph->source->context;
    if (graph->source->shape.numbers[OFFLINE] > 1 << 17) {
        return;
    }
    bpstream_result *result;
    bpstream_verdict verdict;
    context->settings.exact = true;
    context->settings.kernel_edges = 1;
    if (bpstream_verify(graph, NULL, NULL, &verdict, NULL, NULL) == BPSTREAM_OK) {
        check_proof(graph);
        check_round_trip(graph);
        return;
    }
    for (Algorithm algorithm = 0; algorithm <= DEFAULT_ALGORITHM; algorithm++) {
        context->settings.algorithm = algorithm;
        bpstream_match(graph, NULL, &result);
        bpstream_result_free(result);
    }
}
