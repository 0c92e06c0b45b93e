/* The graph in a tar or zip archive: one member, or the parts that Spark or Hive wrote. */
#ifndef BPS_FORMATS_WRAPPERS_ARCHIVE_H
#define BPS_FORMATS_WRAPPERS_ARCHIVE_H

#include "formats/wrappers/bytes.h"

/* Replaces `*stream` by its first such member, as the other wrappers do. */
bool bps_wrap_archive(ByteStream **stream);

/* The outermost archive that `stream` reads from, or NULL. */
ByteStream *bps_archive_in(ByteStream *stream);
/* The path of the member being read. */
const char *bps_archive_member(const ByteStream *stream);
bool bps_archive_has_parts(const ByteStream *stream);
/* Once a member has been read to its end: whether the stream now gives another part. */
bool bps_archive_next_part(ByteStream *stream);
/* After an archive was refused for want of a graph: its only member that may yet be one, or NULL.
 */
const char *bps_archive_last_resort(const ByteStream *stream);

#endif
