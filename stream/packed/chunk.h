/* The container of a packed stream: chunks chained by checksums, each in a zstd frame of its own.
 * docs/packed-format.md specifies the bytes. */
#ifndef BPS_STREAM_PACKED_CHUNK_H
#define BPS_STREAM_PACKED_CHUNK_H

#include "stream/source.h"

#define CHUNK_MAGIC 0x53504289U /* 89 "BPS" */
#define FRAME_MAGIC 0xfd2fb528U

enum {
    PLAIN_VERSION = 1,
    WEIGHTED_VERSION = 2,
    CHUNK_ENCODING = 1,
    CHUNK_HEADER_BYTES = 32,
    CHUNK_OVERHEAD = CHUNK_HEADER_BYTES + 8,
    MAX_PAYLOAD_BYTES = 1 << 20,
    MAX_CHUNK_BYTES = MAX_PAYLOAD_BYTES + CHUNK_OVERHEAD,
    MAX_FRAME_BYTES = MAX_CHUNK_BYTES + (1 << 14),
    /* A stored frame has one raw zstd block, so its chunk can be used where it lies. */
    STORED_HEADER_BYTES = 12,
    STORED_OVERHEAD = STORED_HEADER_BYTES + 4,
    MAX_STORED_BYTES = 1 << 17,
    MOST_END_FIELDS = 28,
};

typedef enum {
    CHUNK_START = 1,
    CHUNK_EDGES,
    CHUNK_ONLINE_NAMES,
    CHUNK_OFFLINE_NAMES,
    CHUNK_END
} ChunkKind;

typedef struct {
    ChunkKind kind;
    bool is_weighted; /* by its version */
    uint64_t sequence;
    uint64_t previous; /* the checksum of the chunk before */
    uint64_t checksum;
    const uint8_t *payload;
    size_t length;
} Chunk;

/* A place between two chunks. */
typedef struct {
    uint64_t framed_offset; /* in the file as written */
    uint64_t plain_offset;  /* after zstd -d */
    uint64_t sequence;
    uint64_t previous;
} Place;

/* What the end chunk says. */
typedef struct {
    Shape shape;
    bool has_table[2];      /* by side: else the names are consecutive integers */
    uint64_t first_name[2]; /* of those integers */
    Place places[3];        /* where the online names, the offline names and the end chunk begin */
} Ending;

static inline size_t end_payload_bytes(bool is_weighted) {
    return (is_weighted ? MOST_END_FIELDS : MOST_END_FIELDS - 3) * sizeof(uint64_t);
}

/* Completes the chunk whose payload lies at bytes + CHUNK_HEADER_BYTES. Returns its checksum. */
uint64_t bps_seal_chunk(const Simd *simd, uint8_t *bytes, ChunkKind kind, size_t length,
                        const Place *place, bool is_weighted);
/* Returns NULL, or what is wrong. */
const char *bps_open_chunk(const Simd *simd, const uint8_t *bytes, size_t size, Chunk *chunk);

void bps_stored_header(uint8_t header[STORED_HEADER_BYTES], size_t chunk_bytes);
/* The size of the chunk in a stored frame that begins so; 0 for any other frame. */
size_t bps_stored_size(const uint8_t header[STORED_HEADER_BYTES]);

void bps_encode_ending(const Ending *ending, uint8_t *payload);
/* False if the totals are impossible. */
bool bps_decode_ending(const uint8_t *payload, bool is_weighted, Ending *ending);

#endif
