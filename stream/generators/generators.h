/* Sources that make their records instead of reading them. */
#ifndef BPS_STREAM_GENERATORS_GENERATORS_H
#define BPS_STREAM_GENERATORS_GENERATORS_H

#include "stream/source.h"

/* `keys` are "KEY=VALUE". `edges` becomes an estimate for the random families, else UINT64_MAX. */
Source *bps_generate(Context *context, const char *family, const char *const *keys, size_t count,
                     uint64_t *edges);

/* `types` must outlive the sample. */
Source *bps_sample(Source *types, uint64_t arrivals);

Source *bps_callback_source(Context *context, uint32_t online, uint32_t offline,
                            bpstream_replay_fn *replay, void *user);
/* The caller's arrays, as bpstream_open_rows() describes them. */
typedef struct {
    const void *starts;
    const void *neighbours;
    bool is_wide;
    const double *weights;
} Rows;

Source *bps_rows_source(Context *context, const Rows *rows, uint32_t online, uint32_t offline);
/* Takes one record from the callback. `weights` may be NULL. */
bpstream_status bps_callback_emit(bpstream_records *records, const uint32_t *neighbours,
                                  const double *weights, size_t count);

#endif
