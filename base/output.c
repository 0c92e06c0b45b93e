#include "base/output.h"

#include "base/file.h"
#include "base/memory.h"
#include "base/publish.h"
#include "base/utf8.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#define WRITEBACK_STEP (8 * MIB)

static bool fail(Output *output, const char *action) {
    return BPS_FAIL_SYSTEM(&output->context->error, output->label, action);
}

static bool adopt_direct(Output *output, int fd) {
    struct stat status;
    output->fd = fd;
    if (fd < 0 || fstat(fd, &status) != 0) {
        return fail(output, "open");
    }
    output->is_pipe = S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode);
    output->is_terminal = S_ISCHR(status.st_mode) && isatty(fd);
    return true;
}

static bool names_a_descriptor(const char *path) {
    return strcmp(path, "/dev/stdout") == 0 || strcmp(path, "/dev/stderr") == 0 ||
           strncmp(path, "/dev/fd/", 8) == 0 || strncmp(path, "/proc/", 6) == 0;
}

static bool open_path(Output *output, const char *path) {
    bool standard = strcmp(path, "-") == 0;
    bps_format(output->label, PATH_MAX, "%s", standard ? "standard output" : path);
    if (standard) {
        return adopt_direct(output, fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0));
    }
    struct stat older;
    if (stat(path, &older) != 0) {
        bool creatable = errno == ENOENT && *path && path[strlen(path) - 1] != '/';
        return creatable ? bps_stage(output, path, false) : fail(output, "create");
    }
    if (S_ISREG(older.st_mode) && !names_a_descriptor(path)) {
        return bps_stage(output, path, true);
    }
    return adopt_direct(output, open(path, O_WRONLY | O_APPEND | O_CLOEXEC));
}

static Output *new_output(Context *context) {
    Output *output = bps_allocate(context, 1, sizeof *output);
    if (output) {
        output->context = context;
        output->fd = -1;
    }
    return output;
}

Output *bps_output_open(Context *context, const char *path) {
    Output *output = new_output(context);
    if (output && !open_path(output, path)) {
        bps_output_free(output);
        return NULL;
    }
    return output;
}

Output *bps_output_temporary(Context *context) {
    Output *output = new_output(context);
    Temporary temporary;
    if (!output || !bps_open_temporary(context, &temporary)) {
        bps_output_free(output);
        return NULL;
    }
    output->fd = temporary.fd;
    output->staged = true;
    bps_format(output->label, PATH_MAX, "%s", temporary.label);
    return output;
}

void bps_output_abandon(Output *output) {
    if (output->interim[0]) {
        int code = errno;
        (void)unlink(output->interim); /* nothing more could be done for it */
        output->interim[0] = '\0';
        errno = code;
    }
}

void bps_output_free(Output *output) {
    if (output) {
        bps_output_abandon(output);
        bps_discard_fd(&output->fd);
        bps_free(output);
    }
}

/* A closed pipe must be an error for the caller, not a signal that ends the process. */
static bool write_to_pipe(Output *output, const void *bytes, size_t length) {
    Error *error = &output->context->error;
    sigset_t pipe_signal;
    sigset_t before;
    sigemptyset(&pipe_signal);
    sigaddset(&pipe_signal, SIGPIPE);
    pthread_sigmask(SIG_BLOCK, &pipe_signal, &before);
    bool written = bps_write_all(output->fd, output->label, bytes, length, error);
    if (!written && error->status == BPSTREAM_CLOSED_PIPE) {
        sigtimedwait(&pipe_signal, NULL, &(struct timespec){0});
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return written;
}

/* A name must not be able to steer the terminal. Lines, and so characters, arrive whole. */
static bool write_to_terminal(Output *output, const char *text, size_t length) {
    char shown[1024];
    char *at = shown;
    for (const char *end = text + length; text < end;) {
        if (*text == '\n' || *text == '\t') {
            *at++ = *text++;
        } else {
            at = bps_put_shown(at, &text, (size_t)(end - text));
        }
        if (text == end || at + SHOWN_BYTES > shown + sizeof shown) {
            if (!bps_write_all(output->fd, output->label, shown, (size_t)(at - shown),
                               &output->context->error)) {
                return false;
            }
            at = shown;
        }
    }
    return true;
}

static bool write_through(Output *output, const void *bytes, size_t length) {
    uint64_t step = output->flushed / WRITEBACK_STEP;
    output->flushed += length;
    if (!(output->is_terminal ? write_to_terminal(output, bytes, length)
          : output->is_pipe
              ? write_to_pipe(output, bytes, length)
              : bps_write_all(output->fd, output->label, bytes, length, &output->context->error))) {
        return false;
    }
    if (output->target[0] && output->flushed / WRITEBACK_STEP > step) {
        /* Only a head start for the fdatasync at the end, which reports any failure. */
        (void)sync_file_range(output->fd, (off_t)(step * WRITEBACK_STEP), WRITEBACK_STEP,
                              SYNC_FILE_RANGE_WRITE);
    }
    return true;
}

bool bps_output_flush(Output *output) {
    size_t length = output->used;
    output->used = 0;
    return length == 0 || write_through(output, output->buffer, length);
}

bool bps_output_write(Output *output, const void *bytes, size_t length) {
    if (length >= OUTPUT_BUFFER_BYTES / 4) {
        return bps_output_flush(output) && write_through(output, bytes, length);
    }
    char *at = output_reserve(output, length);
    if (at) {
        output_advance(output, mempcpy(at, bytes, length));
    }
    return at != NULL;
}

bool bps_output_copy(Output *output, int fd, const char *label, uint64_t length) {
    for (uint64_t done = 0; done < length; done += OUTPUT_BUFFER_BYTES) {
        size_t piece = min64(length - done, OUTPUT_BUFFER_BYTES);
        if (!bps_output_flush(output) ||
            !(output->is_publishing || bps_keep_going(output->context)) ||
            !bps_read_at(fd, label, output->buffer, piece, done, &output->context->error)) {
            return false;
        }
        output->used = piece;
    }
    return bps_output_flush(output);
}

static bool cut_to(Output *output, uint64_t length) {
    output->used = 0;
    output->flushed = length;
    return ftruncate(output->fd, (off_t)length) == 0 &&
           lseek(output->fd, (off_t)length, SEEK_SET) >= 0;
}

bool bps_output_restart(Output *output) {
    return cut_to(output, 0) || fail(output, "write");
}

static bool refuse(Output *output) {
    return BPS_BAD_USAGE(output->context, "%s: %s; open it again", output->label,
                         output->is_spoiled ? "a write to it failed, so it is incomplete"
                                            : "is closed");
}

bool bps_output_begin(Output *output) {
    output->mark = output->flushed;
    return output->fd >= 0 || refuse(output);
}

bool bps_output_end(Output *output, bool ok) {
    ok = ok && bps_output_flush(output);
    output->is_spoiled = !ok && (output->fd >= 0 || output->is_spoiled);
    output->used = 0;
    if (!ok && (output->staged ? !cut_to(output, output->mark) : output->flushed > output->mark)) {
        bps_discard_fd(&output->fd);
    }
    return ok;
}

bool bps_output_commit(Output *output) {
    if (output->is_spoiled || output->fd < 0) {
        return refuse(output);
    }
    bool ok = bps_output_flush(output) && (!output->target[0] || bps_publish(output));
    int fd = output->fd;
    output->fd = -1;
    if (!ok || output->target[0]) {
        bps_discard_fd(&fd);
        return ok;
    }
    return close(fd) == 0 || fail(output, "write");
}
