/* Edges in any order, from the caller's arrays to a packed graph. */
#include "api/handles.h"
#include "base/memory.h"
#include "formats/build/builder.h"

#include <inttypes.h>
#include <math.h>

struct bpstream_edges {
    Context *context;
    Builder *builder; /* NULL after a failure or the finish */
    uint64_t rows;
};

bpstream_status bpstream_edges_new(bpstream_context *context, bpstream_edges **edges) {
    if (BPS_ALLOCATE(context, *edges, 1)) {
        Builder *builder = bps_builder_new(context, NULL, true, "edges");
        **edges = (bpstream_edges){context, builder, 0};
        if (!builder || !bps_builder_begin_shard(builder, "edges", true, 0)) {
            bpstream_edges_free(*edges);
            *edges = NULL;
        }
    }
    return status_of(context, *edges != NULL);
}

static void spend(bpstream_edges *edges) {
    bps_builder_free(edges->builder);
    edges->builder = NULL;
}

void bpstream_edges_free(bpstream_edges *edges) {
    if (edges) {
        spend(edges);
        bps_free(edges);
    }
}

static bool check_unspent(const bpstream_edges *edges) {
    return edges->builder ||
           BPS_BAD_USAGE(edges->context, "these edges have failed or are finished; start anew");
}

static bool next_text(const bpstream_edges *edges, const char **text, Name *name) {
    size_t length = strnlen(*text, BPSTREAM_MAX_NAME + 1);
    if (length == 0 || length > BPSTREAM_MAX_NAME) {
        return BPS_BAD_INPUT(edges->context,
                             "row %" PRIu64 " has no valid name; give 1 to %d bytes", edges->rows,
                             BPSTREAM_MAX_NAME);
    }
    *name = bps_name_from(*text, length);
    *text += length + 1;
    return true;
}

/* The commonest batch by far. */
static bool add_integers(bpstream_edges *edges, size_t count, const uint64_t *online,
                         const uint64_t *offline) {
    RecordSink *sink = &edges->builder->sink;
    bool ok = true;
    for (size_t at = 0; ok && at < count; at++) {
        ok = sink->edge(sink, integer_name(online[at]), integer_name(offline[at])) &&
             (at % (64 * KIB) ||
              bps_progress(edges->context, "reading", "edges", edges->rows + at, 0));
    }
    edges->rows += count;
    return ok;
}

static bool add_edges(bpstream_edges *edges, size_t count, const uint64_t *const integers[2],
                      const char *texts[2], const double *weights) {
    Context *context = edges->context;
    RecordSink *sink = &edges->builder->sink;
    if (count > 0 && (!integers[0] == !texts[0] || !integers[1] == !texts[1] ||
                      (weights != NULL) != edges->builder->is_weighted)) {
        return BPS_BAD_USAGE(context, "give each side as integers or as texts, and weights if and "
                                      "only if \"weights\" is set");
    }
    if (integers[ONLINE] && integers[OFFLINE] && !weights) {
        return add_integers(edges, count, integers[ONLINE], integers[OFFLINE]);
    }
    bool ok = true;
    for (size_t at = 0; ok && at < count; at++, edges->rows++) {
        Name names[2];
        for (int side = ONLINE; ok && side <= OFFLINE; side++) {
            names[side] = integer_name(integers[side] ? integers[side][at] : 0);
            ok = integers[side] || next_text(edges, &texts[side], &names[side]);
        }
        sink->value = weights ? weights[at] : 0;
        ok =
            ok &&
            (isfinite(sink->value) ? sink->edge(sink, names[ONLINE], names[OFFLINE])
                                   : bps_check_weight(context, sink->value, "row", edges->rows)) &&
            (edges->rows % (64 * KIB) || bps_progress(context, "reading", "edges", edges->rows, 0));
    }
    return ok;
}

bpstream_status bpstream_edges_add(bpstream_edges *edges, size_t count,
                                   const uint64_t *online_integers, const char *online_texts,
                                   const uint64_t *offline_integers, const char *offline_texts,
                                   const double *weights) {
    bool ok = check_unspent(edges) &&
              add_edges(edges, count, (const uint64_t *[]){online_integers, offline_integers},
                        (const char *[]){online_texts, offline_texts}, weights);
    if (!ok) {
        spend(edges);
    }
    return status_of(edges->context, ok);
}

bpstream_status bpstream_edges_finish(bpstream_edges *edges, bpstream_graph **graph) {
    Source *source = check_unspent(edges) ? bps_builder_finish(edges->builder) : NULL;
    spend(edges);
    return bps_wrap_uncut(edges->context, source, "edges from arrays", graph);
}
