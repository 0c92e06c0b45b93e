/* The steps from a path to a text that the readers of graphs, points and tables share. */
#ifndef BPS_FORMATS_OPENING_H
#define BPS_FORMATS_OPENING_H

#include "formats/text/text.h"
#include "formats/wrappers/folder.h"

/* Lists the files behind the paths. If those are several Parquet files, or a folder of them, or if
 * the one path names an Arrow stream, `frame` becomes that table. Free both on failure too. */
bool bps_find_files(Context *context, const char *const *paths, size_t count, PathList *files,
                    ByteStream **frame);
/* One such table, or else one file, which `file` becomes too. Free `bytes` on failure too. */
bool bps_open_bytes(Context *context, const char *path, ByteStream **bytes, FileStream **file);
/* Over unwrapped bytes. If they are Parquet or a frame, the text has that frame. */
bool bps_begin_text(ByteStream **bytes, const char *encoding, Text *text);
/* All of that, through any wrappers. */
bool bps_open_text(Context *context, const char *path, ByteStream **bytes, Text *text);

#endif
