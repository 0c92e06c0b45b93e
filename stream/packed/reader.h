/* A packed file as a source. */
#ifndef BPS_STREAM_PACKED_READER_H
#define BPS_STREAM_PACKED_READER_H

#include "stream/packed/chunk_reader.h"

typedef enum { NOT_PACKED, PACKED_FRAMED, PACKED_PLAIN } PackedLayout;

enum { PACKED_PROBE_BYTES = STORED_HEADER_BYTES + 4 };

/* From a file's first bytes. A stream that was recompressed is neither layout until decompressed.
 */
PackedLayout bps_packed_layout(const uint8_t *bytes, size_t length);

/* Reads only the two ends of the file. The source gets its own copy of the descriptor. */
Source *bps_packed_open(Context *context, int fd, const char *label);

bool bps_is_packed(const Source *source);

/* ---- Shared with scan.c and name_reader.c ---- */

typedef struct {
    Source source;
    PackedFile file;
    Ending ending;
    Extent start;
    uint64_t start_checksum;
    bool is_weighted;   /* by the start chunk */
    bool checked_whole; /* a scan has checked every byte of the file */
} PackedSource;

/* Requires a walk that has just passed `extent` to stand where the end chunk says `section` begins.
 */
bool bps_packed_arrive(const PackedSource *packed, const Extent *extent, uint64_t previous,
                       size_t section, Error *error);
uint64_t bps_packed_offset(const PackedSource *packed, size_t section);
bool bps_packed_check_names(PackedSource *packed, int side);

#endif
