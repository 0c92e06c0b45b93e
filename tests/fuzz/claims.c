/* The readers of pairs and covers, and of settings. No claim may prove more than the maximum. */
#include "base/file.h"
#include "tests/fuzz/harness.h"

static void try_as_setting(const uint8_t *data, size_t size) {
    static const char *const NAMES[] = {"memory",    "within", "columns",
                                        "delimiter", "passes", "format"};
    char value[300] = "";
    memcpy(value, data, min64(size, sizeof value - 1));
    Context *context = fuzz_context();
    for (size_t index = 0; index < COUNT_OF(NAMES); index++) {
        require(bpstream_set(context, NAMES[index], value) == BPSTREAM_OK ||
                    strstr(bpstream_message(context), NAMES[index]),
                context);
    }
    bpstream_context_free(context);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char GRAPH[] = "a: x 1\n2: x\n\"\\t\": x\n";
    Context *context = fuzz_context();
    MemoryFile graph_file = memory_file(GRAPH, strlen(GRAPH));
    MemoryFile claim = memory_file(data, size);
    bpstream_graph *graph = open_memory_file(context, &graph_file);
    bpstream_verdict verdict;
    uint64_t count;
    require(bpstream_verify(graph, claim.path, NULL, &verdict, &count, NULL) || count <= 2,
            context);
    require(bpstream_verify(graph, NULL, claim.path, &verdict, NULL, &count) || count >= 2,
            context);
    bpstream_graph_free(graph);
    bps_discard_fd(&graph_file.fd);
    bps_discard_fd(&claim.fd);
    bpstream_context_free(context);
    try_as_setting(data, size);
    return 0;
}
