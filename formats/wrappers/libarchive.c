#include "formats/wrappers/libarchive.h"

#include "base/loader.h"

#define SONAME "libarchive.so.13"
#define SYMBOL(name) {"archive_" #name, offsetof(Libarchive, name)},

static const Symbol SYMBOLS[] = {LIBARCHIVE_FUNCTIONS(SYMBOL)};
static const SharedLibrary LIBARCHIVE = {SONAME, NULL, SYMBOLS, COUNT_OF(SYMBOLS)};

bool bps_load_libarchive(Context *context, const char *label, Libarchive *library) {
    return bps_load_library(&LIBARCHIVE, library, &context->error) ||
           BPS_FAIL(&context->error, BPSTREAM_IO_ERROR,
                    "%s: tar and zip need " SONAME
                    ", which does not load; install libarchive, or unpack the file",
                    label);
}
