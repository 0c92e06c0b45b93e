#include "formats/wrappers/folder.h"

#include "base/memory.h"
#include "formats/wrappers/members.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

/* Hive's partitions are a few folders deep; more is a loop of links. */
enum { MAX_DEPTH = 16 };

static bool add_path(Context *context, PathList *list, const char *folder, const char *name) {
    size_t length = strlen(folder) + strlen(name) + 2;
    char *path = BPS_RESERVE(context, list->paths, list->capacity, list->count + 1)
                     ? bps_allocate(context, length, 1)
                     : NULL;
    if (path) {
        bool needs_slash = *name && folder[strlen(folder) - 1] != '/';
        bps_format(path, length, "%s%s%s", folder, needs_slash ? "/" : "", name);
        list->paths[list->count++] = path;
    }
    return path != NULL;
}

void bps_paths_free(PathList *list) {
    for (size_t index = 0; index < list->count; index++) {
        bps_free(list->paths[index]);
    }
    bps_free(list->paths);
    *list = (PathList){0};
}

static int compare_paths(const void *left, const void *right) {
    return strcmp(*(char *const *)left, *(char *const *)right);
}

static bool list_folder(Context *context, const char *path, PathList *entries) {
    DIR *folder = opendir(path);
    if (!folder) {
        return BPS_FAIL_SYSTEM(&context->error, path, "open");
    }
    bool ok = true;
    for (const struct dirent *entry; ok && (errno = 0, entry = readdir(folder)) != NULL;) {
        ok = strchr("._", entry->d_name[0]) || add_path(context, entries, path, entry->d_name);
    }
    ok = ok && (errno == 0 || BPS_FAIL_SYSTEM(&context->error, path, "read"));
    (void)closedir(folder); /* it was only read */
    if (entries->count > 0) {
        qsort(entries->paths, entries->count, sizeof *entries->paths, compare_paths);
    }
    return ok;
}

static bool is_folder(const char *path) {
    struct stat status;
    return strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

// NOLINTNEXTLINE(misc-no-recursion): at most MAX_DEPTH deep
static bool add_folder(Context *context, PathList *list, const char *path, unsigned depth) {
    PathList entries = {0};
    bool ok = depth < MAX_DEPTH
                  ? list_folder(context, path, &entries)
                  : BPS_BAD_INPUT(context, "%s: is too many folders deep; name the files", path);
    for (size_t index = 0; ok && index < entries.count; index++) {
        const char *entry = entries.paths[index];
        MemberKind kind = bps_member_kind(bps_base_name(entry));
        if (is_folder(entry)) {
            if (strchr(bps_base_name(entry), '=') && !*list->partition) {
                bps_format(list->partition, sizeof list->partition, "%s", entry);
            }
            ok = add_folder(context, list, entry, depth + 1);
        } else if (kind == MEMBER_DOUBTFUL && !bps_has_data_extension(entry)) {
            bps_warn_of_input(
                context, "%s: warning: was passed over; if it has edges, name the files", entry);
        } else if (kind != MEMBER_OTHER) {
            ok = add_path(context, list, entry, "");
        }
    }
    bps_paths_free(&entries);
    return ok;
}

bool bps_add_files(Context *context, PathList *list, const char *path) {
    size_t before = list->count;
    if (!is_folder(path)) {
        return add_path(context, list, path, "");
    }
    return add_folder(context, list, path, 0) &&
           (list->count > before ||
            BPS_BAD_INPUT(context, "%s: is a directory without a data file; name a graph", path));
}
