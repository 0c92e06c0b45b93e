/* Converts text in UTF-16, UTF-32 or a named code page to UTF-8. */
#include "formats/wrappers/bytes.h"

#include <errno.h>
#include <iconv.h>

typedef struct {
    ByteStream stream;
    iconv_t converter;
    bool is_open;
    const char *encoding;
    size_t input_length;
    size_t output_start;
    size_t output_end;
    char input[WRAPPER_BUFFER_BYTES / 4];
    char output[WRAPPER_BUFFER_BYTES];
} EncodingStream;

static bool refuse(const EncodingStream *text, const char *problem) {
    return BPS_BAD_INPUT(text->stream.context,
                         "%s: %s %s; name the right one with --encoding, or save the file as UTF-8",
                         text->stream.label, problem, text->encoding);
}

/* False at a wrong byte, once all before it has been delivered. */
static bool convert(EncodingStream *text) {
    char *from = text->input;
    char *to = text->output;
    size_t room = sizeof text->output;
    bool invalid = iconv(text->converter, &from, &text->input_length, &to, &room) == (size_t)-1 &&
                   errno == EILSEQ;
    memmove(text->input, from, text->input_length);
    text->output_start = 0;
    text->output_end = (size_t)(to - text->output);
    return text->output_end > 0 || !invalid ||
           refuse(text, "has bytes that are not in the encoding");
}

/* Some code pages hold a letter back, in case an accent follows. There is room for it. */
static void flush(EncodingStream *text) {
    char *to = text->output;
    (void)iconv(text->converter, NULL, NULL, &to, &(size_t){sizeof text->output});
    text->output_end = (size_t)(to - text->output);
}

static bool read_converted(ByteStream *stream, void *bytes, size_t capacity, size_t *length) {
    EncodingStream *text = (EncodingStream *)stream;
    while (text->output_start == text->output_end) {
        if (!convert(text)) {
            return false;
        }
        if (text->output_end > 0) {
            break;
        }
        size_t got;
        if (!bps_bytes_read(stream->inner, text->input + text->input_length,
                            sizeof text->input - text->input_length, &got)) {
            return false;
        }
        if (got == 0) {
            if (text->input_length > 0) {
                return refuse(text, "ends inside a character of the encoding");
            }
            flush(text);
            break;
        }
        text->input_length += got;
    }
    *length = min64(capacity, text->output_end - text->output_start);
    memcpy(bytes, text->output + text->output_start, *length);
    text->output_start += *length;
    return true;
}

static void release_converter(ByteStream *stream) {
    EncodingStream *text = (EncodingStream *)stream;
    if (text->is_open) {
        iconv_close(text->converter);
    }
}

/* How many characters would be ASCII, with separators counted again; 0 if one is impossible. */
static size_t evidence_for(const uint8_t *bytes, size_t length, size_t width, bool is_big_endian) {
    size_t ascii = 0;
    size_t separators = 0;
    for (size_t at = 0; at + width <= length; at += width) {
        uint32_t point = 0;
        for (size_t byte = 0; byte < width; byte++) {
            point = point << 8 | bytes[at + (is_big_endian ? byte : width - 1 - byte)];
        }
        bool separates = point > 0 && point < 0x80 && strchr("\n\r\t ,;:|\001", (int)point);
        if (point > 0x10ffff || (point < ' ' && !separates)) {
            return 0;
        }
        ascii += point < 0x80;
        separators += separates;
    }
    /* One stray NUL beside a separator must not turn ASCII into Chinese. */
    bool convinces =
        2 * ascii * width > length || (separators >= 2 && 32 * separators >= length / width);
    return convinces && length >= 4 ? ascii + 4 * separators : 0;
}

/* Without a mark, wide encodings show in the NUL bytes of their separators and line ends. */
static const char *unmarked_encoding(const uint8_t *bytes, size_t length) {
    static const char *const NAMES[] = {"UTF-32LE", "UTF-32BE", "UTF-16LE", "UTF-16BE"};
    const char *best = NULL;
    for (size_t index = 0, most = 0; index < COUNT_OF(NAMES); index++) {
        size_t evidence = evidence_for(bytes, length, index < 2 ? 4 : 2, index % 2);
        best = evidence > most ? NAMES[index] : best;
        most = max64(most, evidence);
    }
    return best;
}

static const char *evident_encoding(const ByteStream *stream) {
    static const struct {
        const char *mark;
        size_t length;
        const char *encoding;
    } MARKS[] = {{"\xff\xfe\0\0", 4, "UTF-32LE"},
                 {"\0\0\xfe\xff", 4, "UTF-32BE"},
                 {"\xff\xfe", 2, "UTF-16LE"},
                 {"\xfe\xff", 2, "UTF-16BE"},
                 {"\xef\xbb\xbf", 3, ""}};
    for (size_t index = 0; index < COUNT_OF(MARKS); index++) {
        if (stream->peek_end >= MARKS[index].length &&
            memcmp(stream->peeked, MARKS[index].mark, MARKS[index].length) == 0) {
            return MARKS[index].encoding;
        }
    }
    return unmarked_encoding(stream->peeked, stream->peek_end);
}

bool bps_wrap_encoding(ByteStream **stream, const char *encoding) {
    static const ByteStreamType TYPE = {.read = read_converted, .release = release_converter};
    const char *evident = evident_encoding(*stream);
    encoding = evident ? evident : encoding;
    if (!*encoding || is_word(encoding, "raw")) {
        return true;
    }
    Context *context = (*stream)->context;
    EncodingStream *text = bps_bytes_new(context, &TYPE, sizeof *text, *stream);
    if (!text) {
        return false;
    }
    *stream = &text->stream;
    text->encoding = encoding;
    text->converter = iconv_open("UTF-8", encoding);
    text->is_open = (intptr_t)text->converter != -1;
    return text->is_open ||
           BPS_BAD_USAGE(
               context,
               "this system cannot convert from the encoding '%s'; iconv -l lists those it can",
               encoding);
}
