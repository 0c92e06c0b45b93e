/* Records from a library user's function, which is checked like any other input. */
#include "base/random.h"
#include "base/sort.h"
#include "generators/generators.h"
#include "stream/blocker.h"

#include <inttypes.h>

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
    uint64_t count;
    uint64_t fingerprint;
    bool failed;
};

static bool emit(bpstream_records *records, const uint32_t *neighbours, size_t count) {
    Context *context = records->source->context;
    const uint64_t *numbers = records->source->shape.numbers;
    SortedSet *set = &records->set;
    set->count = 0;
    if (records->count == numbers[ONLINE]) {
        return BPS_BAD_INPUT(context,
                             "the callback gave more than the %" PRIu64 " records declared",
                             numbers[ONLINE]);
    }
    if (!bps_set_append(context, set, neighbours, count) || !bps_set_settle(context, set)) {
        return false;
    }
    if (set->count > 0 && set->values[set->count - 1] >= numbers[OFFLINE]) {
        return BPS_BAD_INPUT(context,
                             "record %" PRIu64 " has the neighbour %" PRIu32 ", but only %" PRIu64
                             " offline vertices were declared",
                             records->count, set->values[set->count - 1], numbers[OFFLINE]);
    }
    records->count++;
    records->fingerprint =
        mix64(records->fingerprint) +
        (set->count ? bps_checksum(set->values, set->count * sizeof *set->values) : 1);
    return blocker_add_record(records->blocker, set->values, set->count);
}

bpstream_status bps_callback_emit(bpstream_records *records, const uint32_t *neighbours,
                                  size_t count) {
    records->failed = records->failed || !emit(records, neighbours, count);
    return records->failed ? records->source->context->error.status : BPSTREAM_OK;
}

static bool produce_by_callback(Source *source, Blocker *blocker) {
    CallbackSource *callback = (CallbackSource *)source;
    Context *context = source->context;
    bpstream_records records = {.source = source, .blocker = blocker};
    int stopped = callback->replay(callback->user, &records);
    bps_set_free(&records.set);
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
        callback->replay = replay;
        callback->user = user;
    }
    return (Source *)callback;
}
