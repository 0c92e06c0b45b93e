#include "formats/build/sink.h"

#include "stream/names/set.h"

typedef struct {
    Context *context;
    const char *label;
    RecordSink *sink;
    const NameList *names[2];
    bool inside_record;
} Replay;

static bool begin_record(Replay *replay, uint32_t online) {
    Name name = name_at(replay->names[ONLINE], online);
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

static bool send_neighbours(const Replay *replay, const uint32_t *neighbours, size_t count) {
    const NameList *names = replay->names[OFFLINE];
    if (!names->entries && names->first == 0 && names->count <= SMALL_NAMES) {
        return replay->sink->integers(replay->sink, neighbours, count);
    }
    for (size_t at = 0; at < count; at++) {
        if (!replay->sink->neighbour(replay->sink, name_at(names, neighbours[at]))) {
            return false;
        }
    }
    return true;
}

static bool replay_block(void *state, const Block *block) {
    Replay *replay = state;
    for (uint32_t record = 0; record < block->records; record++) {
        uint32_t start = block->starts[record];
        if ((!replay->inside_record && !begin_record(replay, block->first + record)) ||
            !send_neighbours(replay, block->neighbours + start,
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

bool bps_replay(Source *source, const char *label, RecordSink *sink) {
    Replay replay = {.context = source->context, .label = label, .sink = sink};
    replay.names[ONLINE] = bps_source_names(source, ONLINE);
    replay.names[OFFLINE] = replay.names[ONLINE] ? bps_source_names(source, OFFLINE) : NULL;
    return replay.names[OFFLINE] &&
           bps_scan_plainly(source, &(Visitor){"reading", replay_block, &replay, NULL});
}
