/* Finds, reads and checks the chunks of a packed file, as written or after zstd -d. Finding is
 * sequential and cheap; loading is safe on several threads, each with its own loader. */
#ifndef BPS_STREAM_PACKED_CHUNK_READER_H
#define BPS_STREAM_PACKED_CHUNK_READER_H

#include "stream/packed/chunk.h"

#include <zstd.h>

typedef struct {
    int fd;
    bool framed;
    uint64_t bytes;
    const Simd *simd;
    char label[PATH_MAX];
} PackedFile;

/* Where a chunk, or its frame, lies. */
typedef struct {
    uint64_t sequence;
    uint64_t offset;
    size_t size;
} Extent;

/* All zeros is ready for use. */
typedef struct {
    ZSTD_DCtx *zstd;
    uint8_t frame[MAX_FRAME_BYTES + SIMD_SLACK];
    uint8_t chunk[MAX_CHUNK_BYTES + SIMD_SLACK];
} ChunkLoader;

/* The ledger has none of it: its owner counts what it will touch. */
ChunkLoader *bps_loader_new(Context *context);
void bps_loader_free(ChunkLoader *loader);

/* Steps from `extent` to the one after it. Start with a size of 0. */
bool bps_next_extent(const PackedFile *file, Extent *extent, Error *error);
/* The first sound chunk that begins in [from, end), or else a size of 0. Chance could fake one, so
 * the caller must see that it follows the one before. */
bool bps_find_extent(const PackedFile *file, ChunkLoader *loader, uint64_t from, uint64_t end,
                     Extent *extent, Error *error);
/* The payload lies in the loader. The chunk's own checksum is always checked; `thorough` adds that
 * of a stored frame, which covers the same bytes again. */
bool bps_load_chunk(const PackedFile *file, ChunkLoader *loader, const Extent *extent,
                    bool thorough, Chunk *chunk, Error *error);
/* Requires the chunk to follow the one whose checksum is `previous`, and advances that. */
bool bps_link_chunk(const PackedFile *file, const Extent *extent, const Chunk *chunk,
                    uint64_t *previous, Error *error);

/* Always false. */
bool bps_chunk_fault(const PackedFile *file, const Extent *extent, const char *problem,
                     Error *error);

#endif
