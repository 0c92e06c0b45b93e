#include "passes/records.h"

#include "stream/guessing.h"

typedef struct {
    const Problem *problem;
    const Sifter *sifter;
    RecordFunction *visit;
    void *state;
} RecordScan;

bool bps_restore_record(Record *record) {
    Block whole;
    if (!bps_look_again(record->block, &whole)) {
        return false;
    }
    const uint32_t *starts = whole.starts + (record->online - whole.first);
    record->degree = starts[1] - starts[0];
    record->neighbours = whole.neighbours + starts[0];
    record->values = record->values ? whole.values + starts[0] : NULL;
    return true;
}

static bool visit_records(void *state, const Block *block) {
    const RecordScan *scan = state;
    for (uint32_t at = 0; at < block->records; at++) {
        Record record = record_of_walk(scan->problem, block,
                                       &(Walk){at, block->starts[at], block->starts[at + 1], 0});
        record.note = (const char *)block->notes + at * scan->sifter->note_bytes;
        record.block = block;
        if (!scan->visit(scan->state, &record)) {
            return false;
        }
    }
    return true;
}

static void sift_records(void *state, Block *block, unsigned thread) {
    const RecordScan *scan = state;
    scan->sifter->sift(scan->state, block, thread);
}

static void pass_updates_on(void *state, uint64_t updates) {
    const RecordScan *scan = state;
    scan->sifter->apply_update(scan->state, updates);
}

bool bps_scan_records(const Problem *problem, const char *stage, const Sifter *sifter,
                      RecordFunction *visit, void *state) {
    RecordScan scan = {problem, sifter ? sifter : &bps_whole_records, visit, state};
    Sifter own = *scan.sifter;
    own.sift = sift_records;
    own.apply_update = own.apply_update ? pass_updates_on : NULL;
    return bps_scan(problem->source,
                    &(Visitor){stage, visit_records, &scan, sifter ? &own : &bps_whole_records});
}
