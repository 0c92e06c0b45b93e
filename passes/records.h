/* A read for those who go through a problem a whole record at a time, with its weights. */
#ifndef BPS_PASSES_RECORDS_H
#define BPS_PASSES_RECORDS_H

#include "passes/problem.h"
#include "stream/sifter.h"

typedef struct {
    uint32_t online;
    uint32_t degree;
    const uint32_t *neighbours;
    const double *values; /* NULL unless the edges' own are the weights */
    const void *note;     /* these two in a visit */
    const Block *block;
} Record;

static inline double record_weight(const Problem *problem, const Record *record, uint32_t at) {
    return record->values             ? record->values[at]
           : problem->offline_weights ? problem->offline_weights[record->neighbours[at]]
                                      : 1;
}

static inline Record record_of_walk(const Problem *problem, const Block *block, const Walk *walk) {
    bool has_own = problem->has_weights && !problem->offline_weights;
    return (Record){block->first + walk->record, walk->end - walk->begin,
                    block->neighbours + walk->begin,
                    .values = has_own ? block->values + walk->begin : NULL};
}

typedef bool RecordFunction(void *state, Record *record);

/* One read. The sifter gets the same state, and may be NULL. */
bool bps_scan_records(const Problem *problem, const char *stage, const Sifter *sifter,
                      RecordFunction *visit, void *state);
/* Gives a record that a guess has left undecided all its edges. */
bool bps_restore_record(Record *record);

#endif
