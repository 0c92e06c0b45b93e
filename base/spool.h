/* Records that are written once and then read back in order. A spool holds one block in memory; the
 * rest is chained through a temporary file, which many spools may share. No record spans blocks. */
#ifndef BPS_BASE_SPOOL_H
#define BPS_BASE_SPOOL_H

#include "base/file.h"

/* Room for a longest name and what goes with it. */
#define LEAST_SPOOL_BLOCK (9 * KIB)

/* All zeros is ready for use. It is made when the first block is full. */
typedef struct {
    Temporary file;
    uint64_t end;
} SpoolFile;

typedef struct {
    SpoolFile *file;
    size_t block_bytes;
    uint8_t *block;
    size_t at;      /* while writing, the bytes used */
    size_t end;     /* while reading, those there are */
    uint64_t place; /* in the file, of the next block to write or read */
    uint64_t first;
    uint64_t blocks; /* in the file, and not yet read */
} Spool;

static inline Spool new_spool(SpoolFile *file, size_t block_bytes) {
    return (Spool){.file = file, .block_bytes = max64(block_bytes, LEAST_SPOOL_BLOCK)};
}

void bps_spool_free(Spool *spool);
void bps_spool_file_free(SpoolFile *file);

bool bps_spool_make_room(Context *context, Spool *spool);

/* Where to put a record of `length` bytes, or NULL. */
static inline uint8_t *spool_append(Context *context, Spool *spool, size_t length) {
    if ((!spool->block || spool->at + length > spool->block_bytes) &&
        !bps_spool_make_room(context, spool)) {
        return NULL;
    }
    spool->at += length;
    return spool->block + spool->at - length;
}

/* Ends the writing. With `lets_go`, or if some of it is in the file anyway, it holds no memory
 * until it is read. */
bool bps_spool_seal(Context *context, Spool *spool, bool lets_go);
bool bps_spool_load(Context *context, Spool *spool);

/* `record` becomes the next, which stays until the call after it is passed, or NULL at the end. */
static inline bool spool_peek(Context *context, Spool *spool, const uint8_t **record) {
    if (spool->at == spool->end && !bps_spool_load(context, spool)) {
        return false;
    }
    *record = spool->at < spool->end ? spool->block + spool->at : NULL;
    return true;
}

static inline void spool_pass(Spool *spool, size_t length) {
    spool->at += length;
}

/* Always false. */
bool bps_spool_is_damaged(Context *context, const Spool *spool);
/* The next record, of a known length, which must be there. NULL on failure. */
const uint8_t *bps_spool_take(Context *context, Spool *spool, size_t length);

#endif
