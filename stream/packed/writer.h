/* Writes a packed stream front to back, so a pipe will do: blocks, then names, then the totals. */
#ifndef BPS_STREAM_PACKED_WRITER_H
#define BPS_STREAM_PACKED_WRITER_H

#include "base/output.h"
#include "stream/source.h"

typedef struct PackedWriter PackedWriter;

PackedWriter *bps_writer_new(Output *output, bool is_weighted);
void bps_writer_free(PackedWriter *writer);

/* A Visitor's function; `state` is the writer. */
bool bps_writer_block(void *state, const Block *block);
uint64_t bps_writer_edges(const PackedWriter *writer);
/* A side's next name. Online names come first; a side without any is named by its numbers. */
bool bps_writer_name(PackedWriter *writer, int side, Name name);
/* Takes from `shape` what blocks do not show: the offline counts, the vertices and `by_name`. */
bool bps_writer_finish(PackedWriter *writer, const Shape *shape);

/* All of the above for a source, in one read. */
bool bps_write_packed(Source *source, Output *output);

#endif
