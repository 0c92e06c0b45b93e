/* Any number of gzip members, each with its CRC checked. */
#include "base/memory.h"
#include "formats/wrappers/bytes.h"

#include <zlib.h>

typedef struct {
    ByteStream stream;
    z_stream zlib;
    bool inside_member;
    bool may_hold_output;
    uint8_t buffer[WRAPPER_BUFFER_BYTES];
} GzipStream;

static bool inflate_some(GzipStream *gzip) {
    z_stream *zlib = &gzip->zlib;
    if (!gzip->inside_member && zlib->next_in[0] == 0) { /* tar pads the last member */
        zlib->next_in++;
        zlib->avail_in--;
        return true;
    }
    int code = inflate(zlib, Z_SYNC_FLUSH);
    gzip->inside_member = code != Z_STREAM_END;
    gzip->may_hold_output = gzip->inside_member && zlib->avail_out == 0;
    if (code == Z_STREAM_END) {
        code = inflateReset(zlib);
    }
    if (code == Z_MEM_ERROR) {
        return bps_out_of_memory(&gzip->stream.context->error);
    }
    return code == Z_OK || code == Z_BUF_ERROR ||
           bps_bytes_damaged(&gzip->stream, "gzip", zlib->msg ? zlib->msg : "unreadable");
}

static bool read_gzip(ByteStream *stream, void *bytes, size_t capacity, size_t *length) {
    GzipStream *gzip = (GzipStream *)stream;
    z_stream *zlib = &gzip->zlib;
    zlib->next_out = bytes;
    zlib->avail_out = (uInt)capacity;
    while (zlib->avail_out == capacity) {
        if (zlib->avail_in == 0 && !gzip->may_hold_output) {
            size_t got;
            if (!bps_bytes_read(stream->inner, gzip->buffer, sizeof gzip->buffer, &got)) {
                return false;
            }
            if (got == 0) {
                return !gzip->inside_member || bps_bytes_damaged(stream, "gzip", "cut short");
            }
            zlib->next_in = gzip->buffer;
            zlib->avail_in = (uInt)got;
        }
        if (!inflate_some(gzip)) {
            return false;
        }
    }
    *length = capacity - zlib->avail_out;
    return true;
}

static void release_gzip(ByteStream *stream) {
    inflateEnd(&((GzipStream *)stream)->zlib);
}

bool bps_wrap_gzip(ByteStream **stream) {
    enum { GZIP_ONLY = 16 };
    static const ByteStreamType TYPE = {.read = read_gzip, .release = release_gzip};
    Context *context = (*stream)->context;
    GzipStream *gzip = bps_bytes_new(context, &TYPE, sizeof *gzip, *stream);
    if (!gzip) {
        return false;
    }
    *stream = &gzip->stream;
    return inflateInit2(&gzip->zlib, MAX_WBITS + GZIP_ONLY) == Z_OK ||
           bps_out_of_memory(&context->error);
}
