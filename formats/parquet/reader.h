/* Parquet files as one frame. The first has the columns, which the others must have by name. */
#ifndef BPS_FORMATS_PARQUET_READER_H
#define BPS_FORMATS_PARQUET_READER_H

#include "formats/arrow/frame.h"
#include "formats/wrappers/folder.h"

/* Replaces `*bytes` by a frame over them. The caller frees that, on failure too. */
bool bps_wrap_parquet(ByteStream **bytes);
/* The same for files, which it takes over. Partitions count from `root` bytes into their paths. */
bool bps_open_parquet(Context *context, PathList *files, size_t root, const char *label,
                      ByteStream **bytes);

#endif
