/* From the settings and a graph's arrays to a problem, refusing what makes no sense. */
#include "api/handles.h"
#include "base/file.h"
#include "base/memory.h"
#include "formats/parsers/attributes.h"

#include <inttypes.h>
#include <math.h>

static const CapacitySetting *capacity_setting(const Settings *settings, int side) {
    return side == ONLINE ? &settings->online_capacity : &settings->capacity;
}

static double *read_numbers(Source *source, int side, const char *path, AttributeKind kind) {
    Attributes table = {0};
    double *numbers =
        bps_read_attributes(source->context, path, kind, &table) && bps_measure(source)
            ? bps_attributes_by_vertex(&table, bps_input_label(path), source, side)
            : NULL;
    bps_attributes_free(&table);
    return numbers;
}

static bool find_capacities(const bpstream_graph *graph, int side, Posed *posed) {
    Source *source = graph->source;
    const CapacitySetting *setting = capacity_setting(&source->context->settings, side);
    Capacities *capacities = &posed->problem.capacities[side];
    *capacities = (Capacities){graph->capacities[side], setting->number};
    if (graph->capacities[side] && (setting->path[0] || setting->number != 1)) {
        return BPS_BAD_USAGE(source->context,
                             "a side has capacities both as an array and as a setting; unset one");
    }
    if (!setting->path[0]) {
        return true;
    }
    double *numbers = read_numbers(source, side, setting->path, CAPACITIES);
    bool ok = numbers &&
              BPS_ALLOCATE(source->context, posed->capacities[side], source->shape.numbers[side]);
    for (uint64_t vertex = 0; ok && vertex < source->shape.numbers[side]; vertex++) {
        posed->capacities[side][vertex] = (uint32_t)numbers[vertex];
    }
    capacities->each = posed->capacities[side];
    bps_free(numbers);
    return ok;
}

bool bps_check_objective(Context *context, bool has_weight_array) {
    const Settings *settings = &context->settings;
    bool has_offline_weights = settings->offline_weights[0] || has_weight_array;
    if (has_offline_weights && (settings->weights || settings->weight_column[0] ||
                                (has_weight_array && settings->offline_weights[0]))) {
        return BPS_BAD_USAGE(
            context,
            "the weights come either from the edges or from --offline-weights; give one of them");
    }
    return !settings->most_pairs || has_offline_weights || reads_values(settings) ||
           BPS_BAD_USAGE(context, "--most-pairs chooses among the largest matchings by weight; add "
                                  "--weights, or use --exact alone");
}

bool bps_pose(bpstream_graph *graph, Posed *posed) {
    Source *source = graph->source;
    Context *context = source->context;
    const Settings *settings = &context->settings;
    Problem *problem = &posed->problem;
    bool by_vertex = settings->offline_weights[0] || graph->offline_weights;
    *posed = (Posed){.problem = {.source = source,
                                 .offline_weights = graph->offline_weights,
                                 .has_weights = by_vertex || reads_values(settings),
                                 .most_pairs = settings->most_pairs || settings->minimize,
                                 .minimize = settings->minimize}};
    if (!bps_check_objective(context, graph->offline_weights != NULL)) {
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
        problem->offline_weights = posed->offline_weights =
            read_numbers(source, OFFLINE, settings->offline_weights, VERTEX_WEIGHTS);
    }
    bool ok = (!by_vertex || problem->offline_weights) && find_capacities(graph, ONLINE, posed) &&
              find_capacities(graph, OFFLINE, posed) &&
              (is_plain(problem) || bps_settle_problem(problem));
    source->beside_job = (bps_memory_held(context) + MIB - 1) / MIB * MIB;
    return ok;
}

void bps_posed_free(Posed *posed) {
    bps_free(posed->capacities[ONLINE]);
    bps_free(posed->capacities[OFFLINE]);
    bps_free(posed->offline_weights);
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

bpstream_status bpstream_graph_set_capacities(bpstream_graph *graph, bpstream_side side,
                                              const uint32_t *capacities) {
    const Source *source = graph->source;
    return side <= BPSTREAM_OFFLINE
               ? keep_copy(source->context, &graph->capacities[side], capacities,
                           source->shape.numbers[side], sizeof *capacities)
               : status_of(source->context,
                           BPS_BAD_USAGE(source->context, "there is no side %d", (int)side));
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
