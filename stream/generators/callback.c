/* Records from a library user's function, which is checked like any other input. */
#include "base/memory.h"
#include "base/random.h"
#include "base/sort.h"
#include "stream/blocker.h"
#include "stream/generators/generators.h"

#include <inttypes.h>
#include <math.h>

typedef struct {
    Source source;
    bpstream_replay_fn *replay;
    void *user;
    uint64_t fingerprint; /* of the first read */
} CallbackSource;

struct bpstream_records {
    Source *source;
    Blocker *blocker;
    SortedSet set;
    ValuedRecord weighted;
    uint64_t count;
    uint64_t fingerprint;
    bool failed;
};

static bool check_neighbour(const bpstream_records *records, uint32_t neighbour) {
    uint64_t offline = records->source->shape.numbers[OFFLINE];
    return neighbour < offline ||
           BPS_BAD_INPUT(records->source->context,
                         "record %" PRIu64 " has the neighbour %" PRIu32 ", but only %" PRIu64
                         " offline vertices were declared",
                         records->count, neighbour, offline);
}

static void add_to_fingerprint(bpstream_records *records, const void *bytes, size_t length) {
    records->fingerprint = mix64(records->fingerprint) + (length ? bps_checksum(bytes, length) : 1);
}

static bool emit_plain(bpstream_records *records, const uint32_t *neighbours, size_t count) {
    Context *context = records->source->context;
    SortedSet *set = &records->set;
    set->count = 0;
    if (!bps_set_append(context, set, neighbours, count) || !bps_set_settle(context, set) ||
        (set->count > 0 && !check_neighbour(records, set->values[set->count - 1]))) {
        return false;
    }
    add_to_fingerprint(records, set->values, set->count * sizeof *set->values);
    return blocker_add_record(records->blocker, set->values, set->count);
}

static bool emit_weighted(bpstream_records *records, const uint32_t *neighbours,
                          const double *weights, size_t count) {
    Context *context = records->source->context;
    ValuedRecord *record = &records->weighted;
    if (!weights && count > 0) {
        return BPS_BAD_USAGE(
            context,
            "the graph was opened with weights, so give them with bpstream_emit_weighted()");
    }
    for (size_t at = 0; at < count; at++) {
        if (!check_neighbour(records, neighbours[at]) ||
            !bps_check_weight(context, weights[at], "record", records->count) ||
            (is_edge_weight(&context->settings, weights[at]) &&
             !bps_record_add(context, record, neighbours[at], weights[at]))) {
            return false;
        }
    }
    if (!bps_record_settle(context, record)) {
        return false;
    }
    add_to_fingerprint(records, record->edges, record->count * sizeof *record->edges);
    return bps_blocker_take_valued(context, records->blocker, record);
}

static bool emit(bpstream_records *records, const uint32_t *neighbours, const double *weights,
                 size_t count) {
    const Source *source = records->source;
    if (records->count == source->shape.numbers[ONLINE]) {
        return BPS_BAD_INPUT(source->context,
                             "the callback gave more than the %" PRIu64 " records declared",
                             records->count);
    }
    bool ok = source->gives_values ? emit_weighted(records, neighbours, weights, count)
                                   : emit_plain(records, neighbours, count);
    records->count++;
    return ok;
}

bpstream_status bps_callback_emit(bpstream_records *records, const uint32_t *neighbours,
                                  const double *weights, size_t count) {
    records->failed = records->failed || !emit(records, neighbours, weights, count);
    return records->failed ? records->source->context->error.status : BPSTREAM_OK;
}

static bool produce_by_callback(Source *source, Blocker *blocker) {
    CallbackSource *callback = (CallbackSource *)source;
    Context *context = source->context;
    bpstream_records records = {.source = source, .blocker = blocker};
    int stopped = callback->replay(callback->user, &records);
    bps_set_free(&records.set);
    bps_free(records.weighted.edges);
    if (records.failed) {
        return false;
    }
    if (stopped) {
        return BPS_FAIL(&context->error, BPSTREAM_CANCELLED, "the callback stopped the job with %d",
                        stopped);
    }
    if (records.count != source->shape.numbers[ONLINE]) {
        return BPS_BAD_INPUT(context,
                             "the callback gave %" PRIu64 " records of the %" PRIu64 " declared",
                             records.count, source->shape.numbers[ONLINE]);
    }
    if (source->measured && records.fingerprint != callback->fingerprint) {
        return BPS_BAD_INPUT(context,
                             "the callback gave other records than before; it must repeat them");
    }
    callback->fingerprint = records.fingerprint;
    bps_warn_of_conflicts(context, source->measured ? 0 : records.weighted.conflicts);
    return true;
}

static bool scan_callback(Source *source, const Visitor *visitor) {
    return bps_scan_by_records(source, visitor, produce_by_callback);
}

Source *bps_callback_source(Context *context, uint32_t online, uint32_t offline,
                            bpstream_replay_fn *replay, void *user) {
    static const SourceType TYPE = {.scan = scan_callback};
    if (online > MAX_VERTICES || offline > MAX_VERTICES) {
        BPS_BAD_USAGE(context, "a side has at most 2^32 - 2 vertices");
        return NULL;
    }
    CallbackSource *callback = bps_source_new(context, &TYPE, sizeof *callback, online, offline);
    if (callback) {
        callback->source.shape.has_values = callback->source.gives_values =
            reads_values(&context->settings);
        callback->replay = replay;
        callback->user = user;
    }
    return (Source *)callback;
}
