/* Matchings and covers as tab-separated text. */
#ifndef BPS_FORMATS_WRITE_RESULT_H
#define BPS_FORMATS_WRITE_RESULT_H

#include "base/output.h"
#include "stream/source.h"

/* `partners` is by online vertex. */
bool bps_write_pairs(Source *source, const uint32_t *partners, Output *output);
bool bps_write_cover(Source *source, uint64_t *const cover[2], Output *output);

#endif
