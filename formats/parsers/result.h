/* Reads files of pairs and of cover vertices back, by name. */
#ifndef BPS_FORMATS_PARSERS_RESULT_H
#define BPS_FORMATS_PARSERS_RESULT_H

#include "stream/source.h"

/* One of the two functions is NULL. */
typedef struct {
    void *state;
    /* Returns -1, or the side whose vertex is in a pair already. */
    int (*take_pair)(void *state, uint32_t online, uint32_t offline);
    void (*take_vertex)(void *state, int side, uint32_t vertex);
} ClaimSink;

/* An unknown or reused name is a failure with the status BPSTREAM_REJECTED. `held_bytes` are in use
 * by the caller. */
bool bps_read_claims(Source *source, const char *path, uint64_t held_bytes, const ClaimSink *sink);

#endif
