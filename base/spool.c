#include "base/spool.h"

#include "base/memory.h"

/* A block starts with the place of the next, and its own length. */
enum { HEADER_BYTES = 12 };

void bps_spool_free(Spool *spool) {
    bps_free(spool->block);
    spool->block = NULL;
}

void bps_spool_file_free(SpoolFile *file) {
    if (file->end > 0) {
        bps_discard_fd(&file->file.fd);
    }
    file->end = 0;
}

static uint64_t claim_place(Spool *spool) {
    spool->file->end += spool->block_bytes;
    return spool->file->end - spool->block_bytes;
}

static bool write_block(Context *context, Spool *spool, bool is_last) {
    Temporary *file = &spool->file->file;
    if (spool->file->end == 0 && !bps_open_temporary(context, file)) {
        return false;
    }
    if (spool->blocks++ == 0) {
        spool->first = spool->place = claim_place(spool);
    }
    uint64_t place = spool->place;
    spool->place = is_last ? 0 : claim_place(spool);
    store64(spool->block, spool->place);
    store32(spool->block + 8, (uint32_t)spool->at);
    return bps_keep_going(context) &&
           bps_write_at(file->fd, file->label, spool->block, spool->at, place, &context->error);
}

bool bps_spool_make_room(Context *context, Spool *spool) {
    bool ok = spool->block ? write_block(context, spool, false)
                           : (spool->block = bps_allocate(context, spool->block_bytes, 1)) != NULL;
    spool->at = HEADER_BYTES;
    return ok;
}

bool bps_spool_seal(Context *context, Spool *spool, bool lets_go) {
    if (!spool->block || (spool->blocks == 0 && !lets_go)) {
        spool->end = spool->at;
        spool->at = spool->block ? HEADER_BYTES : 0;
        return true;
    }
    bool ok = write_block(context, spool, true);
    bps_spool_free(spool);
    spool->at = spool->end = 0;
    spool->place = spool->first;
    return ok;
}

bool bps_spool_is_damaged(Context *context, const Spool *spool) {
    return BPS_FAIL(&context->error, BPSTREAM_IO_ERROR, "%s: does not read back as it was written",
                    spool->file->file.label);
}

bool bps_spool_load(Context *context, Spool *spool) {
    if (spool->blocks == 0) {
        return true;
    }
    const Temporary *file = &spool->file->file;
    uint8_t header[HEADER_BYTES];
    if ((!spool->block && !(spool->block = bps_allocate(context, spool->block_bytes, 1))) ||
        !bps_keep_going(context) ||
        !bps_read_at(file->fd, file->label, header, sizeof header, spool->place, &context->error)) {
        return false;
    }
    uint64_t place = spool->place;
    spool->blocks--;
    spool->place = load64(header);
    spool->at = HEADER_BYTES;
    spool->end = load32(header + 8);
    return spool->end > HEADER_BYTES && spool->end <= spool->block_bytes
               ? bps_read_at(file->fd, file->label, spool->block, spool->end, place,
                             &context->error)
               : bps_spool_is_damaged(context, spool);
}

const uint8_t *bps_spool_take(Context *context, Spool *spool, size_t length) {
    const uint8_t *record;
    if (!spool_peek(context, spool, &record) ||
        (!record && !bps_spool_is_damaged(context, spool))) {
        return NULL;
    }
    spool_pass(spool, length);
    return record;
}
