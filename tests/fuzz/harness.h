/* What the fuzz targets share. A broken property aborts. */
#ifndef BPS_TESTS_FUZZ_HARNESS_H
#define BPS_TESTS_FUZZ_HARNESS_H

#include "api/handles.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

void require(bool holds, const Context *context);
Context *fuzz_context(void);

/* A file in memory. */
typedef struct {
    int fd;
    char path[32];
} MemoryFile;

MemoryFile memory_file(const void *bytes, size_t length);
/* NULL if the input is refused. */
bpstream_graph *open_memory_file(Context *context, const MemoryFile *file);
/* Requires that a graph which verifies can be solved, proven, and written as text that reads back.
 */
void exercise(bpstream_graph *graph);

#endif
