/* Edges in any order, from the caller's arrays to a packed graph. */
#include "api/handles.h"
#include "base/memory.h"
#include "formats/build/builder.h"
#include "formats/table/sketch.h"

#include <inttypes.h>
#include <math.h>

struct bpstream_edges {
    Context *context;
    Builder *builder; /* NULL after a failure or the finish */
    uint64_t rows;
    bool is_described;
    Remarks remarks;
};

bpstream_status bpstream_edges_new(bpstream_context *context, bpstream_edges **edges) {
    if (BPS_ALLOCATE(context, *edges, 1)) {
        Builder *builder = bps_builder_new(context, NULL, true, "edges");
        **edges = (bpstream_edges){.context = context, .builder = builder};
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

static int use_of(const Table *table, size_t column) {
    if (table->shape == TABLE_MATRIX) {
        return column == 0 && table->has_row_names ? BPSTREAM_ONLINE_COLUMN
                                                   : BPSTREAM_MATRIX_COLUMN;
    }
    return column == table->sides[0]       ? BPSTREAM_ONLINE_COLUMN
           : column == table->value_column ? BPSTREAM_VALUE_COLUMN
                                           : (int)bps_place_of(table, column);
}

static bool describe(bpstream_edges *edges, size_t columns, size_t rows, const char *cells,
                     int *uses) {
    Table table;
    bool ok =
        columns >= 2 ||
        BPS_BAD_INPUT(edges->context, "an edge has two columns, but the table has %zu", columns);
    if (!ok || !bps_survey_cells(edges->context, &(CellTexts){cells, columns, rows + 1, 0}, "table",
                                 (Request){.shape = TABLE_OF_EDGES}, &table)) {
        return false;
    }
    for (size_t column = 0; column < columns; column++) {
        uses[column] = use_of(&table, column);
    }
    const Text text = {.context = edges->context, .label = "table", .placing = BY_ROW};
    bool has_warned = false;
    for (size_t cell = 0; !has_warned && cell < (rows + 1) * columns;
         cell++, cells += strlen(cells) + 1) {
        int use = uses[cell % columns];
        bool is_name =
            table.shape == TABLE_MATRIX && (cell < columns) == (use == BPSTREAM_MATRIX_COLUMN);
        has_warned = is_name ? bps_warn_of_totals(&text, 1, cells)
                             : cell >= columns && use <= 0 && use != BPSTREAM_ONLINE_COLUMN &&
                                   bps_warn_of_conflict(&text, 1, cells);
    }
    memcpy(edges->remarks.titles, table.titles, sizeof table.titles);
    bps_await_first_edge(&edges->remarks, &edges->builder->sink, &edges->context->settings);
    return edges->is_described = true;
}

bpstream_status bpstream_edges_describe(bpstream_edges *edges, size_t columns, size_t rows,
                                        const char *cells, int *uses) {
    return status_of(edges->context,
                     check_unspent(edges) && describe(edges, columns, rows, cells, uses));
}

bpstream_status bpstream_judge_index(bpstream_context *context, size_t columns, size_t rows,
                                     const char *cells, size_t levels, int is_pivoted,
                                     bpstream_index_use *use) {
    Table table;
    bool ok =
        ((levels > 0 && levels <= columns) ||
         BPS_BAD_USAGE(context, "an index has 1 or more of the columns")) &&
        bps_survey_cells(context, &(CellTexts){cells, columns, rows + 1, 0}, "table",
                         (Request){TABLE_INDEXED, .index = {levels, is_pivoted != 0}}, &table);
    *use = ok ? table.index_use : BPSTREAM_INDEX_UNREAD;
    return status_of(context, ok);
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
    for (size_t at = 0; ok && at < count; at += 64 * KIB) {
        ok = sink->edges(sink, online + at, offline + at, min64(count - at, 64 * KIB)) &&
             bps_progress(edges->context, "reading", "edges", edges->rows + at, 0);
    }
    edges->rows += count;
    return ok;
}

static bool send(bpstream_edges *edges, const Name names[2]) {
    RecordSink *sink = &edges->builder->sink;
    if (edges->is_described) {
        note_extreme(&edges->remarks.extremes, sink->value);
    }
    return sink->edge(sink, names[ONLINE], names[OFFLINE]);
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
            (!weights || is_edge_weight(&context->settings, sink->value)
                 ? send(edges, names)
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
    bpstream_status status = bps_wrap_uncut(edges->context, source, "edges from arrays", graph);
    if (*graph) {
        (*graph)->remarks = edges->remarks;
    }
    return status;
}
