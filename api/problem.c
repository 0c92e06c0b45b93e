/* From the settings and a graph's arrays to a problem, refusing what makes no sense. */
#include "api/handles.h"
#include "base/memory.h"
#include "passes/run.h"

#include <inttypes.h>
#include <math.h>

static bool check_limits(Context *context, bool has_offline_weights) {
    const Settings *settings = &context->settings;
    if (settings->cutoff.is_set && has_offline_weights) {
        return BPS_BAD_USAGE(context,
                             "--cutoff goes by the edges' own values, which --offline-weights "
                             "replaces; cut the graph first, with 'bpstream pack --cutoff'");
    }
    if (settings->cost_limit.is_set && (!settings->minimize || settings->most_pairs)) {
        return BPS_BAD_USAGE(context, "%s",
                             settings->minimize
                                 ? "--cost-limit takes the place of --most-pairs; give one of them"
                                 : "--cost-limit is about costs; add --minimize");
    }
    return settings->cost_limit.value > -INFINITY ||
           BPS_BAD_USAGE(context,
                         "--cost-limit cannot be -inf; give a number, or inf for no limit");
}

bool bps_check_objective(Context *context, bool has_weight_array) {
    const Settings *settings = &context->settings;
    bool has_offline_weights = settings->offline_weights[0] || has_weight_array;
    if (has_offline_weights &&
        (settings->weights || settings->points || settings->weight_column[0] ||
         (has_weight_array && settings->offline_weights[0]))) {
        return BPS_BAD_USAGE(
            context,
            "the weights come either from the edges or from --offline-weights; give one of them");
    }
    if (settings->maximize && settings->minimize) {
        return BPS_BAD_USAGE(
            context, "--maximize undoes %s",
            settings->asks_to_minimize ? "--minimize; give one of them"
            : settings->ranks
                ? "--ranks, whose places are costs; leave it out"
                : "the distances of points, which are costs; only --metric dot is made large");
    }
    if (settings->most_pairs && !has_offline_weights && !keeps_values(settings)) {
        return BPS_BAD_USAGE(context,
                             "--most-pairs chooses among the largest matchings by weight; add "
                             "--weights, or use --exact alone");
    }
    return check_limits(context, has_offline_weights);
}

static bool check_cutoff(const bpstream_graph *graph) {
    Context *context = graph->source->context;
    const Cutoff wanted = cutoff_of(&context->settings);
    return (wanted.sign == graph->cutoff.sign && wanted.least == graph->cutoff.least) ||
           BPS_BAD_USAGE(context, "the graph was opened with another cut-off; set \"cutoff\" and "
                                  "\"minimize\" before it is opened");
}

bool bps_pose(bpstream_graph *graph, Posed *posed) {
    Source *source = graph->source;
    Context *context = source->context;
    const Settings *settings = &context->settings;
    Problem *problem = &posed->problem;
    bool by_vertex = settings->offline_weights[0] || graph->offline_weights;
    bool has_weights = by_vertex || bps_weighs_edges(settings);
    bool has_limit = settings->cost_limit.is_set && isfinite(settings->cost_limit.value);
    *posed =
        (Posed){.problem = {.source = source,
                            .offline_weights = graph->offline_weights,
                            .has_weights = has_weights,
                            .most_pairs = has_weights && !has_limit &&
                                          (settings->most_pairs || settings->minimize),
                            .minimize = has_weights && settings->minimize,
                            .cost_limit = has_limit ? settings->cost_limit : (OptionalValue){0}}};
    if (!bps_check_objective(context, graph->offline_weights != NULL) || !check_cutoff(graph)) {
        return false;
    }
    if (problem->has_weights && !by_vertex) {
        if (!source->shape.has_values) {
            return BPS_BAD_USAGE(context,
                                 "the graph has no weights; set \"weights\" before it is opened");
        }
        source->gives_values = true;
    }
    if (settings->offline_weights[0]) {
        Attributes table = {0};
        problem->offline_weights = posed->offline_weights =
            bps_read_by_vertex(source, VERTEX_WEIGHTS, OFFLINE, &table);
        bps_attributes_free(&table);
    }
    bool ok = (!by_vertex || problem->offline_weights) && bps_pose_loads(graph, posed) &&
              (is_plain(problem) || bps_settle_problem(problem));
    bps_begin_job(source);
    return ok;
}

void bps_posed_free(Posed *posed) {
    bps_free(posed->capacities[ONLINE]);
    bps_free(posed->capacities[OFFLINE]);
    bps_free(posed->offline_weights);
    bps_needs_free(&posed->needs);
    posed->capacities[ONLINE] = posed->capacities[OFFLINE] = NULL;
    posed->problem.offline_weights = posed->offline_weights = NULL;
    posed->problem.capacities[ONLINE].each = posed->problem.capacities[OFFLINE].each = NULL;
}

/* `kept` points to the array to replace. */
static bpstream_status keep_copy(Context *context, void *kept, const void *given, uint64_t count,
                                 size_t size) {
    void *copy = given ? bps_allocate(context, count, size) : NULL;
    if (given && !copy) {
        return context->error.status;
    }
    void *old;
    memcpy(&old, kept, sizeof old);
    bps_free(old);
    copy = given ? memcpy(copy, given, count * size) : NULL;
    memcpy(kept, &copy, sizeof copy);
    return BPSTREAM_OK;
}

static bpstream_status keep_loads(const Source *source, uint32_t *kept[2], bpstream_side side,
                                  const uint32_t *loads) {
    return side <= BPSTREAM_OFFLINE
               ? keep_copy(source->context, &kept[side], loads, source->shape.numbers[side],
                           sizeof *loads)
               : status_of(source->context,
                           BPS_BAD_USAGE(source->context, "there is no side %d", (int)side));
}

bpstream_status bpstream_graph_set_capacities(bpstream_graph *graph, bpstream_side side,
                                              const uint32_t *capacities) {
    return keep_loads(graph->source, graph->capacities, side, capacities);
}

bpstream_status bpstream_graph_set_minimums(bpstream_graph *graph, bpstream_side side,
                                            const uint32_t *minimums) {
    return keep_loads(graph->source, graph->minimums, side, minimums);
}

bpstream_status bpstream_graph_set_offline_weights(bpstream_graph *graph, const double *weights) {
    const Source *source = graph->source;
    for (uint64_t vertex = 0; weights && vertex < source->shape.numbers[OFFLINE]; vertex++) {
        if (!isfinite(weights[vertex])) {
            return status_of(source->context, BPS_BAD_INPUT(source->context,
                                                            "offline vertex %" PRIu64
                                                            " has the weight %g; give a number",
                                                            vertex, weights[vertex]));
        }
    }
    return keep_copy(source->context, &graph->offline_weights, weights,
                     source->shape.numbers[OFFLINE], sizeof *weights);
}

bpstream_status bpstream_graph_add_edgeless(bpstream_graph *graph, bpstream_side side,
                                            const char *name) {
    Source *source = whole_of(graph->source);
    size_t length = name ? strnlen(name, BPSTREAM_MAX_NAME + 1) : 0;
    return status_of(
        source->context,
        side <= BPSTREAM_OFFLINE && length > 0 && length <= BPSTREAM_MAX_NAME
            ? bps_list_append(source->context, &source->edgeless[side], bps_name_from(name, length))
            : BPS_BAD_USAGE(source->context, "give a side, and a name of 1 to %d bytes",
                            BPSTREAM_MAX_NAME));
}
