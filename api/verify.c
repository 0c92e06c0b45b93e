#include "passes/check/verify.h"
#include "api/handles.h"
#include "base/file.h"
#include "formats/parsers/result.h"
#include "passes/check/audit.h"
#include "stream/names/lookup.h"

#include <math.h>

typedef struct {
    const char *paths[2]; /* of the pairs and of the proof; either may be NULL */
    uint64_t matched;
    Findings findings;
} Job;

static bool claim_pair(void *state, const uint32_t ends[2], const Decimal *number, int *overfull) {
    (void)number;
    *overfull = bps_claim_pair(state, ends[ONLINE], ends[OFFLINE]);
    return true;
}

static bool claim_cover_vertex(void *state, int side, uint32_t vertex, const Decimal *number,
                               bool is_further) {
    (void)number;
    (void)is_further;
    bps_claim_cover_vertex(state, side, vertex);
    return true;
}

static bool audit_pair(void *state, const uint32_t ends[2], const Decimal *number, int *overfull) {
    return bps_audit_pair(state, ends, number ? bps_decimal_value(number) : NAN, overfull);
}

static bool audit_price(void *state, int side, uint32_t vertex, const Decimal *number,
                        bool is_further) {
    return bps_audit_price(state, side, vertex, number ? *number : decimal_of(1, 0), is_further);
}

static bool require_memory(Source *source, const Job *job, uint64_t held) {
    uint64_t names = bps_least_lookup_bytes(source, ONLINE, NUMBER_BY_NAME) +
                     bps_least_lookup_bytes(source, OFFLINE, NUMBER_BY_NAME);
    return bps_require_scan_memory(
        source, "verify",
        with_program(source->context, held + (job->paths[0] || job->paths[1] ? names : 0)));
}

static bool verify_plainly(Source *source, Job *job) {
    const char *const *paths = job->paths;
    const uint64_t *numbers = source->shape.numbers;
    uint64_t held = 3 * bitset_bytes(numbers[OFFLINE]) + bitset_bytes(numbers[ONLINE]) +
                    (paths[0] ? numbers[ONLINE] * sizeof(uint32_t) : 0);
    Claims claims = {0};
    bool ok = require_memory(source, job, held) &&
              (!paths[0] || (bps_claim_matching(source, &claims, bps_input_label(paths[0])) &&
                             bps_read_claims(source, paths[0], held,
                                             &(ClaimSink){&claims, .take_pair = claim_pair}))) &&
              (!paths[1] ||
               (bps_claim_cover(source, &claims, bps_input_label(paths[1])) &&
                bps_read_claims(source, paths[1], held,
                                &(ClaimSink){&claims, .take_vertex = claim_cover_vertex}))) &&
              bps_verify(source, &claims, &job->findings.verdict);
    job->matched = claims.pairs;
    job->findings.pair_bound = claims.cover_size;
    bps_claims_free(&claims);
    return ok;
}

static bool verify_assignment(const Problem *problem, Job *job) {
    Source *source = problem->source;
    const char *const *paths = job->paths;
    const uint64_t *numbers = source->shape.numbers;
    uint64_t vertices = 12 * (numbers[ONLINE] + numbers[OFFLINE]);
    /* How many pairs there are shows only as they are read. Names make way for the most. */
    uint64_t pair_bytes = paths[0] ? 2 * sizeof(KeyedValue) : 0;
    uint64_t usual = min64(problem->pair_limit, max64(numbers[ONLINE], numbers[OFFLINE]));
    uint64_t held =
        vertices + 8 * (numbers[ONLINE] + numbers[OFFLINE]) + pair_bytes * problem->pair_limit;
    Audit audit = {.problem = problem, .has_proof = paths[1] != NULL};
    const ClaimSink pairs = {&audit, audit_pair, NULL, problem->has_weights, true, false};
    const ClaimSink prices = {&audit, NULL, audit_price, true, true, problem->has_minimums};
    bool ok = require_memory(source, job, vertices + pair_bytes * usual) &&
              (!paths[0] || (bps_audit_expect_pairs(&audit, bps_input_label(paths[0])) &&
                             bps_read_claims(source, paths[0], held, &pairs))) &&
              (!paths[1] || bps_read_claims(source, paths[1], held, &prices)) &&
              bps_audit(&audit, &job->findings);
    job->matched = audit.pair_count;
    bps_audit_free(&audit);
    return ok;
}

bpstream_status bpstream_verify(bpstream_graph *graph, const char *matching_path,
                                const char *cover_path, bpstream_verdict *verdict,
                                uint64_t *matched, uint64_t *cover_size) {
    Job job = {.paths = {matching_path, cover_path}};
    Posed posed;
    bool ok = bps_pose(graph, &posed) &&
              (is_plain(&posed.problem) ? verify_plainly(graph->source, &job)
                                        : verify_assignment(&posed.problem, &job));
    graph->verified[BPSTREAM_WEIGHT] = job.findings.weight;
    graph->verified[BPSTREAM_WEIGHT_BOUND] = job.findings.weight_bound;
    graph->verified[BPSTREAM_ROUNDING] = job.findings.rounding;
    graph->verified_shortfall = job.findings.shortfall;
    bps_posed_free(&posed);
    *verdict = job.findings.verdict;
    if (matched) {
        *matched = job.matched;
    }
    if (cover_size) {
        *cover_size = job.findings.pair_bound;
    }
    return status_of(graph->source->context, ok);
}

double bpstream_verified_weight(const bpstream_graph *graph, bpstream_weight_stat stat) {
    return (size_t)stat < COUNT_OF(graph->verified) ? graph->verified[stat] : 0;
}

uint64_t bpstream_verified_shortfall(const bpstream_graph *graph) {
    return graph->verified_shortfall;
}
