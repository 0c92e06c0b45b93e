/* Gathers records into blocks for a visitor. Every producer of records ends in one. */
#ifndef BPS_STREAM_BLOCKER_H
#define BPS_STREAM_BLOCKER_H

#include "base/sorter.h"
#include "stream/repeats.h"

typedef struct {
    const Visitor *visitor;
    uint32_t capacity; /* of edges, and of records */
    uint32_t first;
    uint32_t records; /* that have ended */
    uint32_t edges;
    uint32_t *starts;
    uint32_t *neighbours;
    double *values; /* NULL without */
} Blocker;

bool bps_blocker_init(Context *context, Blocker *blocker, const Visitor *visitor, bool has_values);
void bps_blocker_free(Blocker *blocker);

/* Hands over what is held; at the end, call it once more. */
bool bps_blocker_flush(Blocker *blocker);
/* Neighbours of the present record, above all its earlier ones. */
bool bps_blocker_add(Blocker *blocker, const uint32_t *neighbours, size_t count);

static inline bool blocker_add_one(Blocker *blocker, uint32_t neighbour) {
    if (blocker->edges == blocker->capacity && !bps_blocker_flush(blocker)) {
        return false;
    }
    blocker->neighbours[blocker->edges++] = neighbour;
    return true;
}

static inline bool blocker_add_valued(Blocker *blocker, uint32_t neighbour, double value) {
    if (!blocker_add_one(blocker, neighbour)) {
        return false;
    }
    blocker->values[blocker->edges - 1] = value + 0.0; /* which is never -0 */
    return true;
}

static inline bool blocker_end_record(Blocker *blocker) {
    blocker->starts[++blocker->records] = blocker->edges;
    return blocker->records < blocker->capacity || bps_blocker_flush(blocker);
}

static inline bool blocker_add_record(Blocker *blocker, const uint32_t *neighbours, size_t count) {
    return bps_blocker_add(blocker, neighbours, count) && blocker_end_record(blocker);
}

/* Settles the record, adds it and empties it. */
bool bps_blocker_take_valued(Context *context, Blocker *blocker, ValuedRecord *record);

/* A scan made of `produce`, which must give the blocker every record. */
bool bps_scan_by_records(Source *source, const Visitor *visitor,
                         bool (*produce)(Source *source, Blocker *blocker));

/* Regroups sorted (online, offline) keys into `records` records, joining repeats. With
 * `numbered`, a key's online half is its record's number; else each distinct one starts a record.
 */
bool bps_blocker_drain(Blocker *blocker, Sorter *sorter, uint64_t records, bool numbered);

#endif
