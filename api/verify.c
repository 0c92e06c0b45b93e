#include "passes/check/verify.h"
#include "api/handles.h"
#include "base/file.h"
#include "formats/parsers/result.h"

static int claim_pair(void *state, uint32_t online, uint32_t offline) {
    return bps_claim_pair(state, online, offline);
}

static void claim_cover_vertex(void *state, int side, uint32_t vertex) {
    bps_claim_cover_vertex(state, side, vertex);
}

bpstream_status bpstream_verify(bpstream_graph *graph, const char *matching_path,
                                const char *cover_path, bpstream_verdict *verdict,
                                uint64_t *matched, uint64_t *cover_size) {
    Source *source = graph->source;
    const uint64_t *numbers = source->shape.numbers;
    uint64_t bytes = bps_scan_bytes(source) + 3 * bitset_bytes(numbers[OFFLINE]) +
                     (matching_path ? numbers[ONLINE] * sizeof(uint32_t) : 0) +
                     (matching_path || cover_path ? 3 * source->name_bytes : 0);
    Claims claims = {0};
    bool ok =
        bps_require_memory(source->context, "verify", bytes) &&
        (!matching_path || (bps_claim_matching(source, &claims, bps_input_label(matching_path)) &&
                            bps_read_pairs(source, matching_path, claim_pair, &claims))) &&
        (!cover_path || (bps_claim_cover(source, &claims, bps_input_label(cover_path)) &&
                         bps_read_cover(source, cover_path, claim_cover_vertex, &claims))) &&
        bps_verify(source, &claims, verdict);
    if (matched) {
        *matched = claims.pairs;
    }
    if (cover_size) {
        *cover_size = claims.cover_size;
    }
    bps_claims_free(&claims);
    return status_of(source->context, ok);
}
