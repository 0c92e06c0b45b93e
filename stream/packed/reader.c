#include "stream/packed/reader.h"

#include "base/file.h"
#include "base/memory.h"
#include "stream/packed/scan.h"

#include <fcntl.h>
#include <sys/stat.h>

PackedLayout bps_packed_layout(const uint8_t *bytes, size_t length) {
    if (length >= 4 && load32(bytes) == CHUNK_MAGIC) {
        return PACKED_PLAIN;
    }
    bool framed = length >= PACKED_PROBE_BYTES && load32(bytes) == FRAME_MAGIC &&
                  load32(bytes + 5) == CHUNK_OVERHEAD &&
                  load32(bytes + STORED_HEADER_BYTES) == CHUNK_MAGIC;
    return framed ? PACKED_FRAMED : NOT_PACKED;
}

uint64_t bps_packed_offset(const PackedSource *packed, size_t section) {
    const Place *place = &packed->ending.places[section];
    return packed->file.framed ? place->framed_offset : place->plain_offset;
}

bool bps_packed_arrive(const PackedSource *packed, const Extent *extent, uint64_t previous,
                       size_t section, Error *error) {
    const Place *place = &packed->ending.places[section];
    if (extent->offset + extent->size == bps_packed_offset(packed, section) &&
        extent->sequence + (extent->size > 0) == place->sequence && previous == place->previous) {
        return true;
    }
    return bps_chunk_fault(
        &packed->file, extent,
        "does not agree with the end marker: it is from another file, or the file changed", error);
}

/* The end is not as it should be. Walk from the start, to say where the trouble begins. */
static bool diagnose(PackedSource *packed, ChunkLoader *loader) {
    Context *context = packed->source.context;
    const PackedFile *file = &packed->file;
    Extent extent = {0};
    uint64_t previous = 0;
    Chunk chunk = {0};
    while (chunk.kind != CHUNK_END) {
        if (!bps_progress(context, "locating damage", "bytes", extent.offset, file->bytes) ||
            !bps_next_extent(file, &extent, &context->error) ||
            !bps_load_chunk(file, loader, &extent, true, &chunk, &context->error) ||
            !bps_link_chunk(file, &extent, &chunk, &previous, &context->error)) {
            return false;
        }
    }
    bool last = extent.offset + extent.size == file->bytes;
    return bps_chunk_fault(
        file, &extent,
        last ? "has impossible totals"
             : "is the end marker, but more data follows (give shards as separate files)",
        &context->error);
}

static bool read_start(PackedSource *packed, ChunkLoader *loader, Error *error) {
    PackedFile *file = &packed->file;
    uint8_t probe[PACKED_PROBE_BYTES];
    size_t length = min64(file->bytes, sizeof probe);
    if (!bps_read_at(file->fd, file->label, probe, length, 0, error)) {
        return false;
    }
    file->framed = bps_packed_layout(probe, length) != PACKED_PLAIN;
    Chunk chunk = {0};
    bool ok = bps_next_extent(file, &packed->start, error) &&
              bps_load_chunk(file, loader, &packed->start, true, &chunk, error) &&
              bps_link_chunk(file, &packed->start, &chunk, &packed->start_checksum, error) &&
              (chunk.kind == CHUNK_START ||
               bps_chunk_fault(file, &packed->start, "is not the start of a stream", error));
    packed->is_weighted = chunk.is_weighted;
    return ok;
}

static bool read_ending(PackedSource *packed, ChunkLoader *loader, Error *error) {
    const PackedFile *file = &packed->file;
    size_t length = end_payload_bytes(packed->is_weighted);
    size_t size = length + CHUNK_OVERHEAD + (file->framed ? STORED_OVERHEAD : 0);
    Extent extent = {.offset = file->bytes - min64(size, file->bytes), .size = size};
    const Place *place = &packed->ending.places[2];
    Chunk chunk;
    error->status = BPSTREAM_BAD_INPUT;
    if (bps_load_chunk(file, loader, &extent, true, &chunk, error) && chunk.kind == CHUNK_END &&
        chunk.length == length &&
        bps_decode_ending(chunk.payload, packed->is_weighted, &packed->ending) &&
        bps_packed_offset(packed, 2) == extent.offset && place->sequence == chunk.sequence &&
        place->previous == chunk.previous && place->sequence <= file->bytes) {
        return true;
    }
    return error->status == BPSTREAM_BAD_INPUT && diagnose(packed, loader);
}

static void release(Source *source) {
    bps_discard_fd(&((PackedSource *)source)->file.fd);
}

static bool read_both_ends(PackedSource *packed) {
    Context *context = packed->source.context;
    PackedFile *file = &packed->file;
    struct stat status;
    if (file->fd < 0 || fstat(file->fd, &status) != 0) {
        return BPS_FAIL_SYSTEM(&context->error, file->label, "open");
    }
    file->bytes = (uint64_t)status.st_size;
    ChunkLoader *loader = bps_loader_new(context);
    bool ok = loader && read_start(packed, loader, &context->error) &&
              read_ending(packed, loader, &context->error);
    bps_loader_free(loader);
    return ok;
}

/* The chain of checksums ends in one that stands for all. */
static bool fingerprint(Source *source, uint64_t *found) {
    *found = ((PackedSource *)source)->ending.places[2].previous;
    return true;
}

static const SourceType TYPE = {bps_packed_scan, release, NULL, fingerprint};

bool bps_is_packed(const Source *source) {
    return source->type == &TYPE;
}

Source *bps_packed_open(Context *context, int fd, const char *label) {
    PackedSource *packed = bps_source_new(context, &TYPE, sizeof *packed, 0, 0);
    if (!packed) {
        return NULL;
    }
    Source *source = &packed->source;
    packed->file.fd = fcntl(fd, F_DUPFD_CLOEXEC, 0);
    packed->file.simd = bps_choose_simd(context->settings.vector);
    bps_format(packed->file.label, sizeof packed->file.label, "%s", label);
    if (!read_both_ends(packed)) {
        bps_source_free(source);
        return NULL;
    }
    source->shape = packed->ending.shape;
    source->measured = true;
    source->packed_bytes = packed->file.bytes;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        const Place *place = &packed->ending.places[side];
        /* An entry, a bit and a length each, of which the file has spent at least a byte. */
        uint64_t bytes =
            source->shape.numbers[side] * 37 / 4 + place[1].plain_offset - place->plain_offset;
        source->namings[side] = packed->ending.has_table[side]
                                    ? (Naming){.holder = source, .bytes = bytes}
                                    : (Naming){.first = packed->ending.first_name[side]};
    }
    source->blocks = packed->ending.places[ONLINE].sequence - 1;
    return source;
}
