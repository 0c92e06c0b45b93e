#include "stream/joiner.h"

#include "base/memory.h"

bool bps_join(Source *source, Joiner *joiner, const Block *part) {
    Block *record = &joiner->record;
    size_t held = record->unfinished ? joiner->starts[1] : 0;
    size_t length = part->starts[1] - part->starts[0];
    uint64_t most = source->measured ? source->shape.max_degree : MAX_VERTICES;
    if (held + length > most) {
        return bps_graph_changed(source->context);
    }
    if (held + length > joiner->capacity || !record->neighbours) {
        /* Doubling could pass the largest degree, which is all that estimates allow for. */
        joiner->capacity = max64(held + length, min64(2 * joiner->capacity, most));
        if (!bps_resize(source->context, &record->neighbours, joiner->capacity, sizeof(uint32_t)) ||
            (part->values &&
             !bps_resize(source->context, &record->values, joiner->capacity, sizeof(double)))) {
            return false;
        }
    }
    memcpy(record->neighbours + held, part->neighbours + part->starts[0],
           length * sizeof(uint32_t));
    if (part->values) {
        memcpy(record->values + held, part->values + part->starts[0], length * sizeof(double));
    }
    joiner->starts[1] = (uint32_t)(held + length);
    *record = (Block){part->first,
                      1,
                      part->unfinished,
                      joiner->starts,
                      record->neighbours,
                      record->values,
                      .place = record->unfinished ? record->place : part->place};
    return true;
}

void bps_joiner_free(Joiner *joiner) {
    bps_free(joiner->record.neighbours);
    bps_free(joiner->record.values);
}
