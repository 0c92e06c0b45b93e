#include "formats/text/text.h"

#include "base/memory.h"

#include <inttypes.h>

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

enum { PLACE_BYTES = 32 };

bool bps_text_open(Text *text, ByteStream *bytes) {
    *text = (Text){
        .context = bytes->context, .bytes = bytes, .label = bytes->label, .line = 1, .advice = ""};
    text->at = text->end = text->window =
        bps_allocate(text->context, TEXT_WINDOW_BYTES + TEXT_SLACK, 1);
    return text->window != NULL;
}

void bps_text_close(Text *text) {
    bps_free(text->window);
    text->window = NULL;
}

/* The window ends at a NUL in the input, so that all before it is read before it is refused. */
static void read_more(Text *text, size_t kept) {
    char *fresh = (char *)memmove(text->window, text->at, kept) + kept;
    size_t length = 0;
    text->failed = !bps_bytes_read(text->bytes, fresh, TEXT_WINDOW_BYTES - kept, &length);
    text->ended = !text->failed && length == 0;
    length = text->failed ? 0 : length;
    fresh[length] = '\0';
    text->at = text->window;
    text->end = fresh + strlen(fresh);
    text->stopped_at_nul = text->end < fresh + length;
}

bool bps_text_refill(Text *text) {
    size_t kept = (size_t)(text->end - text->at);
    if (text->bytes && !text->ended && !text->failed && !text->stopped_at_nul &&
        kept < TEXT_WINDOW_BYTES) {
        read_more(text, kept);
    }
    if (text->stopped_at_nul && text->at == text->end) {
        text->advice = "";
        bps_text_error(text, "has a NUL byte, so the file is damaged or is binary; give a graph as "
                             "text or as a packed stream");
    }
    return (size_t)(text->end - text->at) > kept;
}

Text bps_text_sample(const Text *text) {
    Text sample = *text;
    sample.bytes = NULL;
    sample.frame = NULL;
    sample.is_sample = true;
    sample.stopped_at_nul = sample.guess_code_page = false;
    while (!text->ended && sample.end > sample.at && !is_line_end((unsigned char)sample.end[-1])) {
        sample.end--;
    }
    Text probe = sample;
    if (!bps_text_begin_content(&probe, "#%")) {
        sample.end = text->end;
    }
    return sample;
}

static const char *place_of(const Text *text, uint64_t line, char place[PLACE_BYTES]) {
    *place = '\0';
    if (text->placing == BY_LINE) {
        bps_format(place, PLACE_BYTES, ":%" PRIu64, line);
    } else if (line > 1) {
        bps_format(place, PLACE_BYTES, ": row %" PRIu64, line - 2 + first_row_name(text));
    }
    return place;
}

void bps_text_error(Text *text, const char *format, ...) {
    if (!text->failed && !text->is_sample) {
        char problem[MESSAGE_BYTES];
        va_list arguments;
        va_start(arguments, format);
        bps_vformat(problem, sizeof problem, format, arguments);
        va_end(arguments);
        BPS_BAD_INPUT(text->context, "%s%s: %s%s", text->label,
                      place_of(text, text->line, (char[PLACE_BYTES]){""}), problem, text->advice);
    }
    text->failed = true;
    text->at = text->end;
}

void bps_text_warn(const Text *text, uint64_t line, const char *format, ...) {
    char warning[MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    bps_vformat(warning, sizeof warning, format, arguments);
    va_end(arguments);
    bps_warn_of_input(text->context, "%s%s: warning: %s", text->label,
                      place_of(text, line, (char[PLACE_BYTES]){""}), warning);
}

/* A mark may begin any line, as files get joined with cat. */
static void skip_byte_order_mark(Text *text) {
    const size_t length = strlen(BYTE_ORDER_MARK);
    for (bool more = true; more && (size_t)(text->end - text->at) < length;) {
        more = bps_text_refill(text);
    }
    if ((size_t)(text->end - text->at) >= length &&
        memcmp(text->at, BYTE_ORDER_MARK, length) == 0) {
        text->at += length;
    }
}

bool bps_text_begin_line(Text *text) {
    if (text->after_cr && text_peek(text) == '\n') {
        text->at++;
    }
    text->after_cr = false;
    if (text_peek(text) == (unsigned char)BYTE_ORDER_MARK[0]) {
        skip_byte_order_mark(text);
    }
    return text_peek(text) != END_OF_TEXT;
}

bool bps_text_begin_content(Text *text, const char *comments) {
    while (bps_text_begin_line(text)) {
        int first = text_skip_blanks(text);
        if (is_digit(first) || !(is_line_end(first) || strchr(comments, first))) {
            return true;
        }
        bps_text_end_line(text);
    }
    return false;
}

bool bps_text_end_line(Text *text) {
    int byte;
    while (!is_line_end(byte = text_peek(text))) {
        text->at += strcspn(text->at, "\r\n");
        text->at = text->at < text->end ? text->at : text->end;
    }
    if (byte != END_OF_TEXT) {
        text->at++;
        text->line++;
        text->after_cr = byte == '\r';
    }
    return !text->failed;
}

/* The ninth and tenth digits. */
static const char *parse_longer_integer(const char *at, uint32_t *value) {
    uint64_t longer = *value;
    for (; is_digit(*at) && longer <= INT32_MAX; at++) {
        longer = longer * 10 + (uint64_t)(*at - '0');
    }
    *value = (uint32_t)longer;
    return longer <= INT32_MAX && (is_blank(*at) || is_line_end((unsigned char)*at)) ? at : NULL;
}

size_t bps_text_integers(Text *text, uint32_t *values, size_t capacity) {
    size_t count = 0;
    const char *at = text->at;
    while (count < capacity) {
        const char *end = parse_short_integer(at, &values[count]);
        if (end && *end != ' ') {
            end = parse_longer_integer(end, &values[count]);
        }
        if (!end) {
            break;
        }
        count++;
        if (!is_blank(*end)) {
            at = end;
            break;
        }
        at = end + 1;
    }
    text->at = at;
    return count;
}
