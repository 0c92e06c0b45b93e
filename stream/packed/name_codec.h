/* The payload of a name chunk, in encoding 1 of docs/packed-format.md. */
#ifndef BPS_STREAM_PACKED_NAME_CODEC_H
#define BPS_STREAM_PACKED_NAME_CODEC_H

#include "stream/names/list.h"

enum { MAX_ENCODED_NAME = BPSTREAM_MAX_NAME + 10 };

/* `previous` is the chunk's latest integer, and starts at 0. Returns the end. */
uint8_t *bps_encode_name(uint8_t *at, Name name, uint64_t *previous);
/* Returns the end, or NULL if the entry is malformed. A text points into the payload. */
const uint8_t *bps_decode_name(const uint8_t *at, const uint8_t *end, Name *name,
                               uint64_t *previous);

#endif
