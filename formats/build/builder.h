/* Turns named records or edges, in any order and of any number, into a packed stream.
 *
 * Records whose neighbours are dense integers, without values, are written as they come. Everything
 * else goes through an external sort of ticket pairs, which get their final numbers once all names
 * are known. The bytes written do not depend on the memory or the threads. */
#ifndef BPS_FORMATS_BUILD_BUILDER_H
#define BPS_FORMATS_BUILD_BUILDER_H

#include "base/helper.h"
#include "base/sort.h"
#include "formats/build/side.h"
#include "formats/build/sink.h"
#include "stream/blocker.h"

enum { BATCH_EDGES = 1 << 14, BATCH_TEXT_BYTES = 1 << 20 };

/* Edges that wait for their tickets. Another thread finds those while the parser reads on, and
 * finds many at once, so that their cache misses overlap. */
typedef struct {
    size_t count;
    size_t text_used;
    Name names[BATCH_EDGES][2];
    bool is_mirror[BATCH_EDGES];
    double values[BATCH_EDGES];
    char text[BATCH_TEXT_BYTES];
} EdgeBatch;

/* May refuse a graph by its vertices so far. */
typedef bool ShapeCheck(Context *context, const Shape *shape);

typedef struct {
    RecordSink sink;
    Context *context;
    Output *output;
    bool owns_output;
    bool transpose;
    bool symmetric;
    bool is_weighted; /* as the settings say, unless it is changed before the first shard */
    bool started;
    bool by_name; /* else arrival order is record order */
    uint64_t declared[2];
    uint64_t budget;
    ShapeCheck *check;
    uint64_t known[2]; /* vertices by side, at the least, when the helper last rested */
    KeptName online;   /* of the present record */

    /* While the helper runs, these are its own. */
    Side sides[2];
    Sorter sorter;
    uint64_t *epoch_ends; /* the keys so far, at each spill of the names */
    size_t epoch_capacity;
    EdgeBatch *taken;

    EdgeBatch *filling; /* NULL while all names are small integers, which need no batches */
    Helper helper;

    bool direct;
    SortedSet record;
    PackedWriter *writer;
    Visitor to_writer;
    Blocker blocker;
} Builder;

/* `output` must be staged; NULL stands for a temporary file. `reshape` obeys the settings transpose
 * and symmetric. `label` names the graph in errors. */
Builder *bps_builder_new(Context *context, Output *output, bool reshape, const char *label);
void bps_builder_free(Builder *builder);

/* Before each shard, which has edges in no order (`by_name`) or else records. `held_bytes` of the
 * memory budget are in use elsewhere. */
bool bps_builder_begin_shard(Builder *builder, const char *label, bool by_name,
                             uint64_t held_bytes);
/* The vertices so far, at the least. */
Shape bps_builder_shape(Builder *builder);

/* Completes the stream and opens it. */
Source *bps_builder_finish(Builder *builder);

/* ---- Shared with tickets.c and finish.c ---- */

static inline bool sort_edge(Builder *builder, uint32_t online, uint32_t offline, double value) {
    return sorter_add(&builder->sorter, pair_key(online, offline)) &&
           (!builder->is_weighted || sorter_add(&builder->sorter, bits_of(value)));
}

/* In record order, an online name stands for a record's number unless `is_mirror`. */
bool bps_builder_add_slowly(Builder *builder, Name online, Name offline, bool is_mirror);
/* Waits until every edge so far is in the sorter. */
bool bps_builder_settle(Builder *builder);
bool bps_builder_end_epoch(Context *context, Builder *builder);
bool bps_builder_end_epoch_if_full(Context *context, Builder *builder);
uint64_t bps_builder_sorter_bytes(const Builder *builder);

bool bps_builder_open_writer(Builder *builder);
/* Moves what has been written directly into the sorter. */
bool bps_builder_start_sorting(Builder *builder);

#endif
