#include "stream/packed/block_codec.h"

enum { FLAG_UNFINISHED = 1, WIDEST_NARROW = 26, FULL_WIDTH = 32 };

static size_t groups_of(size_t count) {
    return (count + GROUP - 1) / GROUP;
}

static uint32_t zigzag(uint32_t difference) {
    return difference << 1 ^ -(difference >> 31);
}

static uint32_t unzigzag(uint32_t code) {
    return code >> 1 ^ -(code & 1);
}

/* Every allowed width keeps each value within 4 bytes, which is what a vector lane can pick. */
static unsigned width_for(uint32_t all_bits) {
    unsigned width = bit_length(all_bits);
    if (width <= WIDEST_NARROW) {
        return width;
    }
    return width <= 28 ? 28 : FULL_WIDTH;
}

static bool is_width(uint8_t width) {
    return (width <= WIDEST_NARROW) | (width == 28) | (width == FULL_WIDTH);
}

static uint8_t *pack_list(uint32_t *values, size_t count, uint8_t *widths) {
    size_t groups = groups_of(count);
    memset(values + count, 0, (groups * GROUP - count) * sizeof *values);
    uint8_t *data = widths + groups;
    for (size_t group = 0; group < groups; group++, values += GROUP) {
        uint32_t all_bits = 0;
        for (size_t lane = 0; lane < GROUP; lane++) {
            all_bits |= values[lane];
        }
        unsigned width = width_for(all_bits);
        widths[group] = (uint8_t)width;
        uint64_t pending = 0;
        unsigned pending_bits = 0;
        for (size_t lane = 0; lane < GROUP; lane++) {
            pending |= (uint64_t)values[lane] << pending_bits;
            pending_bits += width;
            store64(data, pending);
            data += pending_bits / 8;
            pending >>= pending_bits / 8 * 8;
            pending_bits %= 8;
        }
    }
    return data;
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
    uint8_t *end = pack_list(degrees, block->records, payload + BLOCK_HEADER_BYTES);
    return (size_t)(pack_list(gaps, edges, end) - payload);
}

/* Returns the end of the list, or NULL if it is malformed or passes `end`. */
static const uint8_t *unpack_list(const Simd *simd, const uint8_t *widths, const uint8_t *end,
                                  size_t count, uint32_t *values) {
    size_t groups = groups_of(count);
    if (groups > (size_t)(end - widths)) {
        return NULL;
    }
    uint32_t total_width = 0;
    uint8_t invalid = 0;
    for (size_t group = 0; group < groups; group++) {
        total_width += widths[group];
        invalid |= !is_width(widths[group]);
    }
    size_t length = groups + (size_t)total_width * GROUP / 8;
    if (invalid || length > (size_t)(end - widths)) {
        return NULL;
    }
    simd->unpack(widths, groups, widths + groups, values);
    return widths + length;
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
                             uint32_t offline, BlockSpace *space, Block *block) {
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
        unpack_list(simd, payload + BLOCK_HEADER_BYTES, end, records, space->starts + 1);
    if (!gaps || unpack_list(simd, gaps, end, edges, space->neighbours) != end) {
        return "has lists that do not fit its length";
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
