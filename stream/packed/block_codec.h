/* The payload of an edge chunk, in encoding 1 of docs/packed-format.md. */
#ifndef BPS_STREAM_PACKED_BLOCK_CODEC_H
#define BPS_STREAM_PACKED_BLOCK_CODEC_H

#include "stream/source.h"

enum {
    BLOCK_HEADER_BYTES = 16,
    MAX_BLOCK_BYTES = BLOCK_HEADER_BYTES + 2 * (MAX_BLOCK_EDGES / GROUP + MAX_BLOCK_EDGES * 4),
};

/* Room for any block. Only the part that blocks use becomes resident. */
typedef struct {
    _Alignas(64) uint32_t neighbours[MAX_BLOCK_EDGES];
    uint32_t starts[MAX_BLOCK_EDGES + 1];
    uint64_t bits[MAX_BLOCK_EDGES / 64 + 1]; /* record heads while decoding */
} BlockSpace;

/* Returns the payload's length. `payload` holds MAX_BLOCK_BYTES + SIMD_SLACK. */
size_t bps_encode_block(const Block *block, BlockSpace *scratch, uint8_t *payload);

/* Returns NULL, or what makes the payload impossible. It trusts none of it, but may read
 * SIMD_SLACK bytes past its end. `offline` bounds the neighbours. `rest` is NULL if nothing
 * may follow the lists, and else becomes their end. */
const char *bps_decode_block(const Simd *simd, const uint8_t *payload, size_t length,
                             uint32_t offline, BlockSpace *space, Block *block,
                             const uint8_t **rest);

#endif
