/* The loop that all compressed formats share: any number of streams, end to end, each of which must
 * be whole. Anything else after one, but for padding, is damage. */
#ifndef BPS_FORMATS_WRAPPERS_DECOMPRESSOR_H
#define BPS_FORMATS_WRAPPERS_DECOMPRESSOR_H

#include "formats/wrappers/bytes.h"

typedef struct Decompressor Decompressor;

typedef struct {
    const char *name;
    /* Gets ready for a stream. */
    bool (*begin)(Decompressor *decompressor);
    /* Moves both cursors on as far as it can, and clears `inside_stream` at the stream's end. */
    bool (*step)(Decompressor *decompressor);
    void (*release)(Decompressor *decompressor);
    unsigned padding; /* zeros may follow in multiples of this: 1 at the very end, and 0 never */
} Codec;

struct Decompressor {
    ByteStream stream;
    const Codec *codec;
    uint8_t *input;
    size_t input_left;
    uint8_t *output;
    size_t output_left;
    bool inside_stream;
    bool may_hold_output;
    uint64_t streams;       /* that have ended */
    uint64_t stream_offset; /* of the present one */
    uint64_t taken;
    uint64_t zeros;       /* since the latest stream ended */
    uint64_t zeros_given; /* at the end of the output so far */
    bool warned_of_zeros;
    uint8_t buffer[WRAPPER_BUFFER_BYTES];
};

/* `bytes` is the size of a struct that begins with a Decompressor. */
bool bps_wrap_decompressor(ByteStream **stream, const Codec *codec, size_t bytes);
/* Always false. */
bool bps_decompressor_damaged(const Decompressor *decompressor, const char *problem);

static inline void decompressor_advance(Decompressor *decompressor, size_t input_left,
                                        size_t output_left) {
    decompressor->input += decompressor->input_left - input_left;
    decompressor->output += decompressor->output_left - output_left;
    decompressor->input_left = input_left;
    decompressor->output_left = output_left;
}

#endif
