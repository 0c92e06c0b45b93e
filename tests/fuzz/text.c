/* Detection, every parser and the wrappers. The first byte picks the format and the options. */
#include "base/file.h"
#include "tests/fuzz/harness.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size == 0) {
        return 0;
    }
    Context *context = fuzz_context();
    Settings *settings = &context->settings;
    unsigned option = data[0] / 16;
    settings->format = (Format)min64(data[0] % 16, FORMAT_UNKNOWN);
    settings->transpose = option == 1;
    settings->symmetric = option == 2;
    settings->drop_zeros = option == 5;
    settings->header = option == 6 ? HEADER_PRESENT : HEADER_UNKNOWN;
    require(option < 7 || option > 8 ||
                !bpstream_set(context, "columns", option == 7 ? "3,1" : "a,2"),
            context);
    MemoryFile file = memory_file(data + 1, size - 1);
    bpstream_graph *graph = open_memory_file(context, &file);
    /* Solving takes far longer than parsing, so only some inputs go on to it. */
    if (graph && size % 8 == 3) {
        exercise(graph);
    }
    bpstream_graph_free(graph);
    bps_discard_fd(&file.fd);
    bpstream_context_free(context);
    return 0;
}
