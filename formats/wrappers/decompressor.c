#include "formats/wrappers/decompressor.h"

#include <inttypes.h>

bool bps_decompressor_damaged(const Decompressor *decompressor, const char *problem) {
    char placed[160];
    bps_format(placed, sizeof placed, "block %" PRIu64 " at offset %" PRIu64 ": %s",
               decompressor->streams, decompressor->stream_offset, problem);
    return bps_bytes_damaged(&decompressor->stream, decompressor->codec->name, placed);
}

static bool take_step(Decompressor *decompressor) {
    if (!decompressor->inside_stream) {
        if (*decompressor->input == 0) {
            decompressor_advance(decompressor, decompressor->input_left - 1,
                                 decompressor->output_left);
            return true;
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
                return !decompressor->inside_stream ||
                       bps_decompressor_damaged(decompressor, "cut short");
            }
            decompressor->taken += decompressor->input_left;
        }
        if (!take_step(decompressor)) {
            return false;
        }
    }
    *length = capacity - decompressor->output_left;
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
