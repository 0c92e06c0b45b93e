/* Any number of zstd frames, with windows as large as the memory limit allows. */
#include "base/memory.h"
#include "formats/wrappers/bytes.h"

#include <inttypes.h>
#include <zstd.h>
#include <zstd_errors.h>

typedef struct {
    ByteStream stream;
    ZSTD_DCtx *zstd;
    ZSTD_inBuffer input;
    bool inside_frame;
    bool may_hold_output;
    uint64_t frames;
    uint64_t frame_offset;
    uint64_t buffer_offset;
    uint8_t buffer[WRAPPER_BUFFER_BYTES];
} ZstdStream;

static bool damaged(const ZstdStream *zstd, const char *problem) {
    char placed[160];
    bps_format(placed, sizeof placed, "block %" PRIu64 " at offset %" PRIu64 ": %s", zstd->frames,
               zstd->frame_offset, problem);
    return bps_bytes_damaged(&zstd->stream, "zstd", placed);
}

static bool fail(ZstdStream *zstd, size_t code) {
    Context *context = zstd->stream.context;
    switch (ZSTD_getErrorCode(code)) {
    case ZSTD_error_memory_allocation:
        return bps_out_of_memory(&context->error);
    case ZSTD_error_frameParameter_windowTooLarge:
        return BPS_FAIL(&context->error, BPSTREAM_NO_MEMORY,
                        "%s: its zstd window exceeds the memory limit; raise --memory, or compress "
                        "it without --long",
                        zstd->stream.label);
    default:
        return damaged(zstd, ZSTD_getErrorName(code));
    }
}

static bool read_zstd(ByteStream *stream, void *bytes, size_t capacity, size_t *length) {
    ZstdStream *zstd = (ZstdStream *)stream;
    ZSTD_outBuffer output = {bytes, capacity, 0};
    while (output.pos == 0) {
        if (zstd->input.pos == zstd->input.size && !zstd->may_hold_output) {
            zstd->buffer_offset += zstd->input.size;
            zstd->input = (ZSTD_inBuffer){zstd->buffer, 0, 0};
            if (!bps_bytes_read(stream->inner, zstd->buffer, sizeof zstd->buffer,
                                &zstd->input.size)) {
                return false;
            }
            if (zstd->input.size == 0) {
                return !zstd->inside_frame || damaged(zstd, "cut short");
            }
        }
        size_t remaining = ZSTD_decompressStream(zstd->zstd, &output, &zstd->input);
        if (ZSTD_isError(remaining)) {
            return fail(zstd, remaining);
        }
        zstd->inside_frame = remaining > 0;
        zstd->may_hold_output = zstd->inside_frame && output.pos == output.size;
        if (!zstd->inside_frame) {
            zstd->frames++;
            zstd->frame_offset = zstd->buffer_offset + zstd->input.pos;
        }
    }
    stream->held_bytes = ZSTD_sizeof_DCtx(zstd->zstd);
    *length = output.pos;
    return true;
}

static void release_zstd(ByteStream *stream) {
    ZSTD_freeDCtx(((ZstdStream *)stream)->zstd);
}

bool bps_wrap_zstd(ByteStream **stream) {
    static const ByteStreamType TYPE = {.read = read_zstd, .release = release_zstd};
    Context *context = (*stream)->context;
    ZstdStream *zstd = bps_bytes_new(context, &TYPE, sizeof *zstd, *stream);
    if (!zstd) {
        return false;
    }
    *stream = &zstd->stream;
    zstd->zstd = ZSTD_createDCtx();
    if (!zstd->zstd) {
        return bps_out_of_memory(&context->error);
    }
    ZSTD_bounds bounds = ZSTD_dParam_getBounds(ZSTD_d_windowLogMax);
    uint64_t window_log =
        min64(max64(bit_length(bps_memory_limit(context) / 2), (uint64_t)bounds.lowerBound),
              (uint64_t)bounds.upperBound);
    size_t code = ZSTD_DCtx_setParameter(zstd->zstd, ZSTD_d_windowLogMax, (int)window_log);
    return !ZSTD_isError(code) || fail(zstd, code);
}
