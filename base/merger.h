/* Merges sorted runs that lie end to end in a file. Keys must be below UINT64_MAX. */
#ifndef BPS_BASE_MERGER_H
#define BPS_BASE_MERGER_H

#include "base/sorter.h"

enum { MERGER_BATCH = 8192 };

/* Merges the keys [first, end), in runs of `run_length`, through buffers of `buffer_keys` in all.
 */
Merger *bps_merger_new(Context *context, const Temporary *file, uint64_t first, uint64_t end,
                       uint64_t run_length, size_t buffer_keys);
bool bps_merger_next(Merger *merger, const uint64_t **keys, size_t *count);
void bps_merger_free(Merger *merger);

#endif
