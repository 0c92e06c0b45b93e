/* Checked and counted allocation. Large arrays are mapped on their own: they get huge pages, which
 * random access needs, and go back to the system when freed. Free everything with bps_free. */
#ifndef BPS_BASE_MEMORY_H
#define BPS_BASE_MEMORY_H

#include "base/ledger.h"

/* Zeroed, and aligned to a cache line. NULL, with the error set, on failure. */
void *bps_allocate(Context *context, uint64_t count, size_t size);
/* For worst-case buffers that are mostly left untouched, which huge pages would make resident. Only
 * `counted` bytes go to the ledger. */
void *bps_allocate_sparse(Context *context, size_t bytes, uint64_t counted);
void bps_free(void *memory);

/* Resizes the array that `pointer` points to, zeroing what is new; it stays valid on failure. */
bool bps_resize(Context *context, void *pointer, uint64_t count, size_t size);
/* Makes the array hold `needed` elements, and some to spare. */
bool bps_grow(Context *context, void *pointer, size_t *capacity, size_t needed, size_t size);

#define BPS_ALLOCATE(context, array, count)                                                        \
    (((array) = bps_allocate(context, count, sizeof *(array))) != NULL)
#define BPS_RESERVE(context, array, capacity, needed)                                              \
    ((needed) <= (capacity) || bps_grow(context, &(array), &(capacity), needed, sizeof *(array)))

static inline bool bps_out_of_memory(Error *error) {
    return BPS_FAIL(error, BPSTREAM_NO_MEMORY, "out of memory; free some, or lower --memory");
}

#endif
