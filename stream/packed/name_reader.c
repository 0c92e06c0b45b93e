/* The cursor over a packed file's name chunks, which checks them as it goes. */
#include "base/memory.h"
#include "stream/names/cursor.h"
#include "stream/packed/name_codec.h"
#include "stream/packed/reader.h"

struct NameReader {
    ChunkLoader loader;
    PackedSource *packed;
    int side;
    Extent extent;
    uint64_t checksum; /* of the latest chunk */
    uint64_t chunks_left;
    uint64_t names_left;
    const uint8_t *at;
    const uint8_t *end;
    uint64_t previous_integer;
    bool must_ascend;
    bool has_last;
    Name last;
    KeptName kept; /* the last name of the chunk before */
};

static bool fault(const NameReader *reader, const char *problem) {
    return bps_chunk_fault(&reader->packed->file, &reader->extent, problem,
                           &reader->packed->source.context->error);
}

static bool load_chunk(NameReader *reader) {
    Context *context = reader->packed->source.context;
    const PackedFile *file = &reader->packed->file;
    Chunk chunk;
    keep_name(&reader->kept, reader->last);
    reader->last = reader->kept.name;
    if (reader->chunks_left-- == 0) {
        return fault(reader, "ends the names too soon");
    }
    if (!bps_keep_going(context) || !bps_next_extent(file, &reader->extent, &context->error) ||
        !bps_load_chunk(file, &reader->loader, &reader->extent, true, &chunk, &context->error) ||
        !bps_link_chunk(file, &reader->extent, &chunk, &reader->checksum, &context->error)) {
        return false;
    }
    reader->at = chunk.payload;
    reader->end = chunk.payload + chunk.length;
    reader->previous_integer = 0;
    return chunk.kind == (reader->side == ONLINE ? CHUNK_ONLINE_NAMES : CHUNK_OFFLINE_NAMES) ||
           fault(reader, "should hold names");
}

static bool check_end(NameReader *reader) {
    while (reader->at == reader->end && reader->chunks_left > 0) {
        if (!load_chunk(reader)) {
            return false;
        }
    }
    return reader->at == reader->end
               ? bps_packed_arrive(reader->packed, &reader->extent, reader->checksum,
                                   (size_t)reader->side + 1, &reader->packed->source.context->error)
               : fault(reader, "has impossible names");
}

bool bps_read_stored_name(NameReader *reader, Name *name) {
    while (reader->at == reader->end) {
        if (!load_chunk(reader)) {
            return false;
        }
    }
    reader->at = bps_decode_name(reader->at, reader->end, name, &reader->previous_integer);
    if (!reader->at ||
        (reader->must_ascend && reader->has_last && bps_compare_names(reader->last, *name) >= 0)) {
        return fault(reader, "has impossible names");
    }
    reader->last = *name;
    reader->has_last = true;
    if (--reader->names_left > 0) {
        return true;
    }
    bool ok = check_end(reader);
    *name = reader->last;
    return ok;
}

static bool open_reader(NameCursor *cursor, PackedSource *packed, int side) {
    const Ending *ending = &packed->ending;
    const Place *place = &ending->places[side];
    NameReader *reader = cursor->reader =
        bps_allocate_sparse(packed->source.context, sizeof *reader, NAME_CURSOR_BYTES);
    if (!reader) {
        return false;
    }
    reader->packed = packed;
    reader->side = side;
    reader->extent =
        (Extent){.sequence = place->sequence, .offset = bps_packed_offset(packed, (size_t)side)};
    reader->checksum = place->previous;
    reader->chunks_left = place[1].sequence - place->sequence;
    reader->names_left = ending->has_table[side] ? ending->shape.numbers[side] : 0;
    reader->must_ascend = side == OFFLINE || ending->shape.by_name;
    return reader->names_left > 0 || check_end(reader);
}

bool bps_cursor_open(NameCursor *cursor, Source *source, int side) {
    const Naming *naming = &source->namings[side];
    *cursor = (NameCursor){.next = naming->first,
                           .list = naming->are_loaded ? &naming->holder->names[side] : NULL};
    return !naming->holder || cursor->list ||
           open_reader(cursor, (PackedSource *)naming->holder, side);
}

void bps_cursor_close(NameCursor *cursor) {
    if (cursor->reader) {
        ZSTD_freeDCtx(cursor->reader->loader.zstd);
        bps_free(cursor->reader);
        cursor->reader = NULL;
    }
}

bool bps_packed_check_names(PackedSource *packed, int side) {
    const Place *place = &packed->ending.places[side];
    if (!packed->ending.has_table[side] && memcmp(place, place + 1, sizeof *place) == 0) {
        return true;
    }
    NameCursor cursor = {0};
    bool ok = open_reader(&cursor, packed, side);
    for (Name name; ok && cursor.reader->names_left > 0;) {
        ok = bps_read_stored_name(cursor.reader, &name);
    }
    bps_cursor_close(&cursor);
    return ok;
}

bool bps_find_name(Source *source, int side, uint32_t vertex, char text[BPSTREAM_MAX_NAME + 1]) {
    NameCursor cursor;
    Name name = integer_name(source->namings[side].first + vertex);
    bool ok = bps_cursor_open(&cursor, source, side);
    for (uint64_t number = 0; ok && source->namings[side].holder && number <= vertex; number++) {
        ok = cursor_read(&cursor, &name);
    }
    if (ok) {
        bps_name_text(name, text);
    }
    bps_cursor_close(&cursor);
    return ok;
}
