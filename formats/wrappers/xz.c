#include "base/memory.h"
#include "formats/wrappers/decompressor.h"

#include <inttypes.h>
#include <lzma.h>

/* That of the default preset, which passes under any limit. */
#define SMALL_WINDOW_BYTES (9 * MIB)

typedef struct {
    Decompressor decompressor;
    lzma_stream lzma;
} Xz;

static bool begin(Decompressor *decompressor) {
    Context *context = decompressor->stream.context;
    return lzma_stream_decoder(&((Xz *)decompressor)->lzma,
                               max64(bps_memory_limit(context), SMALL_WINDOW_BYTES),
                               0) == LZMA_OK ||
           bps_out_of_memory(&context->error);
}

static bool step(Decompressor *decompressor) {
    lzma_stream *lzma = &((Xz *)decompressor)->lzma;
    lzma->next_in = decompressor->input;
    lzma->avail_in = decompressor->input_left;
    lzma->next_out = decompressor->output;
    lzma->avail_out = decompressor->output_left;
    lzma_ret code = lzma_code(lzma, LZMA_RUN);
    decompressor_advance(decompressor, lzma->avail_in, lzma->avail_out);
    decompressor->inside_stream = code != LZMA_STREAM_END;
    if (code == LZMA_MEM_ERROR) {
        return bps_out_of_memory(&decompressor->stream.context->error);
    }
    if (code == LZMA_MEMLIMIT_ERROR) {
        return BPS_FAIL(&decompressor->stream.context->error, BPSTREAM_NO_MEMORY,
                        "%s: its xz window of %" PRIu64
                        " MiB exceeds the memory limit; raise --memory",
                        decompressor->stream.label, lzma_memusage(lzma) / MIB);
    }
    return code == LZMA_OK || code == LZMA_STREAM_END || code == LZMA_BUF_ERROR
               ? bps_bytes_hold(&decompressor->stream, lzma_memusage(lzma))
               : bps_decompressor_damaged(
                     decompressor, code == LZMA_FORMAT_ERROR ? "no stream starts here" : "corrupt");
}

static void release(Decompressor *decompressor) {
    lzma_end(&((Xz *)decompressor)->lzma);
}

bool bps_wrap_xz(ByteStream **stream) {
    static const Codec CODEC = {"xz", begin, step, release, 4};
    return bps_wrap_decompressor(stream, &CODEC, sizeof(Xz));
}
