#include "base/memory.h"
#include "formats/wrappers/decompressor.h"

#include <zlib.h>

typedef struct {
    Decompressor decompressor;
    z_stream zlib;
} Gzip;

static bool begin(Decompressor *decompressor) {
    enum { GZIP_ONLY = 16 };
    z_stream *zlib = &((Gzip *)decompressor)->zlib;
    return (zlib->state ? inflateReset(zlib) : inflateInit2(zlib, MAX_WBITS + GZIP_ONLY)) == Z_OK ||
           bps_out_of_memory(&decompressor->stream.context->error);
}

static bool step(Decompressor *decompressor) {
    z_stream *zlib = &((Gzip *)decompressor)->zlib;
    zlib->next_in = decompressor->input;
    zlib->avail_in = (uInt)decompressor->input_left;
    zlib->next_out = decompressor->output;
    zlib->avail_out = (uInt)decompressor->output_left;
    int code = inflate(zlib, Z_SYNC_FLUSH);
    decompressor_advance(decompressor, zlib->avail_in, zlib->avail_out);
    decompressor->inside_stream = code != Z_STREAM_END;
    if (code == Z_MEM_ERROR) {
        return bps_out_of_memory(&decompressor->stream.context->error);
    }
    return code == Z_OK || code == Z_STREAM_END || code == Z_BUF_ERROR ||
           bps_decompressor_damaged(decompressor, zlib->msg ? zlib->msg : "unreadable");
}

static void release(Decompressor *decompressor) {
    inflateEnd(&((Gzip *)decompressor)->zlib);
}

bool bps_wrap_gzip(ByteStream **stream) {
    static const Codec CODEC = {"gzip", begin, step, release, 1};
    return bps_wrap_decompressor(stream, &CODEC, sizeof(Gzip));
}
