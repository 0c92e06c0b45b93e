#include "formats/wrappers/libarchive.h"

#include <dlfcn.h>

#define SONAME "libarchive.so.13"
#define SYMBOL(name) {"archive_" #name, offsetof(Libarchive, name)},

static const struct {
    const char *name;
    size_t offset;
} SYMBOLS[] = {LIBARCHIVE_FUNCTIONS(SYMBOL)};

bool bps_load_libarchive(Context *context, const char *label, Libarchive *library) {
    library->handle = dlopen(SONAME, RTLD_LAZY | RTLD_NODELETE);
    void *address = library->handle;
    for (size_t index = 0; address && index < COUNT_OF(SYMBOLS); index++) {
        address = dlsym(library->handle, SYMBOLS[index].name);
        memcpy((char *)library + SYMBOLS[index].offset, &address, sizeof address);
    }
    return address || BPS_FAIL(&context->error, BPSTREAM_IO_ERROR,
                               "%s: tar and zip need " SONAME
                               ", which does not load; install libarchive, or unpack the file",
                               label);
}

void bps_unload_libarchive(Libarchive *library) {
    if (library->handle) {
        (void)dlclose(library->handle); /* it stays loaded either way */
    }
}
