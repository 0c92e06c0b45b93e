#include "formats/arrow/frame.h"

#include "base/memory.h"

#include <inttypes.h>
#include <math.h>

static void drop_batch(Frame *frame) {
    if (frame->is_sampling && !frame->type->restart && frame->batch.length > 0) {
        frame->kept[frame->kept_count++] = frame->batch;
    } else {
        ARROW_RELEASE(&frame->batch);
    }
    frame->batch = (ArrowArray){0};
}

static void release_frame(ByteStream *stream) {
    Frame *frame = (Frame *)stream;
    ARROW_RELEASE(&frame->batch);
    for (size_t at = frame->replayed; at < frame->kept_count; at++) {
        ARROW_RELEASE(&frame->kept[at]);
    }
    ARROW_RELEASE(&frame->schema);
    frame->type->release(frame);
    bps_free(frame->fields);
    bps_free(frame->csv.text);
}

static const ByteStreamType AS_BYTES = {.read = bps_frame_read_csv, .release = release_frame};

void *bps_frame_new(Context *context, const FrameType *type, size_t bytes, ByteStream *inner) {
    Frame *frame = bps_bytes_new(context, &AS_BYTES, bytes, inner);
    if (frame) {
        frame->type = type;
        frame->is_sampling = true;
    }
    return frame;
}

Frame *bps_frame_in(ByteStream *bytes) {
    return bytes && bytes->type == &AS_BYTES ? (Frame *)bytes : NULL;
}

bool bps_frame_take_schema(Frame *frame, size_t more) {
    const ArrowSchema *schema = &frame->schema;
    Context *context = frame->stream.context;
    if (!schema->release || strcmp(schema->format, "+s") != 0 || schema->n_children <= 0) {
        return BPS_BAD_INPUT(context, "%s: is no table of columns; give a stream of record batches",
                             frame->stream.label);
    }
    if (!BPS_ALLOCATE(context, frame->fields, (size_t)schema->n_children + more)) {
        return false;
    }
    for (; frame->count < (size_t)schema->n_children; frame->count++) {
        const ArrowSchema *child = schema->children[frame->count];
        Field *field = &frame->fields[frame->count];
        *field = (Field){.child = frame->count};
        field->title = field->name = child->name ? child->name : "";
        bps_type_field(field, child);
    }
    return true;
}

void bps_frame_rewind(Frame *frame) {
    drop_batch(frame);
    frame->is_sampling = false;
    frame->before = frame->done = frame->pause = 0;
    for (size_t at = 0; at < frame->count; at++) {
        frame->fields[at].use = UNUSED;
    }
    if (frame->type->restart) {
        frame->type->restart(frame);
    }
}

static bool check_type(const Frame *frame, const Field *field) {
    Context *context = frame->stream.context;
    if (field->type.kind == FIELD_NESTED) {
        return BPS_BAD_INPUT(context,
                             "%s: the column '%.80s' is nested; unnest it, so that each cell has "
                             "one name or number, or name other columns with %s",
                             frame->part, field->title,
                             context->settings.points ? "--features" : "--columns");
    }
    return is_readable(field) ||
           BPS_BAD_INPUT(context,
                         "%s: the column '%.80s' has the Arrow type '%s', which bpstream does not "
                         "read; cast it to numbers or text",
                         frame->part, field->title, field->format);
}

bool bps_frame_use(Frame *frame, size_t column, FieldUse use) {
    if (column >= frame->count) {
        return true;
    }
    frame->fields[column].use = use;
    return check_type(frame, &frame->fields[column]);
}

static bool fetch_batch(Frame *frame, bool *has_row) {
    Context *context = frame->stream.context;
    do {
        frame->before += (uint64_t)frame->batch.length;
        frame->done += (uint64_t)frame->batch.length;
        drop_batch(frame);
        if (!frame->is_sampling && frame->replayed < frame->kept_count) {
            frame->batch = frame->kept[frame->replayed++];
        } else if (!bps_keep_going(context) || !frame->type->fetch(frame, &frame->batch)) {
            frame->batch = (ArrowArray){0};
            return false;
        }
        *has_row = frame->batch.release != NULL;
    } while (*has_row && frame->batch.length <= 0);
    frame->batch.length = *has_row ? frame->batch.length : 0;
    frame->row = 0;
    for (size_t at = 0; *has_row && at < frame->count; at++) {
        Field *field = &frame->fields[at];
        bool is_read = field->use && (is_readable(field) || !frame->is_sampling);
        if (is_read && !(check_type(frame, field) &&
                         (bps_bind_field(field, &frame->batch) ||
                          BPS_BAD_INPUT(context,
                                        "%s: a batch does not have the column '%.80s' as the "
                                        "schema describes it; the stream's producer is at fault",
                                        frame->part, field->title)))) {
            return false;
        }
    }
    return true;
}

bool bps_frame_resume(Frame *frame, bool *has_row) {
    *has_row = frame->row < (size_t)frame->batch.length;
    if (!*has_row && !fetch_batch(frame, has_row)) {
        return false;
    }
    frame->pause = min64((size_t)frame->batch.length, frame->row + 64 * KIB);
    return bps_progress(frame->stream.context, "reading", "rows", frame->done + frame->row, 0);
}

/* From here on, such a type lacks some whole numbers. */
static bool may_be_rounded(const Field *field, Spelling cell) {
    Value value;
    return field->type.kind == FIELD_REAL && bps_parse_value(cell.text, cell.length, &value) &&
           fabs(value.nearest) >= (field->type.width == 8   ? 0x1p53
                                   : field->type.width == 4 ? 0x1p24
                                                            : 0x1p11);
}

bool bps_frame_cell(Frame *frame, const Field *field, char space[SPELLING_BYTES], Spelling *cell) {
    Context *context = frame->stream.context;
    uint64_t row = frame->before + frame->row + !frame->counts_from_zero;
    *cell = bps_spell_field(field, frame->row, space);
    if (!cell->text) {
        return true;
    }
    if (cell->length == BROKEN_CELL || memchr(cell->text, '\0', cell->length)) {
        return BPS_BAD_INPUT(context, "%s: row %" PRIu64 ": the column '%.80s' %s", frame->part,
                             row, field->title,
                             cell->length == BROKEN_CELL
                                 ? "points outside its array; the stream's producer is at fault"
                                 : "has a NUL byte; give it as text, such as hexadecimal digits");
    }
    if (field->use == USED_AS_NAME && !frame->warned_of_reals && may_be_rounded(field, *cell)) {
        frame->warned_of_reals = true;
        bps_warn_of_input(
            context,
            "%s: row %" PRIu64 ": warning: the names in '%.80s' are floating-point numbers "
            "so large that rounding may have merged some; keep them as integers or text",
            frame->part, row, field->title);
    }
    return true;
}
