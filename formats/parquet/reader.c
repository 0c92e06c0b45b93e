#include "formats/parquet/reader.h"

#include "base/file.h"
#include "base/memory.h"
#include "formats/parquet/ahead.h"
#include "formats/parquet/footer.h"
#include "formats/parquet/partitions.h"

#include <inttypes.h>

/* A partition's column has one value in a file, so the sample is drawn from several. */
enum { SAMPLED_FILES = 8 };

#define FROM_FILE " FROM read_parquet(" DUCK_FILE ", hive_partitioning = false)"

typedef struct {
    Frame frame;
    Duck duck;
    PathList files; /* none, if it is over other bytes */
    size_t root;
    Output *spool;
    int fd;
    size_t next_file;
    uint64_t declared; /* rows, of the present file */
    bool warned_of_columns;
    Ahead ahead;
    Partitions titles; /* of the first file */
    Partitions partitions;
    LongText sql;
} Parquet;

static size_t count_files(const Parquet *parquet) {
    return max64(parquet->files.count, 1);
}

static bool open_file(Parquet *parquet, size_t index) {
    if (parquet->files.count == 0) {
        return true;
    }
    const char *path = parquet->files.paths[index];
    parquet->duck.label = parquet->frame.part = path;
    bps_find_partitions(path + min64(parquet->root, strlen(path)), &parquet->partitions);
    bps_discard_fd(&parquet->fd);
    return bps_open_input(path, &parquet->fd, &parquet->frame.stream.context->error);
}

static bool read_schema(Parquet *parquet, ArrowSchema *schema) {
    char sql[SHORT_SQL_BYTES];
    bps_format(sql, sizeof sql, "SELECT *" FROM_FILE " LIMIT 0", parquet->fd);
    return bps_duck_query(&parquet->duck, sql) && bps_duck_schema(&parquet->duck, schema);
}

/* Most files have their columns in the first one's order. */
static const ArrowSchema *find_column(const ArrowSchema *schema, const char *name, size_t at) {
    for (size_t step = 0; step < (size_t)schema->n_children; step++) {
        const ArrowSchema *child = schema->children[(at + step) % (size_t)schema->n_children];
        if (strcmp(child->name, name) == 0) {
            return child;
        }
    }
    return NULL;
}

static bool take_partition(Parquet *parquet, Field *field) {
    const Partitions *partitions = &parquet->partitions;
    field->type = (FieldType){.kind = FIELD_CONSTANT};
    field->constant = (Spelling){0};
    for (size_t at = 0; at < partitions->count; at++) {
        const char *value = partitions->values[at];
        if (strcmp(partitions->keys[at], field->name) == 0) {
            field->constant = (Spelling){value, value ? strlen(value) : 0};
            return true;
        }
    }
    return parquet->frame.is_sampling ||
           BPS_BAD_INPUT(parquet->frame.stream.context,
                         "%s: has no column '%.80s', as %s has; give the files of one table",
                         parquet->frame.part, field->name, parquet->files.paths[0]);
}

static bool append(Parquet *parquet, const char *text, size_t length) {
    return bps_long_append(parquet->frame.stream.context, &parquet->sql, text, length);
}

static bool append_text(Parquet *parquet, const char *text) {
    return append(parquet, text, strlen(text));
}

/* A long text is no number and no forbidden word, and a batch of such could fill the memory. */
static bool select_column(Parquet *parquet, const Field *field) {
    bool is_cut = !parquet->frame.is_sampling && field->use != USED_AS_NAME &&
                  strcmp(field->format, "u") == 0;
    bool ok = append_text(parquet, field->child ? "," : " ") &&
              append_text(parquet, is_cut ? "left(\"" : "\"");
    for (const char *at = field->name; ok && *at; at++) {
        ok = append(parquet, at, 1) && (*at != '"' || append(parquet, at, 1));
    }
    char end[48];
    bps_format(end, sizeof end, "\"::VARCHAR, %zu)",
               field->use == USED_AS_WORD ? sizeof((Forbidden *)0)->list : TOKEN_BYTES + 1);
    return ok && append_text(parquet, is_cut ? end : "\"");
}

static void warn_of_further_columns(Parquet *parquet, const ArrowSchema *schema) {
    const Frame *frame = &parquet->frame;
    Context *context = frame->stream.context;
    bool matters =
        !frame->is_sampling && !context->settings.columns[0][0] && !context->settings.features[0];
    for (size_t at = 0; matters && !parquet->warned_of_columns && at < (size_t)schema->n_children;
         at++) {
        const char *name = schema->children[at]->name;
        if (!find_column(&frame->schema, name, at) && !after_word(name, "__index_level_")) {
            bps_warn_of_input(
                context,
                "%s: warning: its column '%.80s' was not read, as %s lacks it; give all "
                "files the same columns, or name those to read",
                frame->part, name, parquet->files.paths[0]);
            parquet->warned_of_columns = true;
        }
    }
}

static bool select_fields(Parquet *parquet, const ArrowSchema *schema) {
    Frame *frame = &parquet->frame;
    size_t selected = 0;
    parquet->sql.length = 0;
    bool ok = append_text(parquet, "SELECT");
    for (size_t at = 0; ok && at < frame->count; at++) {
        Field *field = &frame->fields[at];
        const ArrowSchema *column = field->use ? find_column(schema, field->name, at) : NULL;
        if (!column) {
            ok = !field->use || take_partition(parquet, field);
            continue;
        }
        bps_type_field(field, column);
        field->constant = (Spelling){0};
        if (is_readable(field)) {
            field->child = selected++;
            ok = select_column(parquet, field);
        }
    }
    return ok && (selected > 0 || append_text(parquet, " 1"));
}

static bool begin_file(Parquet *parquet) {
    Frame *frame = &parquet->frame;
    size_t sampled = parquet->titles.count ? min64(count_files(parquet), SAMPLED_FILES) : 1;
    size_t index = parquet->next_file;
    parquet->next_file += frame->is_sampling && sampled > 1 ? count_files(parquet) / sampled : 1;
    frame->before = 0;
    ArrowSchema schema = {0};
    bool ok = open_file(parquet, index) && read_schema(parquet, &schema) &&
              select_fields(parquet, &schema) &&
              (frame->is_sampling ||
               bps_inspect_footer(&parquet->duck, parquet->fd, frame, &parquet->declared));
    warn_of_further_columns(parquet, &schema);
    ARROW_RELEASE(&schema);
    char rest[SHORT_SQL_BYTES];
    bps_format(rest, sizeof rest, FROM_FILE, parquet->fd);
    if (frame->is_sampling) {
        bps_append(rest, sizeof rest, " LIMIT %zu", (FRAME_SAMPLE_ROWS + sampled - 1) / sampled);
    }
    ok = ok && append_text(parquet, rest) && bps_duck_query(&parquet->duck, parquet->sql.text);
    if (ok) {
        bps_ahead_start(&parquet->ahead, &parquet->duck);
    }
    return ok;
}

/* At a file's end. */
static bool check_rows(const Parquet *parquet) {
    const Frame *frame = &parquet->frame;
    return frame->is_sampling || frame->before == parquet->declared ||
           BPS_BAD_INPUT(frame->stream.context,
                         "%s: the Parquet data is damaged (it declares %" PRIu64
                         " rows, but has %" PRIu64 "); restore the file, or fetch it again",
                         frame->part, parquet->declared, frame->before);
}

static bool fetch(Frame *frame, ArrowArray *batch) {
    Parquet *parquet = (Parquet *)frame;
    bool ok = true;
    while (ok && !batch->release &&
           (parquet->ahead.duck || parquet->next_file < count_files(parquet))) {
        ok = (parquet->ahead.duck || begin_file(parquet)) &&
             bps_ahead_next(&parquet->ahead, batch) && (batch->release || check_rows(parquet));
    }
    return ok;
}

static void restart(Frame *frame) {
    Parquet *parquet = (Parquet *)frame;
    parquet->next_file = 0;
    bps_ahead_stop(&parquet->ahead);
}

static void release(Frame *frame) {
    Parquet *parquet = (Parquet *)frame;
    bps_ahead_stop(&parquet->ahead);
    bps_duck_close(&parquet->duck);
    if (parquet->files.count > 0) {
        bps_discard_fd(&parquet->fd);
    }
    bps_paths_free(&parquet->files);
    bps_output_free(parquet->spool);
    bps_free(parquet->sql.text);
}

static bool find_fields(Parquet *parquet) {
    Frame *frame = &parquet->frame;
    Context *context = frame->stream.context;
    frame->part = frame->stream.label;
    if (!bps_duck_open(&parquet->duck, context, frame->part) || !open_file(parquet, 0) ||
        !read_schema(parquet, &frame->schema) || !bps_frame_take_schema(frame, MAX_PARTITIONS) ||
        !bps_heed_pandas_notes(&parquet->duck, parquet->fd, frame)) {
        return false;
    }
    frame->stream.held_bytes = parquet->duck.charged;
    if (parquet->partitions.count > 0) {
        bps_find_partitions(parquet->files.paths[0] + parquet->root, &parquet->titles);
    }
    for (size_t at = 0; at < parquet->titles.count; at++) {
        const Field field = {.name = parquet->titles.keys[at],
                             .title = parquet->titles.keys[at],
                             .type.kind = FIELD_CONSTANT,
                             .is_partition = true};
        if (!find_column(&frame->schema, field.name, 0)) {
            frame->fields[frame->count++] = field;
        }
    }
    return true;
}

static Parquet *new_parquet(Context *context, ByteStream **bytes) {
    static const FrameType TYPE = {fetch, restart, release, "Parquet"};
    Parquet *parquet = bps_frame_new(context, &TYPE, sizeof *parquet, *bytes);
    if (parquet) {
        *bytes = &parquet->frame.stream;
        parquet->fd = -1;
    }
    return parquet;
}

/* Its footer is read first, so anything but a plain file is copied to one. */
bool bps_wrap_parquet(ByteStream **bytes) {
    ByteStream *inner = *bytes;
    const FileStream *file = inner->inner ? NULL : (FileStream *)inner;
    Parquet *parquet = new_parquet(inner->context, bytes);
    if (!parquet ||
        (!(file && file->whole_file) && (parquet->spool = bps_spool_bytes(inner)) == NULL)) {
        return false;
    }
    parquet->fd = parquet->spool ? parquet->spool->fd : file->fd;
    return find_fields(parquet);
}

bool bps_open_parquet(Context *context, PathList *files, size_t root, const char *label,
                      ByteStream **bytes) {
    *bytes = NULL;
    Parquet *parquet = new_parquet(context, bytes);
    if (!parquet) {
        return false;
    }
    parquet->frame.stream.label = label;
    parquet->files = *files;
    parquet->root = root;
    *files = (PathList){0};
    return find_fields(parquet);
}
