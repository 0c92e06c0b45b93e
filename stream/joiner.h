/* Holds the parts so far of a record that spans blocks. */
#ifndef BPS_STREAM_JOINER_H
#define BPS_STREAM_JOINER_H

#include "stream/source.h"

/* All zeros is empty. */
typedef struct {
    Block record; /* unfinished while it waits for more */
    uint32_t starts[2];
    size_t capacity;
} Joiner;

/* `part` is a block of one record. After a finished record it begins the next. */
bool bps_join(Source *source, Joiner *joiner, const Block *part);
void bps_joiner_free(Joiner *joiner);

/* What a scan of whole records takes, beside bps_scan_bytes. */
static inline uint64_t joiner_bytes(const Shape *shape) {
    return shape->max_degree * sizeof(uint32_t);
}

#endif
