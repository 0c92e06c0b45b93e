/* Buffered output to a file that appears whole or not at all, or to a pipe or device. */
#ifndef BPS_BASE_OUTPUT_H
#define BPS_BASE_OUTPUT_H

#include "base/context.h"

#define OUTPUT_BUFFER_BYTES (128 * KIB)

typedef struct bpstream_output {
    Context *context;
    int fd;
    bool staged;   /* a nameless file, which can be read back and restarted */
    bool linkable; /* else publishing has to copy it */
    bool durable;  /* reaches the disk before it gets its name */
    bool is_pipe;
    uint64_t flushed;
    size_t used;
    char label[PATH_MAX];
    char target[PATH_MAX]; /* empty unless there is a name to give */
    char buffer[OUTPUT_BUFFER_BYTES];
} Output;

Output *bps_output_open(Context *context, const char *path);
Output *bps_output_temporary(Context *context);
bool bps_output_commit(Output *output);
void bps_output_free(Output *output);

bool bps_output_write(Output *output, const void *bytes, size_t length);
bool bps_output_flush(Output *output);
/* Appends the first `length` bytes of another file. */
bool bps_output_copy(Output *output, int fd, const char *label, uint64_t length);
/* Empties a staged file. */
bool bps_output_restart(Output *output);

/* Where to put up to `length` bytes, or NULL; follow with output_advance. */
static inline char *output_reserve(Output *output, size_t length) {
    if (output->used + length > OUTPUT_BUFFER_BYTES && !bps_output_flush(output)) {
        return NULL;
    }
    return output->buffer + output->used;
}

static inline void output_advance(Output *output, const char *end) {
    output->used = (size_t)(end - output->buffer);
}

#endif
