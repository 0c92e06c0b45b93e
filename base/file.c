#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

const char *bps_input_label(const char *path) {
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

bool bps_open_input(const char *path, int *fd, Error *error) {
    do {
        *fd = strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                     : open(path, O_RDONLY | O_CLOEXEC);
    } while (*fd < 0 && errno == EINTR);
    if (*fd < 0) {
        return BPS_FAIL_SYSTEM(error, bps_input_label(path), "open");
    }
    struct stat status;
    if (fstat(*fd, &status) == 0 && S_ISDIR(status.st_mode)) {
        bps_discard_fd(fd);
        return BPS_FAIL(error, BPSTREAM_BAD_INPUT, "%s: is a directory; name a file",
                        bps_input_label(path));
    }
    return true;
}

/* A parent may hand over a descriptor in non-blocking mode; then wait for it here. */
static bool should_retry(int fd, short event) {
    if (errno == EAGAIN) {
        struct pollfd wanted = {.fd = fd, .events = event};
        return poll(&wanted, 1, -1) >= 0 || errno == EINTR;
    }
    return errno == EINTR;
}

bool bps_read_some(int fd, const char *label, void *bytes, size_t capacity, size_t *length,
                   Error *error) {
    ssize_t got;
    do {
        got = read(fd, bytes, capacity);
    } while (got < 0 && should_retry(fd, POLLIN));
    if (got < 0) {
        return BPS_FAIL_SYSTEM(error, label, "read");
    }
    *length = (size_t)got;
    return true;
}

bool bps_read_at(int fd, const char *label, void *bytes, size_t length, uint64_t offset,
                 Error *error) {
    for (size_t done = 0; done < length;) {
        ssize_t got = pread(fd, (char *)bytes + done, length - done, (off_t)(offset + done));
        if (got == 0) {
            return BPS_FAIL(error, BPSTREAM_BAD_INPUT,
                            "%s: ends early, at offset %" PRIu64 "; was it changed while in use?",
                            label, offset + done);
        }
        if (got < 0 && errno != EINTR) {
            return BPS_FAIL_SYSTEM(error, label, "read");
        }
        done += got > 0 ? (size_t)got : 0;
    }
    return true;
}

bool bps_write_all(int fd, const char *label, const void *bytes, size_t length, Error *error) {
    for (size_t done = 0; done < length;) {
        ssize_t put = write(fd, (const char *)bytes + done, length - done);
        if (put < 0 && !should_retry(fd, POLLOUT)) {
            return BPS_FAIL_SYSTEM(error, label, "write");
        }
        done += put > 0 ? (size_t)put : 0;
    }
    return true;
}

bool bps_write_at(int fd, const char *label, const void *bytes, size_t length, uint64_t offset,
                  Error *error) {
    if (lseek(fd, (off_t)offset, SEEK_SET) < 0) {
        return BPS_FAIL_SYSTEM(error, label, "seek");
    }
    return bps_write_all(fd, label, bytes, length, error);
}

void bps_discard_fd(int *fd) {
    if (*fd >= 0) {
        int code = errno;
        (void)close(*fd);
        errno = code;
        *fd = -1;
    }
}

/* A file without a name, which the system removes when the process ends in any way. */
static int open_nameless(const char *folder) {
    int fd = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    if (fd >= 0 || (errno != EOPNOTSUPP && errno != EISDIR && errno != EINVAL)) {
        return fd;
    }
    char path[PATH_MAX];
    bps_format(path, sizeof path, "%s/.bpstream-XXXXXX", folder);
    fd = mkostemp(path, O_CLOEXEC);
    if (fd >= 0 && unlink(path) != 0) {
        bps_discard_fd(&fd);
    }
    return fd;
}

static const char *temporary_folder(const Settings *settings) {
    if (settings->tmpdir[0]) {
        return settings->tmpdir;
    }
    const char *from_environment = secure_getenv("TMPDIR");
    if (from_environment && *from_environment) {
        return from_environment;
    }
    /* /tmp is often kept in memory, which is just what a large graph exceeds. */
    return access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
}

bool bps_open_temporary(Context *context, Temporary *temporary) {
    const char *folder = temporary_folder(&context->settings);
    bps_format(temporary->label, sizeof temporary->label, "temporary file in %.200s (--tmpdir)",
               folder);
    temporary->fd = open_nameless(folder);
    return temporary->fd >= 0 || BPS_FAIL_SYSTEM(&context->error, temporary->label, "create");
}
