/* Merges sorted runs that lie end to end in a file. Keys must be below UINT64_MAX. */
#ifndef BPS_BASE_MERGER_H
#define BPS_BASE_MERGER_H

#include "base/sorter.h"

enum { MERGER_BATCH = 8192 };

/* Merges the keys [first, end) of the sorter's file, in runs of `run_length`. */
Merger *bps_merger_new(const Sorter *sorter, uint64_t first, uint64_t end, uint64_t run_length);
bool bps_merger_next(Merger *merger, const uint64_t **keys, size_t *count);
void bps_merger_free(Merger *merger);

#endif
