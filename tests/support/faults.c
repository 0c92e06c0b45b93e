#include "tests/support/faults.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <sys/mman.h>
#include <sys/types.h>
#include <zstd.h>

static _Atomic Fault armed;
static atomic_long countdown;
static atomic_long blocks;
static atomic_long mapped_bytes;
static atomic_long written;
static atomic_long syncs;

void arm_fault(Fault fault, long call) {
    countdown = call;
    armed = fault;
}

bool fault_struck(void) {
    armed = NO_FAULT;
    return countdown < 0;
}

long resources_held(void) {
    long held = blocks + mapped_bytes;
    for (int fd = 0; fd < 256; fd++) {
        held += fcntl(fd, F_GETFD) >= 0;
    }
    return held;
}

long bytes_written(void) {
    return written;
}

long syncs_made(void) {
    return syncs;
}

static bool strikes(Fault fault, int code) {
    bool now = armed == fault && (countdown-- == 0 || fault == NO_NAMELESS_LINK ||
                                  (fault == STUTTER && countdown % 3 == 0));
    errno = now ? code : errno;
    return now;
}

static size_t shortened(size_t length) {
    return armed == STUTTER && length > 1
               ? 1 + (size_t)-countdown * 7919 % (length < 300 ? length : 300)
               : length;
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,performance-no-int-to-ptr)
#define WRAP(type, name, ...)                                                                      \
    type __real_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__)

WRAP(void *, calloc, size_t count, size_t size) {
    void *memory = strikes(FAIL_ALLOCATION, ENOMEM) ? NULL : __real_calloc(count, size);
    blocks += memory != NULL;
    return memory;
}

WRAP(void, free, void *memory) {
    blocks -= memory != NULL;
    __real_free(memory);
}

WRAP(void *, mmap64, void *address, size_t length, int protection, int flags, int fd,
     off_t offset) {
    void *memory = strikes(FAIL_ALLOCATION, ENOMEM)
                       ? MAP_FAILED
                       : __real_mmap64(address, length, protection, flags, fd, offset);
    mapped_bytes += memory == MAP_FAILED ? 0 : (long)length;
    return memory;
}

WRAP(void *, mremap, void *address, size_t before, size_t after, int flags, void *place) {
    void *memory = strikes(FAIL_ALLOCATION, ENOMEM)
                       ? MAP_FAILED
                       : __real_mremap(address, before, after, flags, place);
    mapped_bytes += memory == MAP_FAILED ? 0 : (long)((place ? 0 : after) - before);
    return memory;
}

WRAP(int, munmap, void *address, size_t length) {
    mapped_bytes -= (long)length;
    return __real_munmap(address, length);
}

WRAP(ZSTD_DCtx *, ZSTD_createDCtx, void) {
    return strikes(FAIL_ALLOCATION, ENOMEM) ? NULL : __real_ZSTD_createDCtx();
}

WRAP(ZSTD_CCtx *, ZSTD_createCCtx, void) {
    return strikes(FAIL_ALLOCATION, ENOMEM) ? NULL : __real_ZSTD_createCCtx();
}

WRAP(int, pthread_create, pthread_t *thread, const pthread_attr_t *attributes,
     void *(*start)(void *), void *argument) {
    return strikes(FAIL_THREAD, EAGAIN)
               ? EAGAIN
               : __real_pthread_create(thread, attributes, start, argument);
}

WRAP(ssize_t, read, int fd, void *bytes, size_t length) {
    return strikes(FAIL_READ, EIO) || strikes(STUTTER, EINTR)
               ? -1
               : __real_read(fd, bytes, shortened(length));
}

WRAP(ssize_t, pread64, int fd, void *bytes, size_t length, off_t offset) {
    return strikes(FAIL_READ, EIO) || strikes(STUTTER, EINTR)
               ? -1
               : __real_pread64(fd, bytes, shortened(length), offset);
}

WRAP(ssize_t, write, int fd, const void *bytes, size_t length) {
    written += (long)length;
    return strikes(FAIL_WRITE, ENOSPC) || strikes(STUTTER, EINTR)
               ? -1
               : __real_write(fd, bytes, shortened(length));
}

WRAP(int, fdatasync, int fd) {
    (void)fd;
    syncs++;
    return strikes(FAIL_WRITE, ENOSPC) ? -1 : 0;
}

/* As on NFS, which reports a full disk late. The descriptor is closed all the same. */
WRAP(int, close, int fd) {
    int closed = __real_close(fd);
    return strikes(FAIL_WRITE, ENOSPC) ? -1 : closed;
}

WRAP(int, linkat, int from_folder, const char *from, int to_folder, const char *to, int flags) {
    return strikes(NO_NAMELESS_LINK, EPERM)
               ? -1
               : __real_linkat(from_folder, from, to_folder, to, flags);
}

WRAP(int, fsync, int fd) {
    (void)fd;
    return 0;
}

WRAP(int, open64, const char *path, int flags, mode_t mode) {
    return (flags & O_TMPFILE) == O_TMPFILE && strikes(NO_NAMELESS_FILE, EOPNOTSUPP)
               ? -1
               : __real_open64(path, flags, mode);
}

WRAP(int, rename, const char *from, const char *to) {
    return strikes(BUSY_TARGET, EBUSY) ? -1 : __real_rename(from, to);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp,performance-no-int-to-ptr)
