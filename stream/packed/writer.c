#include "stream/packed/writer.h"

#include "base/memory.h"
#include "stream/membership.h"
#include "stream/names/cursor.h"
#include "stream/packed/block_codec.h"
#include "stream/packed/chunk.h"
#include "stream/packed/name_codec.h"
#include "stream/packed/value_codec.h"

#include <zstd.h>

enum {
    ZSTD_LEVEL = 1,
    NAME_CHUNK_BYTES = 1 << 16,
    /* Random names such as UUIDs share shorter pieces by chance. Coding those takes four times as
     * long, and saves a fifteenth. */
    NAME_MATCH_BYTES = 7,
    /* Decompressing costs more than reading an eighth more, so a smaller gain is passed up. */
    WORTHWHILE_SHARE = 8,
    BLOCKS_BETWEEN_TRIES = 15,
};

/* Of a writer and its compressor, with blocks of the usual size. */
#define USED_BYTES (MIB + MIB / 4)

struct PackedWriter {
    BlockSpace scratch;
    ValueSpace *value_scratch; /* NULL without weights */
    Output *output;
    const Simd *simd;
    ZSTD_CCtx *zstd;
    Place place;
    Ending ending;
    Tally tally;
    unsigned untried_blocks;
    size_t sections_begun; /* of ending.places */
    uint64_t names[2];
    size_t name_bytes;
    uint64_t previous_name;
    uint8_t chunk[MAX_CHUNK_BYTES + SIMD_SLACK];
    uint8_t frame[ZSTD_COMPRESSBOUND(MAX_CHUNK_BYTES)];
};

static uint8_t *payload_of(PackedWriter *writer) {
    return writer->chunk + CHUNK_HEADER_BYTES;
}

static size_t store_frame(PackedWriter *writer, size_t size) {
    bps_stored_header(writer->frame, size);
    store32(mempcpy(writer->frame + STORED_HEADER_BYTES, writer->chunk, size),
            bps_frame_checksum(writer->chunk, size));
    return size + STORED_OVERHEAD;
}

/* Returns the frame's size, or 0 when zstd has no memory. */
static size_t make_frame(PackedWriter *writer, ChunkKind kind, size_t size) {
    bool storable = size <= MAX_STORED_BYTES;
    if (kind == CHUNK_START || kind == CHUNK_END) {
        return store_frame(writer, size);
    }
    if (kind == CHUNK_EDGES && storable && writer->untried_blocks > 0) {
        writer->untried_blocks--;
        return store_frame(writer, size);
    }
    int shortest_match = kind == CHUNK_EDGES ? 0 : NAME_MATCH_BYTES;
    (void)ZSTD_CCtx_setParameter(writer->zstd, ZSTD_c_minMatch,
                                 shortest_match); /* both are valid */
    size_t framed =
        ZSTD_compress2(writer->zstd, writer->frame, sizeof writer->frame, writer->chunk, size);
    if (ZSTD_isError(framed)) {
        return 0;
    }
    if (storable && framed > size - size / WORTHWHILE_SHARE) {
        writer->untried_blocks = BLOCKS_BETWEEN_TRIES;
        return store_frame(writer, size);
    }
    return framed;
}

static bool write_chunk(PackedWriter *writer, ChunkKind kind, size_t length) {
    Place *place = &writer->place;
    place->previous = bps_seal_chunk(writer->simd, writer->chunk, kind, length, place,
                                     writer->value_scratch != NULL);
    size_t framed = make_frame(writer, kind, length + CHUNK_OVERHEAD);
    if (framed == 0) {
        return bps_out_of_memory(&writer->output->context->error);
    }
    place->sequence++;
    place->plain_offset += length + CHUNK_OVERHEAD;
    place->framed_offset += framed;
    return bps_output_write(writer->output, writer->frame, framed);
}

PackedWriter *bps_writer_new(Output *output, bool is_weighted) {
    Context *context = output->context;
    PackedWriter *writer = bps_allocate_sparse(context, sizeof *writer, USED_BYTES);
    if (!writer) {
        return NULL;
    }
    writer->output = output;
    writer->simd = bps_choose_simd(context->settings.vector);
    writer->zstd = ZSTD_createCCtx();
    writer->value_scratch =
        is_weighted ? bps_allocate_sparse(context, sizeof(ValueSpace), sizeof(ValueSpace) / 2)
                    : NULL;
    bool ready =
        writer->zstd && (!is_weighted || writer->value_scratch) &&
        !ZSTD_isError(ZSTD_CCtx_setParameter(writer->zstd, ZSTD_c_compressionLevel, ZSTD_LEVEL)) &&
        !ZSTD_isError(ZSTD_CCtx_setParameter(writer->zstd, ZSTD_c_checksumFlag, 1));
    if (!(ready ? write_chunk(writer, CHUNK_START, 0) : bps_out_of_memory(&context->error))) {
        bps_writer_free(writer);
        return NULL;
    }
    return writer;
}

void bps_writer_free(PackedWriter *writer) {
    if (writer) {
        ZSTD_freeCCtx(writer->zstd);
        bps_free(writer->value_scratch);
        bps_free(writer);
    }
}

bool bps_writer_block(void *state, const Block *block) {
    PackedWriter *writer = state;
    bps_tally(&writer->tally, block);
    uint8_t *payload = payload_of(writer);
    uint8_t *end = payload + bps_encode_block(block, &writer->scratch, payload);
    if (writer->value_scratch) {
        end = bps_encode_values(block->values, block_edges(block), writer->value_scratch, end);
    }
    return write_chunk(writer, CHUNK_EDGES, (size_t)(end - payload));
}

uint64_t bps_writer_edges(const PackedWriter *writer) {
    return writer->tally.edges;
}

static bool flush_names(PackedWriter *writer) {
    size_t length = writer->name_bytes;
    writer->name_bytes = 0;
    writer->previous_name = 0;
    return length == 0 ||
           write_chunk(writer,
                       writer->sections_begun == 1 ? CHUNK_ONLINE_NAMES : CHUNK_OFFLINE_NAMES,
                       length);
}

static bool begin_section(PackedWriter *writer, size_t section) {
    while (writer->sections_begun <= section) {
        if (!flush_names(writer)) {
            return false;
        }
        writer->ending.places[writer->sections_begun++] = writer->place;
    }
    return true;
}

static bool put_name(PackedWriter *writer, Name name) {
    uint8_t *payload = payload_of(writer);
    writer->name_bytes =
        (size_t)(bps_encode_name(payload + writer->name_bytes, name, &writer->previous_name) -
                 payload);
    return writer->name_bytes < NAME_CHUNK_BYTES || flush_names(writer);
}

bool bps_writer_name(PackedWriter *writer, int side, Name name) {
    if (!begin_section(writer, (size_t)side)) {
        return false;
    }
    uint64_t earlier = writer->names[side]++;
    if (!writer->ending.has_table[side]) {
        uint64_t first = earlier ? writer->ending.first_name[side] : name.value;
        bool consecutive = !name.text && name.value >= first && name.value - first == earlier;
        writer->ending.first_name[side] = consecutive ? first : 0;
        writer->ending.has_table[side] = !consecutive;
        if (consecutive) {
            return true;
        }
        for (uint64_t number = 0; number < earlier; number++) {
            if (!put_name(writer, integer_name(first + number))) {
                return false;
            }
        }
    }
    return put_name(writer, name);
}

bool bps_writer_finish(PackedWriter *writer, const Shape *shape) {
    if (!begin_section(writer, COUNT_OF(writer->ending.places) - 1)) {
        return false;
    }
    Shape *total = &writer->ending.shape;
    *total = *shape;
    total->numbers[ONLINE] = writer->tally.records;
    total->linked[ONLINE] = writer->tally.linked;
    total->edges = writer->tally.edges;
    total->max_degree = writer->tally.max_degree;
    total->has_values = writer->value_scratch != NULL;
    total->range = writer->tally.range;
    bps_encode_ending(&writer->ending, payload_of(writer));
    return write_chunk(writer, CHUNK_END, end_payload_bytes(total->has_values)) &&
           bps_output_flush(writer->output);
}

/* With `is_listed`, the names are stored even if they are consecutive. */
static bool copy_names(PackedWriter *writer, Source *source, int side, const Membership *membership,
                       bool is_listed) {
    NameCursor cursor;
    bool ok = bps_cursor_open(&cursor, source, side);
    bool is_named = source->namings[side].holder || cursor.next || is_listed;
    writer->ending.has_table[side] = is_listed;
    for (uint64_t number = 0; ok && is_named && number < source->shape.numbers[side]; number++) {
        Name name;
        ok = cursor_read(&cursor, &name) &&
             (!is_member(membership, number) || bps_writer_name(writer, side, name));
    }
    bps_cursor_close(&cursor);
    return ok;
}

typedef struct {
    PackedWriter *writer;
    uint32_t *numbers; /* new ones, by offline vertex */
    uint32_t *neighbours;
} Renumbering;

static bool write_renumbered(void *state, const Block *block) {
    const Renumbering *renumbering = state;
    Block renumbered = *block;
    for (uint32_t at = 0; at < block_edges(block); at++) {
        renumbering->neighbours[at] = renumbering->numbers[block->neighbours[at]];
    }
    renumbered.neighbours = renumbering->neighbours;
    return bps_writer_block(renumbering->writer, &renumbered);
}

static bool write_without_gaps(PackedWriter *writer, Source *source, const Membership *membership) {
    Renumbering renumbering = {.writer = writer};
    uint64_t count = source->shape.numbers[OFFLINE];
    bool ok = BPS_ALLOCATE(source->context, renumbering.numbers, count) &&
              BPS_ALLOCATE(source->context, renumbering.neighbours, MAX_BLOCK_EDGES);
    for (uint32_t number = 0, next = 0; ok && number < count;
         next += is_member(membership, number++)) {
        renumbering.numbers[number] = next;
    }
    ok = ok && bps_scan(source, &(Visitor){"writing", write_renumbered, &renumbering, NULL});
    bps_free(renumbering.numbers);
    bps_free(renumbering.neighbours);
    return ok;
}

/* A vertex that a cut-off leaves without an edge could not be told from a gap among integer names.
 * So the gaps are closed, and the names listed. */
bool bps_write_packed(Source *source, Output *output) {
    PackedWriter *writer = bps_writer_new(output, source->gives_values);
    Membership membership = {0};
    bool ok = writer &&
              (!source->uncut || (bps_measure(source->uncut) &&
                                  bps_find_members(source, OFFLINE, NULL, 0, &membership))) &&
              (membership.members
                   ? write_without_gaps(writer, source, &membership)
                   : bps_scan(source, &(Visitor){"writing", bps_writer_block, writer, NULL}));
    Shape shape = source->shape;
    shape.numbers[OFFLINE] = membership.members
                                 ? bitset_count(membership.members, shape.numbers[OFFLINE])
                                 : shape.numbers[OFFLINE];
    bool is_listed =
        source->uncut && (membership.members || shape.linked[OFFLINE] < shape.numbers[OFFLINE]);
    ok =
        ok && copy_names(writer, source, ONLINE, &(Membership){0}, false) &&
        copy_names(writer, source, OFFLINE, &membership, is_listed && shape.numbers[OFFLINE] > 0) &&
        bps_writer_finish(writer, &shape);
    bps_membership_free(&membership);
    bps_writer_free(writer);
    return ok;
}
