/* Prints a maximum matching of the graph in the files named.
 * Build: cc batch.c $(pkg-config --cflags --libs bpstream) */
#include <bpstream.h>

#include <stdio.h>

int main(int argc, char **argv) {
    bpstream_context *context = bpstream_context_new();
    bpstream_graph *graph = NULL;
    bpstream_result *result = NULL;
    bpstream_output *output = NULL;
    int failed = !context || bpstream_set(context, "exact", "yes") ||
                 bpstream_open(context, (const char *const *)argv + 1, (size_t)argc - 1, &graph) ||
                 bpstream_match(graph, NULL, &result) ||
                 bpstream_output_open(context, "-", &output) ||
                 bpstream_result_write_pairs(result, output) || bpstream_output_commit(output);
    if (failed) {
        (void)fprintf(stderr, "%s\n", bpstream_message(context));
    }
    bpstream_output_free(output);
    bpstream_result_free(result);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
    return failed;
}
