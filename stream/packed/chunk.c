#include "stream/packed/chunk.h"

#include <math.h>

enum { BY_NAME = 1, ALL_FLAGS = BY_NAME };

uint64_t bps_seal_chunk(const Simd *simd, uint8_t *bytes, ChunkKind kind, size_t length,
                        const Place *place, bool is_weighted) {
    store32(bytes, CHUNK_MAGIC);
    store32(bytes + 4, is_weighted ? WEIGHTED_VERSION : PLAIN_VERSION);
    store32(bytes + 8, kind | CHUNK_ENCODING << 16);
    store32(bytes + 12, (uint32_t)length);
    store64(bytes + 16, place->sequence);
    store64(bytes + 24, place->previous);
    uint64_t checksum = simd->checksum(bytes, CHUNK_HEADER_BYTES + length);
    store64(bytes + CHUNK_HEADER_BYTES + length, checksum);
    return checksum;
}

const char *bps_open_chunk(const Simd *simd, const uint8_t *bytes, size_t size, Chunk *chunk) {
    if (size < CHUNK_OVERHEAD || load32(bytes) != CHUNK_MAGIC) {
        return "lacks the signature";
    }
    if (load32(bytes + 4) != PLAIN_VERSION && load32(bytes + 4) != WEIGHTED_VERSION) {
        return "is in a later format version, which needs a newer bpstream";
    }
    *chunk = (Chunk){.kind = load32(bytes + 8) & 0xffff,
                     .is_weighted = load32(bytes + 4) == WEIGHTED_VERSION,
                     .sequence = load64(bytes + 16),
                     .previous = load64(bytes + 24),
                     .checksum = load64(bytes + size - 8),
                     .payload = bytes + CHUNK_HEADER_BYTES,
                     .length = load32(bytes + 12)};
    if (chunk->length != size - CHUNK_OVERHEAD ||
        chunk->checksum != simd->checksum(bytes, size - 8)) {
        return "fails its checksum";
    }
    if (load32(bytes + 8) >> 16 != CHUNK_ENCODING || chunk->kind < CHUNK_START ||
        chunk->kind > CHUNK_END) {
        return "is of a later kind or encoding, which needs a newer bpstream";
    }
    return NULL;
}

void bps_stored_header(uint8_t header[STORED_HEADER_BYTES], size_t chunk_bytes) {
    enum { SIZED_SINGLE_SEGMENT_WITH_CHECKSUM = 0xa4, LAST_RAW_BLOCK = 1 };
    store32(header, FRAME_MAGIC);
    header[4] = SIZED_SINGLE_SEGMENT_WITH_CHECKSUM;
    store32(header + 8, (uint32_t)(chunk_bytes << 3 | LAST_RAW_BLOCK) << 8);
    store32(header + 5, (uint32_t)chunk_bytes);
}

size_t bps_stored_size(const uint8_t header[STORED_HEADER_BYTES]) {
    uint8_t expected[STORED_HEADER_BYTES];
    size_t size = load32(header + 5);
    bps_stored_header(expected, size);
    return size <= MAX_STORED_BYTES && memcmp(header, expected, sizeof expected) == 0 ? size : 0;
}

/* The end chunk is a row of 64-bit fields; this one list gives their order both ways. */
typedef struct {
    uint64_t *at[MOST_END_FIELDS];
} Fields;

static Fields list_fields(Ending *ending, uint64_t *flags, uint64_t has_table[2],
                          uint64_t extremes[2]) {
    Fields fields = {{&ending->shape.edges, &ending->shape.max_degree, flags}};
    size_t count = 3;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        fields.at[count++] = &ending->shape.numbers[side];
        fields.at[count++] = &ending->shape.vertices[side];
        fields.at[count++] = &ending->shape.linked[side];
        fields.at[count++] = &has_table[side];
        fields.at[count++] = &ending->first_name[side];
    }
    for (size_t index = 0; index < COUNT_OF(ending->places); index++) {
        fields.at[count++] = &ending->places[index].framed_offset;
        fields.at[count++] = &ending->places[index].plain_offset;
        fields.at[count++] = &ending->places[index].sequence;
        fields.at[count++] = &ending->places[index].previous;
    }
    fields.at[count++] = &extremes[0];
    fields.at[count++] = &extremes[1];
    fields.at[count] = &ending->shape.range.places;
    return fields;
}

void bps_encode_ending(const Ending *ending, uint8_t *payload) {
    Ending copy = *ending;
    uint64_t flags = ending->shape.by_name ? BY_NAME : 0;
    uint64_t has_table[2] = {ending->has_table[ONLINE], ending->has_table[OFFLINE]};
    uint64_t extremes[2] = {bits_of(copy.shape.range.least), bits_of(copy.shape.range.most)};
    Fields fields = list_fields(&copy, &flags, has_table, extremes);
    for (size_t index = 0; index < end_payload_bytes(copy.shape.has_values) / 8; index++) {
        store64(payload + 8 * index, *fields.at[index]);
    }
}

static bool side_is_possible(const Ending *ending, int side) {
    const Shape *shape = &ending->shape;
    uint64_t numbers = shape->numbers[side];
    uint64_t linked = shape->linked[side];
    return numbers <= MAX_VERTICES && shape->vertices[side] <= MAX_VERTICES && linked <= numbers &&
           linked <= shape->vertices[side] && linked <= shape->edges &&
           (numbers == 0 || ending->first_name[side] <= UINT64_MAX - (numbers - 1)) &&
           ending->places[side].sequence <= ending->places[side + 1].sequence &&
           ending->places[side].framed_offset <= ending->places[side + 1].framed_offset &&
           ending->places[side].plain_offset <= ending->places[side + 1].plain_offset;
}

static bool range_is_possible(const ValueRange *range) {
    return isfinite(range->least) && isfinite(range->most) && range->least <= range->most &&
           (range->places <= MOST_PLACES || range->places == NO_PLACES);
}

bool bps_decode_ending(const uint8_t *payload, bool is_weighted, Ending *ending) {
    uint64_t flags = 0;
    uint64_t has_table[2] = {0};
    uint64_t extremes[2] = {0};
    *ending = (Ending){.shape.has_values = is_weighted};
    Fields fields = list_fields(ending, &flags, has_table, extremes);
    for (size_t index = 0; index < end_payload_bytes(is_weighted) / 8; index++) {
        *fields.at[index] = load64(payload + 8 * index);
    }
    Shape *shape = &ending->shape;
    shape->by_name = flags & BY_NAME;
    shape->range = (ValueRange){value_of(extremes[0]), value_of(extremes[1]), shape->range.places,
                                is_weighted && shape->edges > 0};
    ending->has_table[ONLINE] = has_table[ONLINE];
    ending->has_table[OFFLINE] = has_table[OFFLINE];
    uint64_t blocks = ending->places[ONLINE].sequence - 1;
    return flags <= ALL_FLAGS && range_is_possible(&shape->range) &&
           (has_table[ONLINE] | has_table[OFFLINE]) <= 1 && side_is_possible(ending, ONLINE) &&
           side_is_possible(ending, OFFLINE) &&
           blocks <= ending->places[ONLINE].plain_offset / CHUNK_OVERHEAD &&
           max64(shape->edges, shape->numbers[ONLINE]) / MAX_BLOCK_EDGES <= blocks &&
           shape->max_degree <= shape->linked[OFFLINE] &&
           shape->edges <= shape->linked[ONLINE] * shape->max_degree;
}
