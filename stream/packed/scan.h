/* Reads a packed file's edges: all, or the blocks that begin in a range of its bytes. */
#ifndef BPS_STREAM_PACKED_SCAN_H
#define BPS_STREAM_PACKED_SCAN_H

#include "stream/packed/reader.h"

/* Consecutive blocks, as far as it takes to see that others fit before and after them. All zeros is
 * no block. */
typedef struct {
    Extent first;
    Extent last;
    uint64_t previous; /* the checksums of the chunk before them, and of the last */
    uint64_t checksum;
    uint64_t first_record;
    uint64_t next_record;
    uint64_t edges;
    uint32_t first_neighbour; /* NO_VERTEX if their first record begins with none */
    uint32_t last_neighbour;
    bool unfinished;
} BlockSpan;

typedef struct PackedScan PackedScan;

bool bps_packed_scan(Source *source, const Visitor *visitor);

/* The buffers for any number of ranges. NULL on failure. */
PackedScan *bps_packed_scan_open(Source *source);
/* The same for bps_fetch_block, beside a scan that is running. */
PackedScan *bps_packed_spare_open(Source *source);
void bps_packed_scan_close(PackedScan *scan);

/* What comes before the first block. */
BlockSpan bps_packed_start(const Source *source);
uint64_t bps_packed_edges_end(const Source *source);
/* Adds the blocks that begin before `end` to the span. An empty one begins with the first block
 * from `from` on. */
bool bps_read_range(PackedScan *scan, const Visitor *visitor, uint64_t from, uint64_t end,
                    BlockSpan *span);
/* For blocks that another rank has read. */
bool bps_join_spans(PackedScan *scan, BlockSpan *span, const BlockSpan *next);
/* Requires the span to be all of the edges. The first time, it checks the names too. */
bool bps_packed_finish(PackedScan *scan, const BlockSpan *span);

/* The block at `place`, which then moves to the next. It lasts until the scan's next use. */
bool bps_fetch_block(PackedScan *scan, uint64_t *place, Block *block);

#endif
