/* A frame as a stream of bytes, for the readers of tables. */
#include "base/memory.h"
#include "formats/arrow/frame.h"

/* Quotes keep a name's blanks, and an empty cell's row from being a blank line. */
static bool append_cell(Frame *frame, Spelling cell, bool is_quoted, bool is_last) {
    LongText *csv = &frame->csv;
    if (!BPS_RESERVE(frame->stream.context, csv->text, csv->capacity,
                     csv->length + 2 * cell.length + sizeof "\"\",") ||
        !csv->text) {
        return false;
    }
    char *at = stpcpy(csv->text + csv->length, is_quoted ? "\"" : "");
    for (size_t index = 0; index < cell.length; index++) {
        if ((*at++ = cell.text[index]) == '"') {
            *at++ = '"';
        }
    }
    at = stpcpy(at, is_quoted ? "\"" : "");
    *at++ = is_last ? '\n' : ',';
    csv->length = (size_t)(at - csv->text);
    return true;
}

static bool append_row(Frame *frame, bool is_header) {
    bool ok = true;
    for (size_t at = 0; ok && at < frame->count; at++) {
        const Field *field = &frame->fields[at];
        char space[SPELLING_BYTES];
        Spelling cell = is_header ? (Spelling){field->title, strlen(field->title)} : (Spelling){0};
        bool is_number = field->type.kind >= FIELD_SIGNED && field->type.kind <= FIELD_DECIMAL;
        ok = (is_header || !field->use || bps_frame_cell(frame, field, space, &cell)) &&
             append_cell(frame, cell, is_header || (field->use && !(is_number && cell.text)),
                         at + 1 == frame->count);
    }
    return ok;
}

bool bps_frame_read_csv(ByteStream *stream, void *bytes, size_t capacity, size_t *length) {
    Frame *frame = (Frame *)stream;
    LongText *csv = &frame->csv;
    bool ok = csv->text || append_row(frame, true);
    if (frame->delivered == csv->length) {
        frame->delivered = csv->length = 0;
        for (bool has_row = true; ok && has_row && csv->length < WRAPPER_BUFFER_BYTES;) {
            ok = frame_next_row(frame, &has_row) && (!has_row || append_row(frame, false));
        }
    }
    *length = ok ? min64(csv->length - frame->delivered, capacity) : 0;
    if (*length > 0 && csv->text) {
        memcpy(bytes, csv->text + frame->delivered, *length);
    }
    frame->delivered += *length;
    return ok;
}
