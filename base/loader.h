/* Optional libraries, loaded on first need so that other jobs neither need nor pay for them. */
#ifndef BPS_BASE_LOADER_H
#define BPS_BASE_LOADER_H

#include "base/error.h"

typedef struct {
    const char *name;
    size_t offset; /* of its pointer in the caller's structure */
} Symbol;

typedef struct {
    const char *soname;
    const char *variable; /* of the environment, which may give a path instead; or NULL */
    const Symbol *symbols;
    size_t symbol_count;
} SharedLibrary;

/* Sets the pointers in `functions`. The library stays until the process ends, so there is nothing
 * to close. On failure the message is the dynamic linker's. */
bool bps_load_library(const SharedLibrary *library, void *functions, Error *error);

#endif
