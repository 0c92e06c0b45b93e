#include "base/output.h"

#include "base/file.h"
#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define WRITEBACK_STEP (8 * MIB)

static bool fail(Output *output, const char *action) {
    return BPS_FAIL_SYSTEM(&output->context->error, output->label, action);
}

static void folder_of(const char *path, char folder[PATH_MAX]) {
    char copy[PATH_MAX];
    bps_format(copy, sizeof copy, "%s", path);
    bps_format(folder, PATH_MAX, "%s", dirname(copy));
}

static bool adopt_direct(Output *output, int fd) {
    struct stat status;
    output->fd = fd;
    if (fd < 0 || fstat(fd, &status) != 0) {
        return fail(output, "open");
    }
    output->is_pipe = S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode);
    return true;
}

/* Follows symbolic links, even to a file that is yet to be, so that the links survive. */
static bool find_target(Output *output, const char *path) {
    bps_format(output->target, PATH_MAX, "%s", path);
    for (int depth = 0; depth < 40; depth++) {
        char link[PATH_MAX];
        ssize_t length = readlink(output->target, link, sizeof link - 1);
        if (length <= 0) {
            return true;
        }
        link[length] = '\0';
        char folder[PATH_MAX] = "";
        if (link[0] != '/') {
            folder_of(output->target, folder);
        }
        bps_format(output->target, PATH_MAX, "%s/%s", folder, link);
    }
    errno = ELOOP;
    return fail(output, "create");
}

static bool stage(Output *output, const char *path, const struct stat *older) {
    if (older && access(path, W_OK) != 0) {
        return fail(output, "replace");
    }
    if (!find_target(output, path)) {
        return false;
    }
    char folder[PATH_MAX];
    folder_of(output->target, folder);
    output->staged = true;
    output->fd = bps_open_nameless(folder, &output->linkable);
    output->linkable = output->linkable && access("/proc/self/fd", X_OK) == 0;
    return output->fd >= 0 || fail(output, "create");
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
        return creatable ? stage(output, path, NULL) : fail(output, "create");
    }
    if (S_ISREG(older.st_mode) && !names_a_descriptor(path)) {
        return stage(output, path, &older);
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

void bps_output_free(Output *output) {
    if (output) {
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

static bool write_through(Output *output, const void *bytes, size_t length) {
    if (!(output->is_pipe
              ? write_to_pipe(output, bytes, length)
              : bps_write_all(output->fd, output->label, bytes, length, &output->context->error))) {
        return false;
    }
    uint64_t step = output->flushed / WRITEBACK_STEP;
    output->flushed += length;
    if (output->durable && output->flushed / WRITEBACK_STEP > step) {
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
        if (!bps_output_flush(output) || !bps_keep_going(output->context) ||
            !bps_read_at(fd, label, output->buffer, piece, done, &output->context->error)) {
            return false;
        }
        output->used = piece;
    }
    return bps_output_flush(output);
}

bool bps_output_restart(Output *output) {
    output->used = 0;
    output->flushed = 0;
    return (ftruncate(output->fd, 0) == 0 && lseek(output->fd, 0, SEEK_SET) == 0) ||
           fail(output, "write");
}

/* Some file systems report a failed write only on close, so close a copy before publishing. */
static bool settle(Output *output) {
    struct stat older;
    if (stat(output->target, &older) == 0) {
        (void)fchmod(output->fd, older.st_mode & 0777); /* not every file system has modes */
    }
    if (output->durable && fdatasync(output->fd) != 0) {
        return fail(output, "write");
    }
    int copy = fcntl(output->fd, F_DUPFD_CLOEXEC, 0);
    return (copy >= 0 && close(copy) == 0) || fail(output, "write");
}

static bool link_as(const Output *output, const char *path) {
    char descriptor[32];
    bps_format(descriptor, sizeof descriptor, "/proc/self/fd/%d", output->fd);
    return linkat(AT_FDCWD, descriptor, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
}

static bool copy_as(Output *output, const char *path) {
    int staged = output->fd;
    output->fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    bool copied =
        output->fd < 0
            ? fail(output, "create")
            : bps_output_copy(output, staged, output->label, output->flushed) && settle(output);
    bps_discard_fd(&staged);
    return copied;
}

/* No call links over an existing name, so link beside it and rename, with signals held back. */
static bool replace_target(Output *output) {
    char beside[PATH_MAX];
    folder_of(output->target, beside);
    bps_append(beside, sizeof beside, "/.bpstream-%d-%d", getpid(), output->fd);
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    bool placed = (output->linkable && link_as(output, beside)) || copy_as(output, beside);
    placed = placed && (rename(beside, output->target) == 0 || fail(output, "replace"));
    if (!placed) {
        (void)unlink(beside); /* it may never have been made */
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return placed;
}

bool bps_output_commit(Output *output) {
    if (!bps_output_flush(output)) {
        return false;
    }
    if (!output->target[0]) {
        int fd = output->fd;
        output->fd = -1;
        return close(fd) == 0 || fail(output, "write");
    }
    bool published = settle(output) && ((output->linkable && link_as(output, output->target)) ||
                                        replace_target(output));
    bps_discard_fd(&output->fd);
    return published;
}
