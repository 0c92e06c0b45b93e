#include "stream/blocker.h"

#include "base/memory.h"

static bool init_with(Context *context, Blocker *blocker, const Visitor *visitor, bool has_values,
                      uint32_t capacity) {
    *blocker = (Blocker){.visitor = visitor, .capacity = capacity};
    return BPS_ALLOCATE(context, blocker->starts, capacity + 1) &&
           BPS_ALLOCATE(context, blocker->neighbours, capacity) &&
           (!has_values || BPS_ALLOCATE(context, blocker->values, capacity));
}

bool bps_blocker_init(Context *context, Blocker *blocker, const Visitor *visitor, bool has_values) {
    return init_with(context, blocker, visitor, has_values,
                     (uint32_t)context->settings.block_edges);
}

void bps_blocker_free(Blocker *blocker) {
    bps_free(blocker->starts);
    bps_free(blocker->neighbours);
    bps_free(blocker->values);
    *blocker = (Blocker){0};
}

bool bps_blocker_flush(Blocker *blocker) {
    bool unfinished = blocker->edges > blocker->starts[blocker->records];
    Block block = {.first = blocker->first,
                   .records = blocker->records + unfinished,
                   .unfinished = unfinished,
                   .starts = blocker->starts,
                   .neighbours = blocker->neighbours,
                   .values = blocker->values};
    blocker->starts[block.records] = blocker->edges;
    blocker->first += blocker->records;
    blocker->records = blocker->edges = 0;
    return block.records == 0 || blocker->visitor->visit(blocker->visitor->state, &block);
}

bool bps_blocker_add(Blocker *blocker, const uint32_t *neighbours, size_t count) {
    while (count > 0) {
        if (blocker->edges == blocker->capacity && !bps_blocker_flush(blocker)) {
            return false;
        }
        uint32_t part = (uint32_t)min64(count, blocker->capacity - blocker->edges);
        memcpy(blocker->neighbours + blocker->edges, neighbours, part * sizeof *neighbours);
        blocker->edges += part;
        neighbours += part;
        count -= part;
    }
    return true;
}

bool bps_blocker_take_valued(Context *context, Blocker *blocker, ValuedRecord *record) {
    bool ok = bps_record_settle(context, record);
    for (size_t at = 0; ok && at < record->count; at++) {
        uint32_t neighbour = (uint32_t)record->edges[at].key;
        ok = blocker->values
                 ? blocker_add_valued(blocker, neighbour, value_of(record->edges[at].value))
                 : blocker_add_one(blocker, neighbour);
    }
    record->count = 0;
    return ok && blocker_end_record(blocker);
}

bool bps_scan_by_records(Source *source, const Visitor *visitor,
                         bool (*produce)(Source *source, Blocker *blocker)) {
    Blocker blocker;
    /* Full buffers would cost a tiny graph more than its solving. */
    uint64_t most =
        source->measured ? source->shape.edges + source->shape.numbers[ONLINE] + 1 : UINT64_MAX;
    bool ok = init_with(source->context, &blocker, visitor, source->gives_values,
                        (uint32_t)min64(source->context->settings.block_edges, most)) &&
              produce(source, &blocker) && bps_blocker_flush(&blocker);
    bps_blocker_free(&blocker);
    return ok;
}

static bool end_records(Blocker *blocker, uint64_t count) {
    for (; count > 0; count--) {
        if (!blocker_end_record(blocker)) {
            return false;
        }
    }
    return true;
}

/* A full block is handed over only when another edge comes, so the latest is still held. */
static bool add_valued(Context *context, Blocker *blocker, const uint64_t edge[2], bool is_repeat,
                       uint64_t *conflicts) {
    return is_repeat ? bps_repeat_value(context, &blocker->values[blocker->edges - 1],
                                        value_of(edge[1]) + 0.0, conflicts)
                     : blocker_add_valued(blocker, (uint32_t)edge[0], value_of(edge[1]));
}

bool bps_blocker_drain(Blocker *blocker, Sorter *sorter, uint64_t records, bool numbered) {
    uint64_t ended = 0;
    uint64_t previous = UINT64_MAX;
    uint64_t conflicts = 0;
    size_t width = sorter->width;
    const uint64_t *keys;
    size_t count;
    while (bps_sorter_next(sorter, &keys, &count)) {
        if (count == 0) {
            bps_warn_of_conflicts(sorter->context, conflicts);
            return end_records(blocker, records - ended);
        }
        for (size_t at = 0; at < count; previous = keys[at], at += width) {
            if (keys[at] >> 32 != previous >> 32) {
                uint64_t due = numbered ? (keys[at] >> 32) - ended : previous != UINT64_MAX;
                if (!end_records(blocker, due)) {
                    return false;
                }
                ended += due;
            }
            bool is_repeat = keys[at] == previous;
            if (!(width == 1
                      ? is_repeat || blocker_add_one(blocker, (uint32_t)keys[at])
                      : add_valued(sorter->context, blocker, &keys[at], is_repeat, &conflicts))) {
                return false;
            }
        }
    }
    return false;
}
