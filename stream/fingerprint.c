#include "base/random.h"
#include "stream/source.h"

/* A sum over the edges, so that it does not depend on where the blocks end. */
static bool add_edges(void *state, const Block *block) {
    uint64_t sum = 0;
    for (uint32_t record = 0; record < block->records; record++) {
        uint64_t key = random_at(0, block->first + record);
        for (uint32_t at = block->starts[record]; at < block->starts[record + 1]; at++) {
            sum += random_at(random_at(key, block->neighbours[at]),
                             block->values ? bits_of(block->values[at]) : 0);
        }
    }
    *(uint64_t *)state += sum;
    return true;
}

bool bps_fingerprint(Source *source, uint64_t *fingerprint) {
    source = whole_of(source);
    uint64_t found = 0;
    if (!source->fingerprint &&
        !(source->type->fingerprint
              ? source->type->fingerprint(source, &found)
              : bps_scan(source, &(Visitor){"fingerprinting", add_edges, &found, NULL}))) {
        return false;
    }
    *fingerprint = source->fingerprint = source->fingerprint ? source->fingerprint : found;
    return true;
}
