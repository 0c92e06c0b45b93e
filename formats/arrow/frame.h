/* A table of typed columns that comes in Arrow's batches: from the caller's stream, or Parquet.
 *
 * It is first sampled, then told which fields are used, and then read from its start. Readers that
 * need speed take its cells. To all others it is a stream of bytes: its header and rows as CSV,
 * with nothing in the fields that are not used. */
#ifndef BPS_FORMATS_ARROW_FRAME_H
#define BPS_FORMATS_ARROW_FRAME_H

#include "formats/arrow/field.h"
#include "formats/text/field.h"

enum { FRAME_SAMPLE_ROWS = 63 };

/* Of a frame from pandas. */
typedef struct {
    size_t levels;   /* these are the first columns */
    bool is_pivoted; /* the other columns' titles have a title of their own */
} FrameIndex;

typedef struct {
    /* The next batch, or an empty one at the end. It may set the fields' types and places anew. */
    bool (*fetch)(Frame *frame, ArrowArray *batch);
    /* Goes back to the start, and may leave out unused fields from then on. If this is NULL, the
     * sampled batches are kept instead. */
    void (*restart)(Frame *frame);
    void (*release)(Frame *frame);
    const char *noun;
} FrameType;

struct Frame {
    ByteStream stream;
    const FrameType *type;
    ArrowSchema schema; /* holds the titles */
    Field *fields;
    size_t count;
    FrameIndex index;
    bool counts_from_zero; /* its rows */
    bool is_sampling;
    bool warned_of_reals;

    ArrowArray batch;
    size_t row;       /* in that batch */
    size_t pause;     /* its end, or before that the row at which to report progress */
    uint64_t done;    /* the rows of all earlier batches */
    const char *part; /* the file that it is from */
    uint64_t before;  /* that file's rows before it */
    ArrowArray kept[FRAME_SAMPLE_ROWS];
    size_t kept_count;
    size_t replayed;

    LongText csv;
    size_t delivered;
};

/* `bytes` is the size of a struct that begins with a Frame. `inner` may be NULL. */
void *bps_frame_new(Context *context, const FrameType *type, size_t bytes, ByteStream *inner);
/* NULL if they are other bytes. */
Frame *bps_frame_in(ByteStream *bytes);
/* Makes the fields from the schema, with room for `more`. */
bool bps_frame_take_schema(Frame *frame, size_t more);

/* Ends the sample, after which no field is used. */
void bps_frame_rewind(Frame *frame);
/* Refuses a column of a type that cannot be read. Ignores one that does not exist. */
bool bps_frame_use(Frame *frame, size_t column, FieldUse use);

bool bps_frame_resume(Frame *frame, bool *has_row);

static inline bool frame_next_row(Frame *frame, bool *has_row) {
    *has_row = ++frame->row < frame->pause;
    return *has_row || bps_frame_resume(frame, has_row);
}

/* Of the present row. Refuses a cell that is broken or has a NUL. */
bool bps_frame_cell(Frame *frame, const Field *field, char space[SPELLING_BYTES], Spelling *cell);
/* Makes a text's messages name the present row. */
static inline void frame_locate(const Frame *frame, Text *text) {
    text->label = frame->part;
    text->line = frame->before + frame->row + 2;
}

/* ---- pandas_notes.c ---- */

/* pandas stores an index behind the columns, and names it in these notes. It goes first here. */
bool bps_frame_put_index_first(Frame *frame, const char *notes, size_t length);
void bps_frame_drop_index(Frame *frame);

/* ---- frame_csv.c ---- */

bool bps_frame_read_csv(ByteStream *stream, void *bytes, size_t capacity, size_t *length);

#endif
