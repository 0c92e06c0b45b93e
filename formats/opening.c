#include "formats/opening.h"

#include "base/file.h"
#include "formats/arrow/imports.h"
#include "formats/parquet/reader.h"

#include <sys/stat.h>
#include <unistd.h>

/* A pipe would lose what is peeked at. */
static bool is_parquet_file(Context *context, const char *path, bool *is_parquet) {
    struct stat status;
    *is_parquet = false;
    if (strcmp(path, "-") == 0 || stat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        return true;
    }
    ByteStream *bytes = (ByteStream *)bps_file_stream(context, path);
    bool ok = bytes && bps_bytes_peek(bytes);
    *is_parquet = ok && bps_is_parquet(bytes);
    bps_bytes_free(bytes);
    return ok;
}

/* The length of the folder that all paths are in, or are. */
static size_t common_folder(const char *const *paths, size_t count) {
    size_t length = strlen(paths[0]);
    for (size_t at = 1; at < count; at++) {
        while (length > 0 &&
               (strncmp(paths[0], paths[at], length) != 0 || paths[0][length - 1] != '/')) {
            length--;
        }
    }
    return length;
}

/* Delta Lake keeps the files of rows that were deleted or changed, and only its log tells which. */
static void warn_of_folder(Context *context, const char *path) {
    char log[PATH_MAX];
    bps_format(log, sizeof log, "%s/_delta_log", path);
    if (access(log, F_OK) == 0) {
        bps_warn_of_input(
            context,
            "%s: warning: is a Delta table, whose log is not read, so rows that were deleted "
            "or changed may count too; write it out as plain Parquet",
            path);
    }
}

bool bps_find_files(Context *context, const char *const *paths, size_t count, PathList *files,
                    ByteStream **frame) {
    *frame = NULL;
    bool ok = count > 1 || bps_open_import(context, paths[0], frame);
    for (size_t at = 0; ok && !*frame && at < count; at++) {
        ok = bps_add_files(context, files, paths[at]);
    }
    bool are_parquet = files->count > 1 || (files->count && strcmp(*files->paths, *paths) != 0);
    for (size_t at = 0; ok && are_parquet && at < files->count; at++) {
        ok = is_parquet_file(context, files->paths[at], &are_parquet);
    }
    if (ok && are_parquet) {
        warn_of_folder(context, paths[0]);
        return bps_open_parquet(context, files, common_folder(paths, count), paths[0], frame);
    }
    return ok;
}

bool bps_open_bytes(Context *context, const char *path, ByteStream **bytes, FileStream **file) {
    PathList files = {0};
    bool ok = bps_find_files(context, &path, 1, &files, bytes);
    bps_paths_free(&files);
    *file = ok && !*bytes ? bps_file_stream(context, path) : NULL;
    *bytes = *file ? &(*file)->stream : *bytes;
    return ok && *bytes && (!*file || bps_bytes_peek(*bytes));
}

bool bps_begin_text(ByteStream **bytes, const char *encoding, Text *text) {
    if (!(bps_frame_in(*bytes) || (bps_is_parquet(*bytes) ? bps_wrap_parquet(bytes)
                                                          : bps_wrap_encoding(bytes, encoding))) ||
        !bps_text_open(text, *bytes)) {
        return false;
    }
    text->frame = bps_frame_in(*bytes);
    text->placing = !text->frame                    ? BY_LINE
                    : text->frame->counts_from_zero ? BY_ROW_FROM_ZERO
                                                    : BY_ROW;
    text->guess_code_page = !text->frame && !is_word(encoding, "raw");
    return true;
}

bool bps_open_text(Context *context, const char *path, ByteStream **bytes, Text *text) {
    FileStream *file;
    return bps_open_bytes(context, path, bytes, &file) && (!file || bps_unwrap(bytes, false)) &&
           bps_begin_text(bytes, "", text);
}
