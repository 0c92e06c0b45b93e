#include "stream/joiner.h"

#include "base/memory.h"

typedef struct {
    Source *source;
    const Visitor *visitor;
    uint32_t *held; /* the parts so far of a record that spans blocks */
    double *values;
    size_t count;
    size_t capacity;
} Joiner;

static bool hold(Joiner *joiner, const Block *block, uint32_t record) {
    size_t begin = block->starts[record];
    size_t length = block->starts[record + 1] - begin;
    if (joiner->count + length > joiner->capacity) {
        /* Doubling could pass the largest degree, which is all that estimates allow for. */
        uint64_t most = joiner->source->measured ? joiner->source->shape.max_degree : UINT64_MAX;
        joiner->capacity = max64(joiner->count + length, min64(2 * joiner->capacity, most));
        if (!bps_resize(joiner->source->context, &joiner->held, joiner->capacity,
                        sizeof *joiner->held) ||
            (block->values && !bps_resize(joiner->source->context, &joiner->values,
                                          joiner->capacity, sizeof *joiner->values))) {
            return false;
        }
    }
    memcpy(joiner->held + joiner->count, block->neighbours + begin, length * sizeof *joiner->held);
    if (block->values) {
        memcpy(joiner->values + joiner->count, block->values + begin,
               length * sizeof *joiner->values);
    }
    joiner->count += length;
    return true;
}

static bool visit_held(Joiner *joiner, uint32_t online) {
    const Visitor *visitor = joiner->visitor;
    const uint32_t starts[] = {0, (uint32_t)joiner->count};
    _Alignas(uint64_t) uint8_t notes[NOTE_BYTES];
    Block block = {.first = online,
                   .records = 1,
                   .starts = starts,
                   .neighbours = joiner->held,
                   .values = joiner->values};
    if (visitor->look) {
        visitor->look(visitor->state, &block, notes);
        block.notes = notes;
    }
    joiner->count = 0;
    return visitor->visit(visitor->state, &block);
}

static size_t look_through(const void *state, const Block *block, void *notes) {
    const Visitor *visitor = ((const Joiner *)state)->visitor;
    return visitor->look(visitor->state, block, notes);
}

static bool join_block(void *state, const Block *block) {
    Joiner *joiner = state;
    Block whole = *block;
    if (joiner->count > 0 && record_ends(block, 0)) {
        if (!hold(joiner, block, 0) || !visit_held(joiner, block->first)) {
            return false;
        }
        whole.first++;
        whole.records--;
        whole.starts++;
        whole.notes = whole.notes ? (const uint8_t *)whole.notes + NOTE_BYTES : NULL;
    }
    whole.records -= block->unfinished;
    whole.unfinished = false;
    return (whole.records == 0 || joiner->visitor->visit(joiner->visitor->state, &whole)) &&
           (!block->unfinished || hold(joiner, block, block->records - 1));
}

bool bps_scan_whole_records(Source *source, const Visitor *visitor) {
    Joiner joiner = {.source = source, .visitor = visitor};
    bool ok = bps_scan(source, &(Visitor){visitor->stage, join_block, &joiner,
                                          visitor->look ? look_through : NULL});
    bps_free(joiner.held);
    bps_free(joiner.values);
    return ok;
}
