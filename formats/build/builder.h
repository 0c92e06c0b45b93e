/* Turns named records or edges, in any order and of any number, into a packed stream.
 *
 * Records whose neighbours are dense integers are written as they come. Everything else goes
 * through an external sort of ticket pairs, which get their final numbers once all names are known.
 */
#ifndef BPS_FORMATS_BUILD_BUILDER_H
#define BPS_FORMATS_BUILD_BUILDER_H

#include "base/sort.h"
#include "formats/build/edge_batch.h"
#include "formats/build/name_watch.h"
#include "formats/build/sink.h"
#include "stream/blocker.h"
#include "stream/names/set.h"
#include "stream/packed/writer.h"

typedef struct {
    RecordSink sink;
    Context *context;
    Output *output;
    bool owns_output;
    bool transpose;
    bool symmetric;
    bool started;
    bool by_name; /* else arrival order is record order */
    uint64_t declared[2];
    NameSet names[2];
    NameWatch watches[2];
    NameSet recorded;  /* with `symmetric`: the online names that have had a record */
    NameList arrivals; /* the tickets of the records, in order */
    KeptName online;   /* of the present record */
    uint32_t online_ticket;

    bool direct;
    SortedSet record;
    EdgeBatch batch;
    Sorter sorter;
    PackedWriter *writer;
    Visitor to_writer;
    Blocker blocker;
} Builder;

/* `output` must be staged; NULL stands for a temporary file. `reshape` obeys the settings transpose
 * and symmetric. */
Builder *bps_builder_new(Context *context, Output *output, bool reshape);
void bps_builder_free(Builder *builder);

/* Before each shard, which has edges in no order (`by_name`) or else records. `held_bytes` of the
 * memory budget are in use elsewhere. */
bool bps_builder_begin_shard(Builder *builder, const char *label, bool by_name,
                             uint64_t held_bytes);

/* Completes the stream and opens it. */
Source *bps_builder_finish(Builder *builder, const char *label);

/* ---- Shared with finish.c ---- */

bool bps_builder_flush_batch(Builder *builder);
bool bps_builder_open_writer(Builder *builder);
/* Moves what has been written directly into the sorter. */
bool bps_builder_start_sorting(Builder *builder);

#endif
