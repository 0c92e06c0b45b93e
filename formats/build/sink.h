/* Where a parser sends what it reads: to the builder, or records straight to the online matcher. */
#ifndef BPS_FORMATS_BUILD_SINK_H
#define BPS_FORMATS_BUILD_SINK_H

#include "stream/source.h"

typedef struct RecordSink RecordSink;

typedef enum { RECORD_BEGUN, RECORD_REPEATED, RECORD_FAILED } RecordStart;

/* A record is a begin, its neighbours in any order and with any repeats, and an end. */
struct RecordSink {
    RecordStart (*begin)(RecordSink *sink, Name online);
    bool (*neighbour)(RecordSink *sink, Name offline);
    /* Neighbours that are named by integers below 2^31. */
    bool (*integers)(RecordSink *sink, const uint32_t *offline, size_t count);
    bool (*end)(RecordSink *sink);
    /* The rest is NULL in a sink that takes only records. */
    bool (*edge)(RecordSink *sink, Name online, Name offline);
    /* Many whose names are all integers, and whose values do not count. May be NULL. */
    bool (*edges)(RecordSink *sink, const uint64_t *online, const uint64_t *offline, size_t count);
    /* The vertices by side that a shard says it has. */
    void (*declare)(RecordSink *sink, uint64_t online, uint64_t offline);
    /* Where values count: that of the neighbours and edges sent from now on. */
    double value;
    bool is_mirrored;        /* the sender adds each edge's mirror image itself */
    struct Remarks *remarks; /* while they await the first edge */
};

/* Sends a source's records, by name. `label` names it in errors. */
bool bps_replay(Source *source, const char *label, RecordSink *sink);
/* What that takes for names. */
uint64_t bps_replay_bytes(const Source *source);

#endif
