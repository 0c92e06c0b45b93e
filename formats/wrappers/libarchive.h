/* libarchive, loaded on first need. Linking it would load XML, ICU and crypto libraries into every
 * run, which costs several MiB and milliseconds. */
#ifndef BPS_FORMATS_WRAPPERS_LIBARCHIVE_H
#define BPS_FORMATS_WRAPPERS_LIBARCHIVE_H

#include "base/context.h"

#include <archive.h>
#include <archive_entry.h>

/* What it and those libraries make resident. */
#define LIBARCHIVE_BYTES (3 * MIB + MIB / 2)

#define LIBARCHIVE_FUNCTIONS(each)                                                                 \
    each(read_new) each(read_free) each(read_open) each(read_next_header) each(read_data)          \
        each(read_set_options) each(read_support_format_tar)                                       \
            each(read_support_format_zip_streamable) each(error_string) each(entry_pathname)       \
                each(entry_pathname_utf8) each(entry_filetype)

// NOLINTNEXTLINE(bugprone-macro-parentheses): the argument is a declarator
#define LIBARCHIVE_POINTER(name) __typeof__(archive_##name) *name;

typedef struct {
    LIBARCHIVE_FUNCTIONS(LIBARCHIVE_POINTER)
} Libarchive;

bool bps_load_libarchive(Context *context, const char *label, Libarchive *library);

#endif
