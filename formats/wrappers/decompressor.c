#include "formats/wrappers/decompressor.h"

#include <inttypes.h>

enum { SHORTEST_STREAM = 12, TAR_RECORD = 512, TAR_END = 2 * TAR_RECORD, TAR_BLOCK = 10240 };

bool bps_decompressor_damaged(const Decompressor *decompressor, const char *problem) {
    char placed[160];
    bps_format(placed, sizeof placed, "block %" PRIu64 " at offset %" PRIu64 ": %s",
               decompressor->streams, decompressor->stream_offset, problem);
    return bps_bytes_damaged(&decompressor->stream, decompressor->codec->name, placed);
}

/* tar and dd fill up their last block with zeros, and xz allows any multiple of 4. Others stand
 * where a stream should be, as in a download that has not been filled in. */
static bool judge_zeros(Decompressor *decompressor, bool ends_file) {
    uint64_t zeros = decompressor->zeros;
    uint64_t end = decompressor->taken - decompressor->input_left;
    unsigned padding = decompressor->codec->padding;
    decompressor->zeros = 0;
    decompressor->stream_offset = end - zeros;
    if (zeros == 0 ||
        (decompressor->zeros_given >= TAR_END && (ends_file || end % TAR_RECORD == 0))) {
        return true;
    }
    bool is_padding = padding && zeros % padding == 0 && (ends_file || padding > 1);
    bool is_harmless = zeros < SHORTEST_STREAM && padding <= 1;
    if (!is_padding && !is_harmless && (end % TAR_RECORD || zeros >= TAR_BLOCK)) {
        char problem[80];
        bps_format(problem, sizeof problem, "%" PRIu64 " zero bytes stand in a stream's place",
                   zeros);
        return bps_decompressor_damaged(decompressor, problem);
    }
    if ((zeros >= SHORTEST_STREAM || !is_padding) && !decompressor->warned_of_zeros) {
        decompressor->warned_of_zeros = true;
        bps_warn_of_input(decompressor->stream.context,
                          "%s: warning: %" PRIu64 " zero bytes at offset %" PRIu64
                          " were skipped as "
                          "padding; if they are a gap in a download, edges are missing",
                          decompressor->stream.label, zeros, end - zeros);
    }
    return true;
}

/* Two records of zeros end a tar archive, so none of it can be missing behind them. */
static void count_zeros_given(Decompressor *decompressor, const uint8_t *bytes, size_t length) {
    size_t zeros = 0;
    while (zeros < min64(length, TAR_END) && bytes[length - zeros - 1] == 0) {
        zeros++;
    }
    decompressor->zeros_given = zeros + (zeros == length ? decompressor->zeros_given : 0);
}

static bool take_step(Decompressor *decompressor) {
    if (!decompressor->inside_stream) {
        if (*decompressor->input == 0) {
            decompressor->zeros++;
            decompressor_advance(decompressor, decompressor->input_left - 1,
                                 decompressor->output_left);
            return true;
        }
        if (!judge_zeros(decompressor, false)) {
            return false;
        }
        decompressor->stream_offset = decompressor->taken - decompressor->input_left;
        decompressor->inside_stream = true;
        if (!decompressor->codec->begin(decompressor)) {
            return false;
        }
    }
    if (!decompressor->codec->step(decompressor)) {
        return false;
    }
    decompressor->streams += !decompressor->inside_stream;
    decompressor->may_hold_output = decompressor->inside_stream && decompressor->output_left == 0;
    return true;
}

static bool read_decompressed(ByteStream *stream, void *bytes, size_t capacity, size_t *length) {
    Decompressor *decompressor = (Decompressor *)stream;
    decompressor->output = bytes;
    decompressor->output_left = capacity;
    while (decompressor->output_left == capacity) {
        if (decompressor->input_left == 0 && !decompressor->may_hold_output) {
            decompressor->input = decompressor->buffer;
            if (!bps_bytes_read(stream->inner, decompressor->buffer, sizeof decompressor->buffer,
                                &decompressor->input_left)) {
                return false;
            }
            if (decompressor->input_left == 0) {
                return decompressor->inside_stream
                           ? bps_decompressor_damaged(decompressor, "cut short")
                           : judge_zeros(decompressor, true);
            }
            decompressor->taken += decompressor->input_left;
        }
        if (!take_step(decompressor)) {
            return false;
        }
    }
    *length = capacity - decompressor->output_left;
    count_zeros_given(decompressor, bytes, *length);
    return true;
}

static void release(ByteStream *stream) {
    ((Decompressor *)stream)->codec->release((Decompressor *)stream);
}

bool bps_wrap_decompressor(ByteStream **stream, const Codec *codec, size_t bytes) {
    static const ByteStreamType TYPE = {.read = read_decompressed, .release = release};
    Decompressor *decompressor = bps_bytes_new((*stream)->context, &TYPE, bytes, *stream);
    if (decompressor) {
        decompressor->codec = codec;
        *stream = &decompressor->stream;
    }
    return decompressor != NULL;
}
