#include "formats/build/sink.h"

#include "stream/names/lookup.h"
#include "stream/names/set.h"

typedef struct {
    Context *context;
    const char *label;
    RecordSink *sink;
    NameCursor online;
    Lookup offline;
    bool inside_record;
} Replay;

static bool begin_record(Replay *replay) {
    Name name;
    if (!cursor_read(&replay->online, &name)) {
        return false;
    }
    RecordStart start = replay->sink->begin(replay->sink, name);
    if (start == RECORD_REPEATED) {
        char spelled[BPSTREAM_MAX_NAME + 1];
        return BPS_BAD_INPUT(replay->context,
                             "%s: the online vertex '%.80s' has a record already; shards must not "
                             "share online vertices",
                             replay->label, bps_name_text(name, spelled));
    }
    return start == RECORD_BEGUN;
}

static bool send_neighbours(Replay *replay, const uint32_t *neighbours, const double *values,
                            size_t count) {
    const NameList *names = replay->offline.list;
    if (!values && names && !names->entries && names->first == 0 && names->count <= SMALL_NAMES) {
        return replay->sink->integers(replay->sink, neighbours, count);
    }
    for (size_t at = 0; at < count; at++) {
        Name name;
        replay->sink->value = values ? values[at] : 0;
        if (!lookup_name(&replay->offline, neighbours[at], &name) ||
            !((values && forbids_number(&replay->context->settings, values[at])) ||
              replay->sink->neighbour(replay->sink, name))) {
            return false;
        }
    }
    return true;
}

static bool replay_block(void *state, const Block *block) {
    Replay *replay = state;
    for (uint32_t record = 0; record < block->records; record++) {
        uint32_t start = block->starts[record];
        if ((!replay->inside_record && !begin_record(replay)) ||
            !send_neighbours(replay, block->neighbours + start,
                             block->values ? block->values + start : NULL,
                             block->starts[record + 1] - start)) {
            return false;
        }
        replay->inside_record = !record_ends(block, record);
        if (!replay->inside_record && !replay->sink->end(replay->sink)) {
            return false;
        }
    }
    return true;
}

uint64_t bps_replay_bytes(const Source *source) {
    return min64(bps_lookup_bytes(source, OFFLINE, NAME_BY_NUMBER),
                 bps_memory_for_names(source, 0) / 3);
}

bool bps_replay(Source *source, const char *label, RecordSink *sink) {
    Replay replay = {.context = source->context, .label = label, .sink = sink};
    bool ok = bps_lookup_neighbours(&replay.offline, source, bps_replay_bytes(source)) &&
              bps_cursor_open(&replay.online, source, ONLINE) &&
              bps_scan_plainly(source, &(Visitor){"reading", replay_block, &replay, NULL});
    bps_cursor_close(&replay.online);
    bps_lookup_close(&replay.offline);
    return ok;
}
