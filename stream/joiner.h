/* Joins the records that span blocks, for visitors that need each record whole. */
#ifndef BPS_STREAM_JOINER_H
#define BPS_STREAM_JOINER_H

#include "stream/source.h"

/* Like bps_scan, but no block is unfinished, and starts[0] need not be 0. Holds one record at the
 * most. Notes must be an array of NOTE_BYTES for each record. */
bool bps_scan_whole_records(Source *source, const Visitor *visitor);

/* What that takes, beside bps_scan_bytes. */
static inline uint64_t joiner_bytes(const Shape *shape) {
    return shape->max_degree * sizeof(uint32_t);
}

#endif
