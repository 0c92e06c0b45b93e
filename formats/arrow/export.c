/* A consumer may move a child out of its parent, so each has an allocation of its own. */
#include "formats/arrow/export.h"

#include <errno.h>
#include <stdlib.h>

/* Without their terminators. */
static size_t text_bytes(const char *texts, size_t rows) {
    size_t bytes = 0;
    for (size_t row = 0; row < rows; row++) {
        bytes += strlen(texts + bytes + row);
    }
    return bytes;
}

bool bps_can_export(const char *format, const void *cells, size_t rows) {
    FieldType type = bps_field_type(format);
    return (cells || rows == 0) &&
           (type.kind == FIELD_TEXT ? type.width == 8 || text_bytes(cells, rows) <= INT32_MAX
                                    : type.kind >= FIELD_TRUTH);
}

static void release_schema(ArrowSchema *schema) {
    for (int64_t at = 0; at < schema->n_children; at++) {
        ARROW_RELEASE(schema->children[at]);
    }
    free(schema->private_data);
    schema->release = NULL;
}

static bool begin_schema(ArrowSchema *schema, size_t children, const char *title,
                         const char *format) {
    size_t bytes = children * (sizeof(ArrowSchema) + sizeof(ArrowSchema *));
    char *memory = calloc(1, bytes + strlen(title) + strlen(format) + 2);
    *schema = (ArrowSchema){0};
    if (!memory) {
        return false;
    }
    char *second = stpcpy(memory + bytes, title) + 1;
    *schema = (ArrowSchema){.format = memcpy(second, format, strlen(format) + 1),
                            .name = memory + bytes,
                            .flags = children ? 0 : ARROW_MAY_HAVE_NULLS,
                            .n_children = (int64_t)children,
                            .children = (void *)memory,
                            .release = release_schema,
                            .private_data = memory};
    for (size_t at = 0; at < children; at++) {
        schema->children[at] = (ArrowSchema *)(schema->children + children) + at;
    }
    return true;
}

bool bps_export_schema(const Columns *columns, ArrowSchema *schema) {
    bool ok = begin_schema(schema, columns->count, "", "+s");
    for (size_t at = 0; ok && at < columns->count; at++) {
        ok = begin_schema(schema->children[at], 0, columns->titles[at], columns->formats[at]);
    }
    if (!ok) {
        ARROW_RELEASE(schema);
    }
    return ok;
}

static void release_array(ArrowArray *array) {
    for (int64_t at = 0; at < array->n_children; at++) {
        ARROW_RELEASE(array->children[at]);
    }
    free(array->private_data);
    array->release = NULL;
}

/* Returns room for `bytes`, or NULL. */
static void *begin_array(ArrowArray *array, size_t rows, int64_t buffers, size_t bytes) {
    enum { BUFFER_SLOTS = 4 };
    const void **memory = calloc(1, BUFFER_SLOTS * sizeof *memory + bytes);
    *array = (ArrowArray){.length = (int64_t)rows,
                          .n_buffers = buffers,
                          .buffers = memory,
                          .release = memory ? release_array : NULL,
                          .private_data = memory};
    return memory ? memory + BUFFER_SLOTS : NULL;
}

static bool export_texts(const char *texts, size_t rows, unsigned width, ArrowArray *array) {
    char *offsets = begin_array(array, rows, 3, (rows + 1) * width + text_bytes(texts, rows));
    if (!offsets) {
        return false;
    }
    char *bytes = offsets + (rows + 1) * width;
    uint64_t end = 0;
    for (size_t row = 0; row < rows; row++) {
        size_t length = strlen(texts + end + row);
        memcpy(bytes + end, texts + end + row, length);
        end += length;
        memcpy(offsets + (row + 1) * width, &end, width);
    }
    array->buffers[1] = offsets;
    array->buffers[2] = bytes;
    return true;
}

static bool export_column(FieldType type, const void *cells, size_t rows, ArrowArray *array) {
    if (type.kind == FIELD_TEXT) {
        return export_texts(cells, rows, type.width, array);
    }
    size_t bytes = type.kind == FIELD_TRUTH ? (rows + 7) / 8 : rows * type.width;
    void *copy = begin_array(array, rows, 2, bytes);
    if (copy) {
        array->buffers[1] = rows ? memcpy(copy, cells, bytes) : copy;
    }
    return copy != NULL;
}

bool bps_export_batch(const Columns *columns, ArrowArray *batch) {
    size_t count = columns->count;
    ArrowArray **children =
        begin_array(batch, columns->rows, 1, count * (sizeof(ArrowArray) + sizeof(ArrowArray *)));
    bool ok = children != NULL;
    batch->children = children;
    for (size_t at = 0; ok && at < count; at++, batch->n_children++) {
        children[at] = (ArrowArray *)(children + count) + at;
        ok = export_column(bps_field_type(columns->formats[at]), columns->cells[at], columns->rows,
                           children[at]);
    }
    if (!ok) {
        ARROW_RELEASE(batch);
    }
    return ok;
}

typedef struct {
    ArrowSchema schema;
    ArrowArray batch;
    const char *texts[]; /* the schema's titles, and then its formats */
} Exported;

static int get_schema(ArrowStream *stream, ArrowSchema *schema) {
    const Exported *exported = stream->private_data;
    size_t count = (size_t)exported->schema.n_children;
    const Columns columns = {count, exported->texts, exported->texts + count, NULL, 0};
    return bps_export_schema(&columns, schema) ? 0 : ENOMEM;
}

static int get_next(ArrowStream *stream, ArrowArray *batch) {
    Exported *exported = stream->private_data;
    *batch = exported->batch;
    exported->batch = (ArrowArray){0};
    return 0;
}

static const char *get_last_error(ArrowStream *stream) {
    (void)stream;
    return "out of memory";
}

static void release_stream(ArrowStream *stream) {
    Exported *exported = stream->private_data;
    ARROW_RELEASE(&exported->schema);
    ARROW_RELEASE(&exported->batch);
    free(exported);
    stream->release = NULL;
}

bool bps_export_stream(const Columns *columns, ArrowStream *stream) {
    Exported *exported = calloc(1, sizeof *exported + 2 * columns->count * sizeof(char *));
    *stream = (ArrowStream){get_schema, get_next, get_last_error, exported ? release_stream : NULL,
                            exported};
    if (!exported || !bps_export_schema(columns, &exported->schema) ||
        !bps_export_batch(columns, &exported->batch)) {
        ARROW_RELEASE(stream);
        return false;
    }
    for (size_t at = 0; at < columns->count; at++) {
        exported->texts[at] = exported->schema.children[at]->name;
        exported->texts[columns->count + at] = exported->schema.children[at]->format;
    }
    return true;
}
