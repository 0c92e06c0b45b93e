#include "base/loader.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

bool bps_load_library(const SharedLibrary *library, void *functions, Error *error) {
    const char *path = library->variable ? secure_getenv(library->variable) : NULL;
    void *handle = dlopen(path && *path ? path : library->soname, RTLD_LAZY | RTLD_NODELETE);
    void *address = handle;
    for (size_t index = 0; address && index < library->symbol_count; index++) {
        address = dlsym(handle, library->symbols[index].name);
        memcpy((char *)functions + library->symbols[index].offset, &address, sizeof address);
    }
    bool ok = address || BPS_FAIL(error, BPSTREAM_IO_ERROR, "%s", dlerror());
    if (handle) {
        (void)dlclose(handle); /* it stays loaded either way */
    }
    return ok;
}
