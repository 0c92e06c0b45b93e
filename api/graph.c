/* Opening, making, inspecting and writing graphs. */
#include "formats/write/graph.h"
#include "api/handles.h"
#include "base/memory.h"
#include "base/utf8.h"
#include "formats/build/builder.h"
#include "formats/input.h"
#include "stream/generators/generators.h"

#include <inttypes.h>

bpstream_status bps_wrap_source(Context *context, Source *source, const char *description,
                                bpstream_graph **graph) {
    *graph = bps_check_strict(context) && source ? bps_allocate(context, 1, sizeof **graph) : NULL;
    if (!*graph) {
        bps_source_free(source);
        return context->error.status;
    }
    (*graph)->source = source;
    (*graph)->cutoff = cutoff_of(&context->settings);
    bps_show((*graph)->description, DESCRIPTION_BYTES, description);
    return BPSTREAM_OK;
}

bpstream_status bps_wrap_uncut(Context *context, Source *source, const char *description,
                               bpstream_graph **graph) {
    bpstream_status status = bps_wrap_source(context, bps_cut(source), description, graph);
    if (*graph) {
        bps_describe_cut(&context->settings, (*graph)->description, DESCRIPTION_BYTES);
    }
    return status;
}

void bpstream_graph_free(bpstream_graph *graph) {
    if (graph) {
        bps_source_free(graph->source);
        bps_free(graph->capacities[ONLINE]);
        bps_free(graph->capacities[OFFLINE]);
        bps_free(graph->minimums[ONLINE]);
        bps_free(graph->minimums[OFFLINE]);
        bps_free(graph->offline_weights);
        bps_free(graph->names.text);
        bps_free(graph);
    }
}

static bpstream_status wrap_input(Context *context, Source *source, const Input *input,
                                  bpstream_graph **graph) {
    bpstream_status status = bps_wrap_source(context, source, input->description, graph);
    if (*graph) {
        (*graph)->remarks = input->remarks;
    }
    return status;
}

bpstream_status bpstream_open(bpstream_context *context, const char *const *paths, size_t count,
                              bpstream_graph **graph) {
    Input input = {.paths = paths,
                   .count = count,
                   .check = context->settings.for_match ? bps_check_match_fits : NULL};
    Source *source;
    double began = bps_now();
    bps_read_input(context, &input, &source);
    bpstream_status status = wrap_input(context, source, &input, graph);
    if (*graph) {
        (*graph)->opening_seconds = bps_now() - began;
    }
    return status;
}

/* A pipe can be neither restarted nor read back, so it gets a copy of a temporary file. */
bpstream_status bpstream_pack(bpstream_context *context, const char *const *paths, size_t count,
                              bpstream_output *output, bpstream_graph **graph) {
    if (!bps_output_begin(output)) {
        return bps_wrap_source(context, NULL, "", graph);
    }
    bool in_place = output->staged && output->flushed == 0;
    Input input = {.paths = paths,
                   .count = count,
                   .output = in_place ? output : bps_output_temporary(context)};
    Source *source = NULL;
    if (!bps_output_end(
            output, input.output && bps_read_input(context, &input, &source) &&
                        bps_check_strict(context) &&
                        (in_place || bps_output_copy(output, input.output->fd, input.output->label,
                                                     input.output->flushed)))) {
        bps_source_free(source);
        source = NULL;
    }
    if (!in_place) {
        bps_output_free(input.output);
    }
    return wrap_input(context, source, &input, graph);
}

bpstream_status bpstream_open_callback(bpstream_context *context, uint32_t online, uint32_t offline,
                                       bpstream_replay_fn *replay, void *user,
                                       bpstream_graph **graph) {
    return bps_wrap_uncut(context, bps_callback_source(context, online, offline, replay, user),
                          "records from a callback", graph);
}

bpstream_status bpstream_open_rows(bpstream_context *context, uint32_t online, uint32_t offline,
                                   const void *starts, const void *neighbours, size_t index_bytes,
                                   const double *weights, bpstream_graph **graph) {
    const Rows rows = {starts, neighbours, index_bytes == sizeof(int64_t), weights};
    bool is_known = rows.is_wide || index_bytes == sizeof(int32_t) ||
                    BPS_BAD_USAGE(context, "an index has 4 or 8 bytes");
    return bps_wrap_uncut(context,
                          is_known ? bps_rows_source(context, &rows, online, offline) : NULL,
                          "compressed sparse rows", graph);
}

bpstream_status bpstream_emit(bpstream_records *records, const uint32_t *neighbours, size_t count) {
    return bps_callback_emit(records, neighbours, NULL, count);
}

bpstream_status bpstream_emit_weighted(bpstream_records *records, const uint32_t *neighbours,
                                       const double *weights, size_t count) {
    return bps_callback_emit(records, neighbours, weights, count);
}

/* Numbers only the offline vertices that occur. Frees `source`. */
static Source *compact(Source *source) {
    Builder *builder = bps_builder_new(source->context, NULL, false, "gen");
    Source *packed = NULL;
    if (builder) {
        builder->is_weighted = source->gives_values;
    }
    if (builder && bps_builder_begin_shard(builder, "gen", false, 0) &&
        bps_replay(source, "gen", &builder->sink)) {
        builder->sink.declare(&builder->sink, source->shape.vertices[ONLINE],
                              source->shape.vertices[OFFLINE]);
        packed = bps_builder_finish(builder);
    }
    bps_builder_free(builder);
    bps_source_free(source);
    return packed;
}

bpstream_status bpstream_generate(bpstream_context *context, const char *family,
                                  const char *const *keys, size_t count, bpstream_graph **graph) {
    uint64_t edges;
    Source *source = bps_generate(context, family, keys, count, &edges);
    if (source && source->shape.numbers[OFFLINE] > max64(edges, 1 << 16)) {
        source = compact(source);
    }
    char description[DESCRIPTION_BYTES];
    bps_format(description, sizeof description, "%s", family);
    for (size_t at = 0; at < count; at++) {
        bps_append(description, sizeof description, " %s", keys[at]);
    }
    return bps_wrap_uncut(context, source, description, graph);
}

bpstream_status bpstream_sample(bpstream_graph *types, uint64_t arrivals, bpstream_graph **graph) {
    char description[DESCRIPTION_BYTES];
    bps_format(description, sizeof description, "IID sample of %s", types->description);
    return bps_wrap_source(types->source->context, bps_sample(types->source, arrivals), description,
                           graph);
}

bpstream_status bpstream_graph_get(bpstream_graph *graph, bpstream_graph_stat stat,
                                   uint64_t *value) {
    Source *source = graph->source;
    *value = 0;
    if (stat > BPSTREAM_OFFLINE_NUMBERS && status_of(source->context, bps_measure(source))) {
        return source->context->error.status;
    }
    const Shape *shape = &source->shape;
    const uint64_t values[] = {
        [BPSTREAM_ONLINE_VERTICES] = shape->vertices[ONLINE],
        [BPSTREAM_OFFLINE_VERTICES] = shape->vertices[OFFLINE],
        [BPSTREAM_ONLINE_NUMBERS] = shape->numbers[ONLINE],
        [BPSTREAM_OFFLINE_NUMBERS] = shape->numbers[OFFLINE],
        [BPSTREAM_ONLINE_WITH_EDGES] = shape->linked[ONLINE],
        [BPSTREAM_OFFLINE_WITH_EDGES] = shape->linked[OFFLINE],
        [BPSTREAM_EDGES] = shape->edges,
        [BPSTREAM_MAX_ONLINE_DEGREE] = shape->max_degree,
        [BPSTREAM_PACKED_BYTES] = source->packed_bytes,
        [BPSTREAM_MEMORY_NEEDED] = bps_match_bytes(source),
        [BPSTREAM_HAS_WEIGHTS] = shape->has_values,
    };
    if ((size_t)stat >= COUNT_OF(values)) {
        return status_of(source->context,
                         BPS_BAD_USAGE(source->context,
                                       "there is no statistic %d; bpstream.h lists them",
                                       (int)stat));
    }
    *value = values[stat];
    return BPSTREAM_OK;
}

const char *bpstream_graph_description(const bpstream_graph *graph) {
    return graph->description;
}

const char *bpstream_graph_first_edge(const bpstream_graph *graph) {
    return graph->remarks.first_edge;
}

static bool check_vertex(const Source *source, bpstream_side side, uint32_t vertex) {
    return (side <= BPSTREAM_OFFLINE && vertex < source->shape.numbers[side]) ||
           BPS_BAD_USAGE(source->context, "that side has no vertex number %" PRIu32, vertex);
}

/* The caller asks for them whatever the limit, so they are not counted. */
static const NameList *all_names(Source *source, bpstream_side side) {
    Ledger *ledger = source->context->ledger;
    source->context->ledger = NULL;
    const NameList *names = bps_source_names(source, (int)side);
    source->context->ledger = ledger;
    return names;
}

bpstream_status bpstream_graph_name(bpstream_graph *graph, bpstream_side side, uint32_t vertex,
                                    const char **name) {
    Source *source = graph->source;
    const NameList *names = check_vertex(source, side, vertex) ? all_names(source, side) : NULL;
    *name = names ? bps_name_text(name_at(names, vertex), graph->name) : NULL;
    return status_of(source->context, names != NULL);
}

bpstream_status bpstream_graph_names(bpstream_graph *graph, bpstream_side side,
                                     const uint32_t *vertices, size_t count, uint64_t *integers,
                                     const char **texts, size_t *length) {
    Source *source = graph->source;
    const NameList *names =
        side <= BPSTREAM_OFFLINE || check_vertex(source, side, 0) ? all_names(source, side) : NULL;
    bool ok = names != NULL;
    bool has_texts = ok && names->longest_text > 0;
    graph->names.length = 0;
    for (size_t at = 0; ok && at < count; at++) {
        ok = vertices[at] < names->count || check_vertex(source, side, vertices[at]);
        const Name name = ok ? name_at(names, vertices[at]) : integer_name(0);
        integers[at] = name.value;
        if (ok && has_texts) {
            bps_name_text(name, graph->name);
            ok = bps_long_append(source->context, &graph->names, graph->name,
                                 strlen(graph->name) + 1);
        }
    }
    *length = ok ? graph->names.length : 0;
    *texts = ok && has_texts ? (count ? graph->names.text : "") : NULL;
    return status_of(source->context, ok);
}

static bool write_graph(Source *source, const char *format, Output *output) {
    if (is_word(format, "packed")) {
        return bps_write_packed(source, output);
    }
    const char *const names[] = {
        [FORMAT_ADJ] = "adj", [FORMAT_EDGES] = "edges", [FORMAT_MTX] = "mtx"};
    for (Format known = 0; known < COUNT_OF(names); known++) {
        if (names[known] && is_word(format, names[known])) {
            return bps_write_text(source, known, output);
        }
    }
    return BPS_BAD_USAGE(source->context,
                         "a graph cannot be written as '%.40s'; choose adj, edges, mtx or packed",
                         format);
}

bpstream_status bpstream_graph_write(bpstream_graph *graph, const char *format,
                                     bpstream_output *output) {
    return status_of(graph->source->context,
                     bps_output_begin(output) &&
                         bps_output_end(output, write_graph(graph->source, format, output)));
}
