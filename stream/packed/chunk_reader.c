#include "stream/packed/chunk_reader.h"

#include "base/file.h"
#include "base/memory.h"

#include <inttypes.h>
#include <zstd_errors.h>

#define CUT_SHORT "is cut short"

ChunkLoader *bps_loader_new(Context *context) {
    return bps_allocate_sparse(context, sizeof(ChunkLoader), 0);
}

void bps_loader_free(ChunkLoader *loader) {
    if (loader) {
        ZSTD_freeDCtx(loader->zstd);
        bps_free(loader);
    }
}

bool bps_chunk_fault(const PackedFile *file, const Extent *extent, const char *problem,
                     Error *error) {
    return BPS_FAIL(error, BPSTREAM_BAD_INPUT, "%s: block %" PRIu64 " at offset %" PRIu64 " %s; %s",
                    file->label, extent->sequence, extent->offset, problem,
                    strstr(problem, "newer")
                        ? "upgrade, unless the file is damaged"
                        : "the packed stream is damaged, so restore it or pack it again");
}

static bool read_within(const PackedFile *file, const Extent *extent, size_t skip, void *bytes,
                        size_t length, Error *error) {
    if (extent->offset + skip + length > file->bytes) {
        bool missing = extent->offset == file->bytes;
        return bps_chunk_fault(file, extent,
                               missing ? "is missing: the stream is cut short" : CUT_SHORT, error);
    }
    return bps_read_at(file->fd, file->label, bytes, length, extent->offset + skip, error);
}

/* Walks the block headers of a zstd frame (RFC 8878, 3.1.1). */
static bool measure_frame(const PackedFile *file, Extent *extent, const uint8_t *header,
                          Error *error) {
    enum { HAS_CHECKSUM = 0x04, SINGLE_SEGMENT = 0x20, HAS_DICTIONARY = 0x03, RUN_BLOCK = 1 };
    static const uint8_t SIZE_FIELD_BYTES[] = {1, 2, 4, 8};
    unsigned descriptor = header[4];
    if (load32(header) != FRAME_MAGIC ||
        (descriptor & (HAS_CHECKSUM | SINGLE_SEGMENT | HAS_DICTIONARY | 0x18)) !=
            (HAS_CHECKSUM | SINGLE_SEGMENT)) {
        return bps_chunk_fault(file, extent, "does not start with a frame", error);
    }
    size_t size = 5U + SIZE_FIELD_BYTES[descriptor >> 6];
    for (bool last = false; !last && size <= MAX_FRAME_BYTES;) {
        uint8_t bytes[4] = {0};
        if (!read_within(file, extent, size, bytes, 3, error)) {
            return false;
        }
        uint32_t block = load32(bytes);
        last = block & 1;
        size += 3 + ((block >> 1 & 3) == RUN_BLOCK ? 1 : block >> 3);
    }
    extent->size = size + 4;
    return true;
}

bool bps_next_extent(const PackedFile *file, Extent *extent, Error *error) {
    extent->sequence += extent->size > 0;
    extent->offset += extent->size;
    uint8_t header[16];
    if (!read_within(file, extent, 0, header, sizeof header, error)) {
        return false;
    }
    if (!file->framed) {
        extent->size = (size_t)load32(header + 12) + CHUNK_OVERHEAD;
    } else if (bps_stored_size(header)) {
        extent->size = bps_stored_size(header) + STORED_OVERHEAD;
    } else if (!measure_frame(file, extent, header, error)) {
        return false;
    }
    return extent->size <= (file->framed ? MAX_FRAME_BYTES : MAX_CHUNK_BYTES) ||
           bps_chunk_fault(file, extent, "has an impossible length", error);
}

static bool decompress(const PackedFile *file, ChunkLoader *loader, const Extent *extent,
                       size_t *size, Error *error) {
    if (!loader->zstd) {
        loader->zstd = ZSTD_createDCtx();
    }
    if (!loader->zstd) {
        return bps_out_of_memory(error);
    }
    *size = ZSTD_decompressDCtx(loader->zstd, loader->chunk, MAX_CHUNK_BYTES, loader->frame,
                                extent->size);
    return !ZSTD_isError(*size) || bps_chunk_fault(file, extent, "does not decompress", error);
}

bool bps_load_chunk(const PackedFile *file, ChunkLoader *loader, const Extent *extent,
                    bool thorough, Chunk *chunk, Error *error) {
    const uint8_t *bytes = loader->frame;
    size_t size = extent->size;
    if (!read_within(file, extent, 0, loader->frame, size, error)) {
        return false;
    }
    bool stored =
        file->framed && size > STORED_OVERHEAD && bps_stored_size(bytes) == size - STORED_OVERHEAD;
    if (stored) {
        bytes += STORED_HEADER_BYTES;
        size -= STORED_OVERHEAD;
    } else if (file->framed) {
        bytes = loader->chunk;
        if (!decompress(file, loader, extent, &size, error)) {
            return false;
        }
    }
    const char *problem = bps_open_chunk(file->simd, bytes, size, chunk);
    if (!problem && stored && thorough && bps_frame_checksum(bytes, size) != load32(bytes + size)) {
        problem = "fails its frame's checksum";
    }
    return !problem || bps_chunk_fault(file, extent, problem, error);
}

static bool try_extent(const PackedFile *file, ChunkLoader *loader, uint64_t offset, Extent *extent,
                       Error *error) {
    Chunk chunk = {0};
    Error fault;
    *extent = (Extent){.offset = offset};
    if (bps_next_extent(file, extent, &fault) &&
        bps_load_chunk(file, loader, extent, false, &chunk, &fault)) {
        extent->sequence = chunk.sequence;
        return true;
    }
    extent->size = 0;
    if (fault.status != BPSTREAM_BAD_INPUT) {
        *error = fault;
    }
    return fault.status == BPSTREAM_BAD_INPUT;
}

bool bps_find_extent(const PackedFile *file, ChunkLoader *loader, uint64_t from, uint64_t end,
                     Extent *extent, Error *error) {
    uint8_t magic[4];
    uint8_t window[16 * KIB];
    store32(magic, file->framed ? FRAME_MAGIC : CHUNK_MAGIC);
    *extent = (Extent){0};
    while (extent->size == 0 && from < end && from + sizeof magic <= file->bytes) {
        size_t length = min64(sizeof window, file->bytes - from);
        if (!bps_read_at(file->fd, file->label, window, length, from, error)) {
            return false;
        }
        const uint8_t *found = memmem(window, length, magic, sizeof magic);
        from += found ? (size_t)(found - window) + 1 : length - (sizeof magic - 1);
        if (found && from <= end && !try_extent(file, loader, from - 1, extent, error)) {
            return false;
        }
    }
    return true;
}

bool bps_link_chunk(const PackedFile *file, const Extent *extent, const Chunk *chunk,
                    uint64_t *previous, Error *error) {
    if (chunk->sequence != extent->sequence) {
        return bps_chunk_fault(file, extent,
                               "is out of sequence: a block was dropped, repeated or moved", error);
    }
    if (chunk->previous != *previous) {
        return bps_chunk_fault(
            file, extent, "does not follow the block before it: one of them is from another file",
            error);
    }
    *previous = chunk->checksum;
    return true;
}
