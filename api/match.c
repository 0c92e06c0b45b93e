/* Running an algorithm on a graph, and reading the result. */
#include "api/handles.h"
#include "base/memory.h"
#include "formats/write/result.h"
#include "passes/one_pass.h"
#include "passes/run.h"

struct bpstream_result {
    Source *source;
    Matching matching;
    uint64_t statistics[BPSTREAM_EXPLAINED + 1];
};

/* The pairs, and the sets of a cover and of the parts. */
static uint64_t result_bytes(const Shape *shape) {
    return shape->numbers[ONLINE] * sizeof(uint32_t) +
           (shape->numbers[ONLINE] + shape->numbers[OFFLINE]) / 2;
}

/* Names are needed only to write the pairs, after the algorithm has freed all else. Without
 * `is_least`, they get what they can use of the memory that is left. */
static uint64_t state_bytes(const Source *source, const Plan *plan, bool is_least) {
    uint64_t pairs = result_bytes(&source->shape);
    uint64_t names = max64(
        bps_least_lookup_bytes(source, OFFLINE, NAME_BY_NUMBER),
        is_least ? 0 : min64(source->namings[OFFLINE].bytes, bps_memory_for_names(source, pairs)));
    return max64(bps_state_bytes(&source->shape, plan),
                 source->context->settings.keep_pairs && names ? pairs + names : 0);
}

uint64_t bps_match_bytes(const Source *source) {
    Plan plan = bps_plan(&source->context->settings);
    return PROGRAM_BYTES + state_bytes(source, &plan, false) + bps_scan_bytes(source);
}

static const char *job_name(const Plan *plan) {
    return plan->exact ? "the exact solver" : bps_algorithm_name(plan->algorithm);
}

/* A limit below the program's own size asks for the least, and lets a small job run. */
static uint64_t with_program(uint64_t bytes) {
    return bytes + (bytes > MIB ? PROGRAM_BYTES : 0);
}

bool bps_check_match_fits(Context *context, const Shape *shape) {
    Plan plan = bps_plan(&context->settings);
    if (bps_require_memory(context, job_name(&plan), with_program(bps_state_bytes(shape, &plan)))) {
        return true;
    }
    bps_append(context->error.message, MESSAGE_BYTES,
               ", by more if the rest of the input adds vertices");
    return false;
}

bool bps_check_types(Context *context, Algorithm algorithm, const bpstream_graph *types) {
    if (types && types->source->context != context) {
        return BPS_BAD_USAGE(context,
                             "the type graph belongs to another context; open both in one");
    }
    return !types || algorithm == MIN_DEGREE ||
           BPS_BAD_USAGE(context, "only min-degree uses --types; add --algorithm min-degree");
}

static bool check_plan(Source *source, const Plan *plan, const bpstream_graph *types) {
    Context *context = source->context;
    const Settings *settings = &context->settings;
    bool takes_passes = plan->algorithm == CATEGORY_ADVICE || plan->algorithm == PUSH_RELABEL;
    if (!takes_passes && settings->passes > 1) {
        return BPS_BAD_USAGE(context,
                             "%s makes one pass; leave out --passes, or use category-advice",
                             bps_algorithm_name(plan->algorithm));
    }
    if (plan->explain && settings->within.billionths) {
        return BPS_BAD_USAGE(context, "--explain needs a maximum matching; leave out --within");
    }
    uint64_t first_reads = plan->algorithm == MIN_DEGREE && !types ? 2 : 1;
    if (!takes_passes && plan->algorithm != GREEDY && settings->max_reads &&
        settings->max_reads <= first_reads) {
        return BPS_BAD_USAGE(context, "%s leaves the solver none of those reads; raise --max-reads",
                             bps_algorithm_name(plan->algorithm));
    }
    return bps_check_types(context, plan->algorithm, types) &&
           (!(plan->exact || plan->algorithm >= MIN_GREEDY) || bps_measure(source)) &&
           bps_require_scan_memory(source, job_name(plan),
                                   with_program(state_bytes(source, plan, true)));
}

static bool run(Source *source, bpstream_graph *types, bpstream_result *result) {
    Plan plan = bps_plan(&source->context->settings);
    if (!check_plan(source, &plan, types)) {
        return false;
    }
    source->reads = 0;
    uint32_t *degrees = plan.algorithm == MIN_DEGREE
                            ? bps_type_degrees(source, types ? types->source : source)
                            : NULL;
    plan.degrees = degrees;
    const Matching *matching = &result->matching;
    bool ok =
        (degrees || plan.algorithm != MIN_DEGREE) && bps_run(source, &plan, &result->matching);
    bps_free(degrees);

    uint64_t *statistics = result->statistics;
    statistics[BPSTREAM_MATCHED] = matching->size;
    statistics[BPSTREAM_UPPER_BOUND] = matching->upper_bound;
    statistics[BPSTREAM_READS] = source->reads;
    statistics[BPSTREAM_PASSES] = matching->passes;
    statistics[BPSTREAM_OUT_OF_READS] = matching->out_of_reads;
    statistics[BPSTREAM_STATE_BYTES] =
        max64(state_bytes(source, &plan, false), matching->state_bytes);
    statistics[BPSTREAM_OUT_OF_MEMORY] = matching->out_of_memory;
    statistics[BPSTREAM_KERNEL_EDGES] = matching->kernel_edges;
    statistics[BPSTREAM_EXPLAINED] = matching->reached[ONLINE][ONLINE] != NULL;
    statistics[BPSTREAM_BUFFER_BYTES] = bps_scan_bytes(source);
    statistics[BPSTREAM_THREADS] = bps_scan_threads(source);
    statistics[BPSTREAM_VECTOR] =
        bps_choose_simd(source->context->settings.vector) != &bps_plain_simd;
    return ok;
}

bpstream_status bpstream_match(bpstream_graph *graph, bpstream_graph *types,
                               bpstream_result **result) {
    Context *context = graph->source->context;
    if (BPS_ALLOCATE(context, *result, 1)) {
        (*result)->source = graph->source;
        if (!run(graph->source, types, *result)) {
            bpstream_result_free(*result);
            *result = NULL;
        }
    }
    return status_of(context, *result != NULL);
}

void bpstream_result_free(bpstream_result *result) {
    if (result) {
        bps_matching_free(&result->matching);
        bps_free(result);
    }
}

uint64_t bpstream_result_get(const bpstream_result *result, bpstream_result_stat stat) {
    return (size_t)stat < COUNT_OF(result->statistics) ? result->statistics[stat] : 0;
}

uint64_t bpstream_result_pass(const bpstream_result *result, size_t pass) {
    return pass < result->matching.passes ? result->matching.pass_sizes[pass] : 0;
}

uint32_t bpstream_result_partner(const bpstream_result *result, uint32_t online) {
    const uint32_t *partners = result->matching.partners;
    return partners && online < result->source->shape.numbers[ONLINE] ? partners[online]
                                                                      : NO_VERTEX;
}

int bpstream_result_covers(const bpstream_result *result, bpstream_side side, uint32_t vertex) {
    return side <= BPSTREAM_OFFLINE && result->matching.cover[side] &&
           vertex < result->source->shape.numbers[side] &&
           bitset_has(result->matching.cover[side], vertex);
}

bpstream_part bpstream_result_part(const bpstream_result *result, bpstream_side side,
                                   uint32_t vertex) {
    return side <= BPSTREAM_OFFLINE && vertex < result->source->shape.numbers[side]
               ? bps_part_of(&result->matching, (int)side, vertex)
               : BPSTREAM_NO_PART;
}

uint64_t bpstream_result_part_size(const bpstream_result *result, bpstream_side side,
                                   bpstream_part part) {
    uint64_t size = 0;
    for (uint64_t vertex = 0;
         side <= BPSTREAM_OFFLINE && vertex < result->source->shape.numbers[side]; vertex++) {
        size += bps_part_of(&result->matching, (int)side, vertex) == part;
    }
    return size;
}

bpstream_status bpstream_result_write_pairs(const bpstream_result *result,
                                            bpstream_output *output) {
    Context *context = result->source->context;
    const uint32_t *partners = result->matching.partners;
    const PairsStyle style = {.is_csv = context->settings.pairs_format == PAIRS_CSV};
    return status_of(
        context,
        partners ? bps_output_begin(output) &&
                       bps_output_end(output,
                                      bps_write_pairs(result->source, partners, &style,
                                                      result_bytes(&result->source->shape), output))
                 : BPS_BAD_USAGE(context, "the pairs were not kept; set \"pairs\" to \"yes\""));
}

static bool write_vertices(const bpstream_result *result, Remark *remark, Output *output) {
    return bps_output_begin(output) &&
           bps_output_end(output,
                          bps_write_vertices(result->source, remark, &result->matching, output));
}

static const char *remark_on_cover(const void *matching, int side, uint64_t vertex) {
    return bitset_has(((const Matching *)matching)->cover[side], vertex) ? "" : NULL;
}

bpstream_status bpstream_result_write_cover(const bpstream_result *result,
                                            bpstream_output *output) {
    Context *context = result->source->context;
    return status_of(
        context, result->matching.cover[ONLINE]
                     ? write_vertices(result, remark_on_cover, output)
                     : BPS_BAD_USAGE(context, "only the exact solver finds a cover; add --exact"));
}

static const char *remark_on_part(const void *matching, int side, uint64_t vertex) {
    static const char *const PARTS[] = {NULL, "\tsurplus", "\tscarce", "\tbalanced"};
    return PARTS[bps_part_of(matching, side, vertex)];
}

bpstream_status bpstream_result_write_parts(const bpstream_result *result,
                                            bpstream_output *output) {
    Context *context = result->source->context;
    return status_of(context,
                     result->statistics[BPSTREAM_EXPLAINED]
                         ? write_vertices(result, remark_on_part, output)
                         : BPS_BAD_USAGE(context,
                                         "the parts were not found; set \"explain\" to \"yes\", "
                                         "and allow the reads and memory for a proof"));
}
