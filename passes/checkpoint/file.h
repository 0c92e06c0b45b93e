/* The container of a checkpoint: frames chained by checksums. No byte is handed on before its frame
 * is checked. docs/checkpoint-format.md specifies the bytes. */
#ifndef BPS_PASSES_CHECKPOINT_FILE_H
#define BPS_PASSES_CHECKPOINT_FILE_H

#include "base/output.h"
#include "base/serialise.h"

enum { FRAME_BYTES = 1 << 16 };

typedef struct {
    Serialiser serialiser;
    Output *output; /* for writing */
    int fd;         /* for reading, with the next two */
    uint64_t offset;
    uint64_t file_bytes;
    size_t used; /* of the payload */
    struct {
        uint64_t previous; /* the checksum before, which is summed but not stored again */
        uint64_t length;
        uint8_t payload[FRAME_BYTES + sizeof(uint64_t)]; /* and then the checksum */
    } frame;
} CheckpointFile;

/* Both return NULL on failure. The output, and the descriptor, stay the caller's. */
CheckpointFile *bps_begin_writing(Output *output);
CheckpointFile *bps_begin_reading(Context *context, int fd, const char *label, uint64_t bytes);
/* Writes the end, or requires it. Frees the file, on failure too. */
bool bps_end_checkpoint(CheckpointFile *file);

#endif
