/* Running an algorithm on a graph. */
#include "api/handles.h"
#include "base/memory.h"
#include "passes/advice/taken.h"
#include "passes/checkpoint/checkpoints.h"
#include "passes/online/one_pass.h"
#include "stream/names/lookup.h"
#include "stream/search.h"

#include <errno.h>
#include <unistd.h>

/* Names are needed only to write the pairs, after the algorithm has freed all else. Without
 * `is_least`, they get what they can use of the memory that is left. */
static uint64_t state_bytes(const Source *source, const Plan *plan, bool is_least) {
    uint64_t pairs = bps_result_bytes(&source->shape, plan->assigns, source->shape.numbers[ONLINE]);
    uint64_t names = max64(
        bps_least_lookup_bytes(source, OFFLINE, NAME_BY_NUMBER),
        is_least ? 0 : min64(source->namings[OFFLINE].bytes, bps_memory_for_names(source, pairs)));
    return max64(bps_state_bytes(&source->shape, plan),
                 source->context->settings.keep_pairs && names ? pairs + names : 0);
}

uint64_t bps_match_bytes(const Source *source) {
    Plan plan = bps_plan(&source->context->settings, NULL);
    return PROGRAM_BYTES + state_bytes(source, &plan, false) + bps_scan_bytes(source) +
           (plan.assigns || plan.exact ? 0 : bps_batching_bytes(source));
}

int bpstream_aims_for(const bpstream_context *context, bpstream_aim aim) {
    const Settings *settings = &context->settings;
    switch (aim) {
    case BPSTREAM_AIM_WEIGHT:
        return bps_plan(settings, NULL).has_weights;
    case BPSTREAM_AIM_PROOF:
        return bps_plan(settings, NULL).exact;
    case BPSTREAM_AIM_COST:
        return settings->minimize;
    case BPSTREAM_AIM_VALUES:
        return reads_values(settings);
    }
    return 0;
}

static const char *job_name(const Plan *plan) {
    return plan->exact ? "the exact solver" : bps_algorithm_name(plan->algorithm);
}

bool bps_check_match_fits(Context *context, const Shape *shape) {
    Plan plan = bps_plan(&context->settings, NULL);
    uint64_t bytes = bps_state_bytes(shape, &plan);
    if (bps_require_memory(context, job_name(&plan), bytes + (bytes > MIB ? PROGRAM_BYTES : 0))) {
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
    return !types || has_traits(algorithm, NEEDS_TYPES) ||
           BPS_BAD_USAGE(context, "only min-degree uses --types; add --algorithm min-degree");
}

bool bps_check_weighted_algorithm(Context *context, Algorithm algorithm, bool by_edge,
                                  bool by_vertex) {
    if (!by_edge && !by_vertex) {
        return !has_traits(algorithm, NEEDS_WEIGHTS) ||
               BPS_BAD_USAGE(context, "%s needs weights; add --weights or --offline-weights",
                             bps_algorithm_name(algorithm));
    }
    return has_traits(algorithm, by_vertex ? TAKES_VERTEX_WEIGHTS : TAKES_EDGE_WEIGHTS) ||
           BPS_BAD_USAGE(context, "%s would ignore the weights; use %s, or leave out --algorithm",
                         bps_algorithm_name(algorithm),
                         by_vertex ? "greedy or ranking"
                                   : "greedy, or ranking with --offline-weights");
}

static bool check_assignment(const Problem *problem, const Plan *plan) {
    Context *context = problem->source->context;
    const Settings *settings = &context->settings;
    const char *goal = problem->has_minimums        ? "meets minimums"
                       : problem->cost_limit.is_set ? "heeds a cost limit"
                       : problem->most_pairs        ? "puts the number of pairs first"
                                                    : NULL;
    if (goal && plan->exact && (settings->algorithm != DEFAULT_ALGORITHM || settings->passes)) {
        return BPS_BAD_USAGE(context,
                             "only the exact solver %s; leave out --algorithm and --passes, and "
                             "limit it with --max-reads",
                             goal);
    }
    if (problem->has_weights && !problem->has_minimums && plan->explain) {
        return BPS_BAD_USAGE(context,
                             "--explain is about the number of pairs, or about minimums; %s",
                             settings->points ? "first pack the near pairs, with --cutoff"
                                              : "leave out the weights");
    }
    return bps_check_weighted_algorithm(context, plan->algorithm,
                                        problem->has_weights && !problem->offline_weights,
                                        problem->offline_weights != NULL) &&
           (!plan->assigns || has_traits(plan->algorithm, TAKES_CAPACITIES) ||
            BPS_BAD_USAGE(context, "%s knows no capacities; use %s, or --exact alone",
                          bps_algorithm_name(plan->algorithm),
                          bps_list_algorithms(TAKES_CAPACITIES, NEEDS_WEIGHTS).text));
}

static bool check_plan(Source *source, const Plan *plan, const bpstream_graph *types) {
    Context *context = source->context;
    const Settings *settings = &context->settings;
    bool takes_passes = has_traits(plan->algorithm, TAKES_PASSES);
    if (!takes_passes && settings->passes > 1) {
        return BPS_BAD_USAGE(context,
                             "%s makes one pass; leave out --passes, or use category-advice",
                             bps_algorithm_name(plan->algorithm));
    }
    if (plan->explain && !plan->has_minimums && settings->within.billionths) {
        return BPS_BAD_USAGE(context, "--explain needs a maximum matching; leave out --within");
    }
    uint64_t first_reads = has_traits(plan->algorithm, NEEDS_TYPES) && !types ? 2 : 1;
    if (!takes_passes && method_of(plan->algorithm) != ADVICE_METHOD && settings->max_reads &&
        settings->max_reads <= first_reads) {
        return BPS_BAD_USAGE(context, "%s leaves the solver none of those reads; raise --max-reads",
                             bps_algorithm_name(plan->algorithm));
    }
    return bps_check_types(context, plan->algorithm, types) &&
           (!(plan->exact || has_traits(plan->algorithm, NEEDS_SIZES)) || bps_measure(source)) &&
           bps_require_scan_memory(source, job_name(plan),
                                   with_program(context, state_bytes(source, plan, true)));
}

static bool run(const Problem *problem, bpstream_graph *types, double began,
                bpstream_result *result) {
    Source *source = problem->source;
    Plan plan = bps_plan(&source->context->settings, problem);
    if (!check_assignment(problem, &plan) || !check_plan(source, &plan, types)) {
        return false;
    }
    source->reads = 0;
    bool needs_degrees = has_traits(plan.algorithm, NEEDS_TYPES);
    uint32_t *degrees =
        needs_degrees ? bps_type_degrees(source, types ? types->source : source) : NULL;
    plan.degrees = degrees;
    const Matching *matching = &result->matching;
    CheckpointReport report = {0};
    bool ok = (degrees || !needs_degrees) &&
              bps_run_with_checkpoints(problem, &plan, began, &result->matching, &report);
    bps_free(degrees);

    const uint64_t *numbers = source->shape.numbers;
    result->price_exponent =
        ok ? bps_common_exponent(&matching->prices, numbers[ONLINE] + numbers[OFFLINE]) : 0;
    uint64_t *statistics = result->statistics;
    statistics[BPSTREAM_MATCHED] = matching->size;
    statistics[BPSTREAM_UPPER_BOUND] = matching->upper_bound;
    statistics[BPSTREAM_OPTIMAL] =
        is_priced(problem) ? matching->is_optimal : matching->size == matching->upper_bound;
    statistics[BPSTREAM_SHORTFALL] = total_shortfall(matching);
    statistics[BPSTREAM_SHORTFALL_BOUND] = matching->least_shortfall;
    statistics[BPSTREAM_READS] = source->reads - report.earlier_reads;
    statistics[BPSTREAM_EARLIER_READS] = report.earlier_reads;
    statistics[BPSTREAM_PASSES] = matching->passes;
    statistics[BPSTREAM_OUT_OF_READS] =
        matching->out_of_reads || (plan.explain && plan.has_minimums && !matching->out_of_memory &&
                                   !matching->explains_shortfall);
    statistics[BPSTREAM_OUT_OF_TIME] = statistics[BPSTREAM_OUT_OF_READS] && report.is_out_of_time;
    statistics[BPSTREAM_STATE_BYTES] =
        max64(state_bytes(source, &plan, false), matching->state_bytes);
    statistics[BPSTREAM_OUT_OF_MEMORY] = matching->out_of_memory;
    statistics[BPSTREAM_KERNEL_EDGES] = matching->kernel_edges;
    statistics[BPSTREAM_EXPLAINED] =
        matching->reached[ONLINE][ONLINE] || (plan.explain && matching->explains_shortfall);
    statistics[BPSTREAM_BUFFER_BYTES] = bps_scan_bytes(source);
    statistics[BPSTREAM_THREADS] =
        plan.exact && source->type->search ? bps_search_threads(source) : bps_scan_threads(source);
    statistics[BPSTREAM_VECTOR] =
        bps_choose_simd(source->context->settings.vector) != &bps_plain_simd;
    return ok;
}

static bool remove_checkpoint(Context *context, const uint64_t *statistics) {
    const char *path = context->settings.checkpoint;
    return !*path || context->settings.keep_checkpoint || statistics[BPSTREAM_OUT_OF_READS] ||
           statistics[BPSTREAM_OUT_OF_MEMORY] || unlink(path) == 0 || errno == ENOENT ||
           BPS_FAIL_SYSTEM(&context->error, path, "remove");
}

bpstream_status bpstream_match(bpstream_graph *graph, bpstream_graph *types,
                               bpstream_result **result) {
    Context *context = graph->source->context;
    double began = bps_now() - graph->opening_seconds;
    graph->opening_seconds = 0;
    if (BPS_ALLOCATE(context, *result, 1)) {
        (*result)->source = graph->source;
        Posed posed;
        bool ok = bps_pose(graph, &posed);
        if (ok) {
            bps_warn_of_objective(graph, &posed.problem);
        }
        ok = ok && bps_check_strict(context) && run(&posed.problem, types, began, *result);
        if (ok) {
            bps_warn_of_pairs(graph, &posed.problem, &(*result)->matching);
        }
        ok = bps_check_strict(context) && ok && remove_checkpoint(context, (*result)->statistics);
        (*result)->needs = posed.needs;
        posed.needs = (Needs){0};
        bps_posed_free(&posed);
        (*result)->problem = posed.problem;
        if (!ok) {
            bpstream_result_free(*result);
            *result = NULL;
        }
    }
    return status_of(context, *result != NULL);
}

void bpstream_result_free(bpstream_result *result) {
    if (result) {
        bps_matching_free(&result->matching);
        bps_needs_free(&result->needs);
        bps_free(result);
    }
}
