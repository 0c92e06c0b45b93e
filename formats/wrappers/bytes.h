/* A stream of bytes. Each wrapper (compression, an archive, an encoding) is a stream over another.
 */
#ifndef BPS_FORMATS_WRAPPERS_BYTES_H
#define BPS_FORMATS_WRAPPERS_BYTES_H

#include "base/output.h"

#include <time.h>

enum { PEEK_BYTES = 512, WRAPPER_BUFFER_BYTES = 1 << 16 };

#define USUAL_WINDOW_BYTES (16 * MIB)

typedef struct ByteStream ByteStream;

typedef struct {
    /* At least one byte; none only at the end. Waits for no more input than that takes. */
    bool (*read)(ByteStream *stream, void *bytes, size_t capacity, size_t *length);
    void (*release)(ByteStream *stream);
    /* May replace a parser's complaint by its real cause. May be NULL. */
    void (*explain)(ByteStream *stream);
} ByteStreamType;

struct ByteStream {
    const ByteStreamType *type;
    Context *context;
    ByteStream *inner;
    const char *label;      /* for messages */
    uint64_t held_bytes;    /* by a decompressor's window */
    uint64_t counted_bytes; /* of those, in the ledger */
    bool ended;
    size_t peek_start;
    size_t peek_end;
    uint8_t peeked[PEEK_BYTES];
};

/* `bytes` is the size of a struct that begins with a ByteStream. */
void *bps_bytes_new(Context *context, const ByteStreamType *type, size_t bytes, ByteStream *inner);
/* Frees the inner streams too. */
void bps_bytes_free(ByteStream *stream);
/* What it and the inner streams hold in windows and libraries. */
uint64_t bps_bytes_held(const ByteStream *stream);
/* Counts what another library has allocated for this stream. */
bool bps_bytes_hold(ByteStream *stream, uint64_t bytes);
/* Frees the streams over `inner`. */
void bps_bytes_peel(ByteStream **stream, const ByteStream *inner);

bool bps_bytes_read(ByteStream *stream, void *bytes, size_t capacity, size_t *length);
/* The rest, in a temporary file. NULL on failure. */
Output *bps_spool_bytes(ByteStream *stream);
/* Fills `peeked`, but stops after a first line of text: the next may be waiting for an answer. */
bool bps_bytes_peek(ByteStream *stream);
/* The failure of a wrapper whose data is cut or corrupt. Always false. */
bool bps_bytes_damaged(const ByteStream *stream, const char *wrapper, const char *problem);

typedef struct {
    ByteStream stream;
    int fd;
    bool whole_file; /* a regular file, open at its start */
    uint64_t size;
    uint64_t done;
    struct timespec modified;
    /* NULL, or called before each read that may wait. */
    bool (*before_read)(void *state);
    void *state;
} FileStream;

FileStream *bps_file_stream(Context *context, const char *path);

/* Each replaces `*stream` by a stream over it. That is left for the caller to free on failure. */
bool bps_wrap_zstd(ByteStream **stream);
bool bps_wrap_gzip(ByteStream **stream);
bool bps_wrap_bzip2(ByteStream **stream);
bool bps_wrap_xz(ByteStream **stream);
/* To UTF-8: from what a byte-order mark or NUL bytes show, else from `encoding` if not empty. */
bool bps_wrap_encoding(ByteStream **stream, const char *encoding);
/* Takes off all compression and archives, and refuses binary files of known other kinds. */
bool bps_unwrap(ByteStream **stream, bool takes_npy);
/* Of a stream that has been peeked at. */
bool bps_is_npy(const ByteStream *stream);
bool bps_is_parquet(const ByteStream *stream);

#endif
