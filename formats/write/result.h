/* Matchings and covers as tab-separated text. */
#ifndef BPS_FORMATS_WRITE_RESULT_H
#define BPS_FORMATS_WRITE_RESULT_H

#include "base/output.h"
#include "stream/source.h"

/* `partners` is by online vertex. */
bool bps_write_pairs(Source *source, const uint32_t *partners, Output *output);

enum { MAX_REMARK_BYTES = 64 };

/* What follows a vertex's side and name on its line, or NULL for no line. */
typedef const char *Remark(const void *state, int side, uint64_t vertex);

bool bps_write_vertices(Source *source, Remark *remark, const void *state, Output *output);

#endif
