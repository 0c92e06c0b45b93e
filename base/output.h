/* Buffered output to a file that appears whole or not at all, or to a pipe or device. */
#ifndef BPS_BASE_OUTPUT_H
#define BPS_BASE_OUTPUT_H

#include "base/context.h"

#define OUTPUT_BUFFER_BYTES (128 * KIB)

typedef struct bpstream_output {
    Context *context;
    int fd;
    bool staged;       /* an unseen file, which can be read back and restarted */
    bool is_elsewhere; /* than its target's folder, so that publishing has to copy it */
    bool is_publishing;
    bool is_pipe;
    bool is_terminal;
    bool is_parquet;
    bool is_spoiled; /* by a write that failed */
    uint64_t flushed;
    uint64_t mark; /* where the present write began */
    size_t used;
    char label[PATH_MAX];
    char target[PATH_MAX];  /* empty unless there is a name to give */
    char interim[PATH_MAX]; /* its name meanwhile, where a file cannot go without */
    char buffer[OUTPUT_BUFFER_BYTES];
} Output;

Output *bps_output_open(Context *context, const char *path);
Output *bps_output_temporary(Context *context);
bool bps_output_commit(Output *output);
void bps_output_free(Output *output);
/* Removes any interim name. Safe in a signal handler. */
void bps_output_abandon(Output *output);

/* Around each write that the API offers. One that fails is taken back, and bars the commit until
 * another succeeds; if it cannot be taken back, for good. bps_output_end returns `ok`. */
bool bps_output_begin(Output *output);
bool bps_output_end(Output *output, bool ok);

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
