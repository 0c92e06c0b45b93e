/* With windows as large as the memory limit allows. */
#include "base/memory.h"
#include "formats/wrappers/decompressor.h"

#include <zstd.h>
#include <zstd_errors.h>

typedef struct {
    Decompressor decompressor;
    ZSTD_DCtx *zstd;
} Zstd;

static bool fail(const Decompressor *decompressor, size_t code) {
    Context *context = decompressor->stream.context;
    switch (ZSTD_getErrorCode(code)) {
    case ZSTD_error_memory_allocation:
        return bps_out_of_memory(&context->error);
    case ZSTD_error_frameParameter_windowTooLarge:
        return BPS_FAIL(&context->error, BPSTREAM_NO_MEMORY,
                        "%s: its zstd window exceeds the memory limit; raise --memory, or compress "
                        "it without --long",
                        decompressor->stream.label);
    case ZSTD_error_dictionary_wrong:
        return BPS_BAD_INPUT(
            context,
            "%s: was compressed with a zstd dictionary; pipe it in, as in zstd -dc "
            "-D DICTIONARY FILE | bpstream -",
            decompressor->stream.label);
    default:
        return bps_decompressor_damaged(decompressor, ZSTD_getErrorName(code));
    }
}

static bool begin(Decompressor *decompressor) {
    Context *context = decompressor->stream.context;
    ZSTD_DCtx **zstd = &((Zstd *)decompressor)->zstd;
    if (*zstd) {
        return true;
    }
    *zstd = ZSTD_createDCtx();
    if (!*zstd) {
        return bps_out_of_memory(&context->error);
    }
    ZSTD_bounds bounds = ZSTD_dParam_getBounds(ZSTD_d_windowLogMax);
    uint64_t window_log =
        min64(max64(bit_length(bps_memory_limit(context) / 2), (uint64_t)bounds.lowerBound),
              (uint64_t)bounds.upperBound);
    size_t code = ZSTD_DCtx_setParameter(*zstd, ZSTD_d_windowLogMax, (int)window_log);
    return !ZSTD_isError(code) || fail(decompressor, code);
}

static bool step(Decompressor *decompressor) {
    ZSTD_DCtx *zstd = ((Zstd *)decompressor)->zstd;
    ZSTD_inBuffer input = {decompressor->input, decompressor->input_left, 0};
    ZSTD_outBuffer output = {decompressor->output, decompressor->output_left, 0};
    size_t remaining = ZSTD_decompressStream(zstd, &output, &input);
    decompressor_advance(decompressor, input.size - input.pos, output.size - output.pos);
    decompressor->inside_stream = remaining > 0;
    return ZSTD_isError(remaining) ? fail(decompressor, remaining)
                                   : bps_bytes_hold(&decompressor->stream, ZSTD_sizeof_DCtx(zstd));
}

static void release(Decompressor *decompressor) {
    ZSTD_freeDCtx(((Zstd *)decompressor)->zstd);
}

bool bps_wrap_zstd(ByteStream **stream) {
    static const Codec CODEC = {"zstd", begin, step, release, 0};
    return bps_wrap_decompressor(stream, &CODEC, sizeof(Zstd));
}
