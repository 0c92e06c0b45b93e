#include "stream/packed/block_codec.h"

#include "stream/packed/lists.h"

enum { FLAG_UNFINISHED = 1 };

static uint32_t zigzag(uint32_t difference) {
    return difference << 1 ^ -(difference >> 31);
}

static uint32_t unzigzag(uint32_t code) {
    return code >> 1 ^ -(code & 1);
}

size_t bps_encode_block(const Block *block, BlockSpace *scratch, uint8_t *payload) {
    uint32_t edges = block_edges(block);
    uint32_t *restrict degrees = scratch->starts;
    uint32_t *restrict gaps = scratch->neighbours;
    const uint32_t *restrict neighbours = block->neighbours;
    for (size_t at = 1; at < edges; at++) {
        gaps[at] = neighbours[at] - neighbours[at - 1] - 1;
    }
    uint32_t head = 0;
    for (uint32_t record = 0; record < block->records; record++) {
        uint32_t start = block->starts[record];
        degrees[record] = block->starts[record + 1] - start;
        if (degrees[record]) {
            gaps[start] = zigzag(neighbours[start] - head);
            head = neighbours[start];
        }
    }
    store32(payload, block->first);
    store32(payload + 4, block->records);
    store32(payload + 8, edges);
    store32(payload + 12, block->unfinished ? FLAG_UNFINISHED : 0);
    uint8_t *end = bps_pack_list(degrees, block->records, payload + BLOCK_HEADER_BYTES);
    return (size_t)(bps_pack_list(gaps, edges, end) - payload);
}

/* Turns the degrees into starts, and each record's first gap into its first neighbour. */
static bool place_records(BlockSpace *space, uint32_t records, uint32_t edges) {
    memset(space->bits, 0, bitset_bytes(edges));
    uint32_t start = 0;
    uint32_t head = 0;
    for (uint32_t record = 1; record <= records; record++) {
        uint32_t degree = space->starts[record];
        if (degree > edges - start) {
            return false;
        }
        if (degree) {
            head += unzigzag(space->neighbours[start]);
            space->neighbours[start] = head;
            bitset_add(space->bits, start);
        }
        start += degree;
        space->starts[record] = start;
    }
    space->starts[0] = 0;
    for (uint32_t padding = edges; padding % GROUP; padding++) {
        space->neighbours[padding] = 0;
        bitset_add(space->bits, padding);
    }
    return start == edges;
}

const char *bps_decode_block(const Simd *simd, const uint8_t *payload, size_t length,
                             uint32_t offline, BlockSpace *space, Block *block,
                             const uint8_t **rest) {
    if (length < BLOCK_HEADER_BYTES) {
        return "is too short";
    }
    uint32_t records = load32(payload + 4);
    uint32_t edges = load32(payload + 8);
    uint32_t flags = load32(payload + 12);
    if (records == 0 || records > MAX_BLOCK_EDGES || edges > MAX_BLOCK_EDGES ||
        flags > FLAG_UNFINISHED) {
        return "has an impossible count";
    }
    const uint8_t *end = payload + length;
    const uint8_t *gaps =
        bps_unpack_list(simd, payload + BLOCK_HEADER_BYTES, end, records, space->starts + 1);
    const uint8_t *after = gaps ? bps_unpack_list(simd, gaps, end, edges, space->neighbours) : NULL;
    if (!after || (!rest && after != end)) {
        return "has lists that do not fit its length";
    }
    if (rest) {
        *rest = after;
    }
    if (!place_records(space, records, edges) || (flags && space->starts[records - 1] == edges)) {
        return "has degrees that do not fit its edges";
    }
    if (!simd->accumulate(space->neighbours, groups_of(edges), space->bits, offline)) {
        return "has a neighbour out of range";
    }
    *block = (Block){.first = load32(payload),
                     .records = records,
                     .unfinished = flags != 0,
                     .starts = space->starts,
                     .neighbours = space->neighbours};
    return NULL;
}
