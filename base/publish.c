#include "base/publish.h"

#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <signal.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

enum { MAX_LINKS = 40, MAX_LEFTOVERS = 10000, ACCESS_LIST_BYTES = 8192 };

static bool fail(Output *output, const char *action) {
    return BPS_FAIL_SYSTEM(&output->context->error, output->label, action);
}

static void folder_of(const char *path, char folder[PATH_MAX]) {
    char copy[PATH_MAX];
    bps_format(copy, sizeof copy, "%s", path);
    bps_format(folder, PATH_MAX, "%s", dirname(copy));
}

/* Follows symbolic links, even to a file that is yet to be, so that the links survive. */
static bool find_target(Output *output, const char *path) {
    bps_format(output->target, PATH_MAX, "%s", path);
    for (int depth = 0; depth < MAX_LINKS; depth++) {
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

static bool link_as(Output *output, const char *path) {
    char descriptor[32];
    bps_format(descriptor, sizeof descriptor, "/proc/self/fd/%d", output->fd);
    return linkat(AT_FDCWD, descriptor, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
}

static bool create_as(Output *output, const char *path) {
    output->fd = open(path, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    return output->fd >= 0;
}

/* Gives the file a hidden name beside its target, past any that a killed process left. */
static bool take_interim_name(Output *output, bool (*make)(Output *output, const char *path)) {
    errno = EEXIST;
    for (int attempt = 0; errno == EEXIST && attempt < MAX_LEFTOVERS; attempt++) {
        char path[PATH_MAX];
        folder_of(output->target, path);
        bps_append(path, sizeof path, "/.bpstream-%d-%d", getpid(), attempt);
        if (make(output, path)) {
            memcpy(output->interim, path, sizeof path);
            return true;
        }
    }
    return false;
}

bool bps_stage(Output *output, const char *path, bool replaces) {
    if (replaces && access(path, W_OK) != 0) {
        return fail(output, "replace");
    }
    if (!find_target(output, path)) {
        return false;
    }
    char folder[PATH_MAX];
    folder_of(output->target, folder);
    output->staged = true;
    output->fd = access("/proc/self/fd", X_OK) == 0
                     ? open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0666)
                     : -1;
    if (output->fd >= 0 || take_interim_name(output, create_as)) {
        return true;
    }
    /* A container may get just the one file, in a folder that it cannot write. */
    Temporary temporary;
    if (!replaces || (errno != EROFS && errno != EACCES)) {
        return fail(output, "create");
    }
    output->is_elsewhere = bps_open_temporary(output->context, &temporary);
    output->fd = temporary.fd;
    return output->is_elsewhere;
}

/* Under an access control list, a mode's bits for the group are only a mask. Returns whether the
 * new file's mode now means what the older one's does. */
static bool inherit_access_list(const Output *output, bool keeps_group) {
    static const char NAME[] = "system.posix_acl_access";
    char list[ACCESS_LIST_BYTES];
    ssize_t length = getxattr(output->target, NAME, list, sizeof list);
    if (length >= 0) {
        return keeps_group && fsetxattr(output->fd, NAME, list, (size_t)length, 0) == 0;
    }
    /* The folder may have given the new file a list that the older one lacks. */
    return errno == ENOTSUP ||
           (errno == ENODATA && (fremovexattr(output->fd, NAME) == 0 || errno == ENODATA));
}

/* Not every file system has owners and modes, and only root may give a file away. */
static void inherit(const Output *output) {
    struct stat older;
    if (stat(output->target, &older) != 0) {
        return;
    }
    bool keeps_group = fchown(output->fd, older.st_uid, older.st_gid) == 0 ||
                       fchown(output->fd, (uid_t)-1, older.st_gid) == 0;
    /* Another group must not get what only the old one had. */
    mode_t kept = keeps_group ? 0777 : 0707 | (older.st_mode & 07) << 3;
    (void)fchmod(output->fd,
                 older.st_mode & (inherit_access_list(output, keeps_group) ? kept : 0700));
}

/* Some file systems report a failed write only on close, so close a copy. */
static bool settle(Output *output) {
    int copy =
        fdatasync(output->fd) == 0 || errno == EINVAL ? fcntl(output->fd, F_DUPFD_CLOEXEC, 0) : -1;
    return (copy >= 0 && close(copy) == 0) || fail(output, "write");
}

/* The file is whole under either name by now, so a failure here loses nothing. */
static void settle_name(const Output *output) {
    char folder[PATH_MAX];
    folder_of(output->target, folder);
    int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd >= 0) {
        (void)fsync(fd);
    }
    bps_discard_fd(&fd);
}

/* Copies the staged bytes to the file that `output->fd` has become. */
static bool copy_from(Output *output, int staged) {
    uint64_t length = output->flushed;
    output->flushed = 0;
    bool ok = bps_output_copy(output, staged, output->label, length) &&
              (ftruncate(output->fd, (off_t)length) == 0 || fail(output, "write")) &&
              settle(output);
    bps_discard_fd(&staged);
    return ok;
}

/* A mount point cannot be renamed over. Claiming the space first keeps a full disk from spoiling
 * it. */
static bool overwrite_target(Output *output) {
    int target = open(output->target, O_WRONLY | O_CLOEXEC);
    if (target < 0 || (output->flushed > 0 &&
                       fallocate(target, FALLOC_FL_KEEP_SIZE, 0, (off_t)output->flushed) != 0 &&
                       (errno == ENOSPC || errno == EDQUOT))) {
        bps_discard_fd(&target);
        return fail(output, "replace");
    }
    int staged = output->fd;
    output->fd = target;
    return copy_from(output, staged);
}

static bool copy_beside(Output *output) {
    int staged = output->fd;
    if (!take_interim_name(output, create_as)) {
        output->fd = staged;
        return fail(output, "create");
    }
    inherit(output);
    return copy_from(output, staged);
}

/* No call links over an existing name, so link beside it and rename. */
static bool replace_target(Output *output) {
    if (!output->interim[0] && !take_interim_name(output, link_as) && !copy_beside(output)) {
        return false;
    }
    if (rename(output->interim, output->target) == 0) {
        output->interim[0] = '\0';
        return true;
    }
    return errno == EBUSY || errno == EPERM ? overwrite_target(output) : fail(output, "replace");
}

bool bps_publish(Output *output) {
    if (!output->is_elsewhere) {
        inherit(output);
        if (!settle(output)) {
            return false;
        }
    }
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    output->is_publishing = true;
    bool placed = output->is_elsewhere ? overwrite_target(output)
                                       : (!output->interim[0] && link_as(output, output->target)) ||
                                             replace_target(output);
    bps_output_abandon(output);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (placed) {
        settle_name(output);
    }
    return placed;
}
