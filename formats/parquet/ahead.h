/* Decodes a query's next batches on a second thread, also while the caller's stops to sort. */
#ifndef BPS_FORMATS_PARQUET_AHEAD_H
#define BPS_FORMATS_PARQUET_AHEAD_H

#include "base/helper.h"
#include "formats/parquet/duckdb.h"

enum { AHEAD_BATCHES = 1024 };

/* All zeros is at rest. */
typedef struct {
    Duck *duck; /* the helper's own while it runs */
    Helper helper;
    pthread_mutex_t lock; /* for all below */
    pthread_cond_t changed;
    ArrowArray ring[AHEAD_BATCHES];
    uint64_t made;
    uint64_t taken;
    uint64_t bytes;
    bool has_ended;
} Ahead;

/* For a query that has just begun. */
void bps_ahead_start(Ahead *ahead, Duck *duck);
/* Leaves the batch empty at the end, and is then at rest. */
bool bps_ahead_next(Ahead *ahead, ArrowArray *batch);
void bps_ahead_stop(Ahead *ahead);

#endif
