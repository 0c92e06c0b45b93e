/* Reads a matching or a cover, ours or another program's, as vertex numbers of a graph. */
#ifndef BPS_FORMATS_PARSERS_RESULT_H
#define BPS_FORMATS_PARSERS_RESULT_H

#include "stream/source.h"

/* Each returns -1, or the side whose vertex has been used before. */
typedef int PairFunction(void *state, uint32_t online, uint32_t offline);
typedef void CoverFunction(void *state, int side, uint32_t vertex);

/* An unknown or reused vertex fails with the status BPSTREAM_REJECTED. */
bool bps_read_pairs(Source *source, const char *path, PairFunction *take, void *state);
bool bps_read_cover(Source *source, const char *path, CoverFunction *take, void *state);

#endif
