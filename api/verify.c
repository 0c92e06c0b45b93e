#include "passes/check/verify.h"
#include "api/handles.h"
#include "base/file.h"
#include "formats/parsers/result.h"
#include "stream/names/lookup.h"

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
    uint64_t held = 3 * bitset_bytes(numbers[OFFLINE]) + bitset_bytes(numbers[ONLINE]) +
                    (matching_path ? numbers[ONLINE] * sizeof(uint32_t) : 0);
    uint64_t names = bps_least_lookup_bytes(source, ONLINE, NUMBER_BY_NAME) +
                     bps_least_lookup_bytes(source, OFFLINE, NUMBER_BY_NAME);
    Claims claims = {0};
    bool ok =
        bps_require_scan_memory(source, "verify",
                                held + (matching_path || cover_path ? names : 0)) &&
        (!matching_path ||
         (bps_claim_matching(source, &claims, bps_input_label(matching_path)) &&
          bps_read_claims(source, matching_path, held, &(ClaimSink){&claims, claim_pair, NULL}))) &&
        (!cover_path || (bps_claim_cover(source, &claims, bps_input_label(cover_path)) &&
                         bps_read_claims(source, cover_path, held,
                                         &(ClaimSink){&claims, NULL, claim_cover_vertex}))) &&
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
