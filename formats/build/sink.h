/* Where a parser sends records: to the builder, or straight to the online matcher. */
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
};

/* Sends a source's records, by name, in one read. `label` names it in errors. */
bool bps_replay(Source *source, const char *label, RecordSink *sink);

#endif
