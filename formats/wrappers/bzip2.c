/* With libbz2 itself: libarchive takes a damaged start of a later stream for the end of the file.
 */
#include "base/memory.h"
#include "formats/wrappers/decompressor.h"

#include <bzlib.h>

#define LARGEST_STATE_BYTES (3700 * KIB)

typedef struct {
    Decompressor decompressor;
    bz_stream bzip2;
} Bzip2;

static void release(Decompressor *decompressor) {
    BZ2_bzDecompressEnd(&((Bzip2 *)decompressor)->bzip2);
}

static bool begin(Decompressor *decompressor) {
    release(decompressor);
    return bps_bytes_hold(&decompressor->stream, LARGEST_STATE_BYTES) &&
           (BZ2_bzDecompressInit(&((Bzip2 *)decompressor)->bzip2, 0, 0) == BZ_OK ||
            bps_out_of_memory(&decompressor->stream.context->error));
}

static bool step(Decompressor *decompressor) {
    bz_stream *bzip2 = &((Bzip2 *)decompressor)->bzip2;
    bzip2->next_in = (char *)decompressor->input;
    bzip2->avail_in = (unsigned)decompressor->input_left;
    bzip2->next_out = (char *)decompressor->output;
    bzip2->avail_out = (unsigned)decompressor->output_left;
    int code = BZ2_bzDecompress(bzip2);
    decompressor_advance(decompressor, bzip2->avail_in, bzip2->avail_out);
    decompressor->inside_stream = code != BZ_STREAM_END;
    if (code == BZ_MEM_ERROR) {
        return bps_out_of_memory(&decompressor->stream.context->error);
    }
    return code == BZ_OK || code == BZ_STREAM_END ||
           bps_decompressor_damaged(
               decompressor, code == BZ_DATA_ERROR_MAGIC ? "no stream starts here" : "corrupt");
}

bool bps_wrap_bzip2(ByteStream **stream) {
    static const Codec CODEC = {"bzip2", begin, step, release, 0};
    return bps_wrap_decompressor(stream, &CODEC, sizeof(Bzip2));
}
