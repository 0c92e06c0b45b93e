/* Edges that wait for their tickets. Finding a name in a large table takes three cache misses in a
 * row, and only those of different names can overlap. */
#ifndef BPS_FORMATS_BUILD_EDGE_BATCH_H
#define BPS_FORMATS_BUILD_EDGE_BATCH_H

#include "stream/names/name.h"

enum { BATCH_EDGES = 64, BATCH_TEXT_BYTES = 4 * BPSTREAM_MAX_NAME };

typedef struct {
    size_t count;
    size_t text_used;
    Name names[2][BATCH_EDGES]; /* by side */
    char text[BATCH_TEXT_BYTES];
} EdgeBatch;

/* Returns whether there is room for another edge. */
static inline bool batch_add(EdgeBatch *batch, const Name ends[2]) {
    for (int side = 0; side < 2; side++) {
        Name *name = &batch->names[side][batch->count];
        *name = ends[side];
        if (name->text) {
            name->text = memcpy(batch->text + batch->text_used, name->text, name->value);
            batch->text_used += name->value;
        }
    }
    return ++batch->count < BATCH_EDGES &&
           batch->text_used <= BATCH_TEXT_BYTES - 2 * BPSTREAM_MAX_NAME;
}

#endif
