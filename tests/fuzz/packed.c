/* The packed reader behind its checksums: the input is a decompressed stream, whose chain of
 * checksums and table of places are made to fit before it is read. */
#include "base/file.h"
#include "stream/packed/chunk.h"
#include "tests/fuzz/harness.h"

static void mend_places(uint8_t *payload, const Place *places, size_t count) {
    enum { FIRST_PLACE = 13 * 8, PLACE_BYTES = 4 * 8 };
    for (uint8_t *at = payload + FIRST_PLACE; at < payload + end_payload_bytes(false);
         at += PLACE_BYTES) {
        const Place *place = &places[min64(load64(at + 16), count)];
        store64(at + 8, place->plain_offset);
        store64(at + 24, place->previous);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static uint8_t bytes[1 << 13];
    static Place places[sizeof bytes / CHUNK_OVERHEAD + 2];
    size = min64(size, sizeof bytes);
    memcpy(bytes, data, size);
    for (size_t count = 0; places[count].plain_offset + CHUNK_OVERHEAD <= size; count++) {
        uint8_t *chunk = bytes + places[count].plain_offset;
        size_t length =
            min64(load32(chunk + 12), size - places[count].plain_offset - CHUNK_OVERHEAD);
        if (chunk[8] == CHUNK_END && length >= end_payload_bytes(false)) {
            mend_places(chunk + CHUNK_HEADER_BYTES, places, count);
        }
        places[count + 1] =
            (Place){.plain_offset = places[count].plain_offset + length + CHUNK_OVERHEAD,
                    .sequence = count + 1,
                    .previous = bps_seal_chunk(&bps_plain_simd, chunk, chunk[8], length,
                                               &places[count], chunk[4] == WEIGHTED_VERSION)};
    }
    Context *context = fuzz_context();
    context->settings.weights = bytes[4] == WEIGHTED_VERSION;
    MemoryFile file = memory_file(bytes, size);
    bpstream_graph *graph = open_memory_file(context, &file);
    if (graph) {
        exercise(graph);
    }
    bpstream_graph_free(graph);
    bps_discard_fd(&file.fd);
    bpstream_context_free(context);
    return 0;
}
