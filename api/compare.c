#include "passes/check/compare.h"
#include "api/handles.h"
#include "base/memory.h"

bpstream_status bpstream_compare(bpstream_graph *graph, bpstream_comparison **comparison) {
    Context *context = graph->source->context;
    Posed posed;
    *comparison = NULL;
    if (bps_pose(graph, &posed) &&
        (!is_priced(&posed.problem) ||
         BPS_BAD_USAGE(context, "compare counts pairs; leave out the %s",
                       posed.problem.has_weights ? "weights" : "minimums")) &&
        BPS_ALLOCATE(context, *comparison, 1) &&
        !(bps_compare(&posed.problem, *comparison) && bps_check_strict(context))) {
        bps_free(*comparison);
        *comparison = NULL;
    }
    bps_posed_free(&posed);
    return status_of(context, *comparison != NULL);
}

void bpstream_comparison_free(bpstream_comparison *comparison) {
    bps_free(comparison);
}

const char *bpstream_comparison_name(const bpstream_comparison *comparison, size_t row) {
    return row < comparison->rows ? bps_algorithm_name(comparison->algorithms[row]) : NULL;
}

double bpstream_comparison_get(const bpstream_comparison *comparison, size_t row,
                               bpstream_comparison_stat stat) {
    if (row >= comparison->rows) {
        return 0;
    }
    const Score *score = &comparison->scores[row];
    const double values[] = {
        [BPSTREAM_MEAN_MATCHED] = score->mean_matched,
        [BPSTREAM_RATIO] = score->ratio,
        [BPSTREAM_CI95] = score->ci95,
        [BPSTREAM_MEAN_SECONDS] = score->mean_seconds,
        [BPSTREAM_MEAN_READS] = score->mean_reads,
        [BPSTREAM_MEAN_OPTIMUM] = comparison->mean_optimum,
        [BPSTREAM_TRIALS] = (double)comparison->trials,
    };
    return (size_t)stat < COUNT_OF(values) ? values[stat] : 0;
}
