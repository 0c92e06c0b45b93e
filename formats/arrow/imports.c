#include "formats/arrow/imports.h"

#include "base/memory.h"

#include <errno.h>
#include <inttypes.h>

typedef struct {
    ArrowStream stream; /* empty after its end */
    ArrowSchema schema;
    ArrowArray *held;
    size_t count;
    size_t capacity;
    size_t taken;
    uint64_t rows;
} Batches;

struct Import {
    Import *next;
    Batches batches; /* without a schema once they have gone to a frame */
    char name[];
};

typedef struct {
    Frame frame;
    Batches batches;
} Imported;

static void release_batches(Batches *batches) {
    for (; batches->taken < batches->count; batches->taken++) {
        ARROW_RELEASE(&batches->held[batches->taken]);
    }
    bps_free(batches->held);
    ARROW_RELEASE(&batches->schema);
    ARROW_RELEASE(&batches->stream);
}

static bool check_code(Context *context, const char *name, Batches *batches, int code) {
    ArrowStream *stream = &batches->stream;
    const char *why = code && stream->get_last_error ? stream->get_last_error(stream) : NULL;
    why = why ? why : "it gives no reason";
    return code == 0 ||
           BPS_FAIL(&context->error, code == ENOMEM ? BPSTREAM_NO_MEMORY : BPSTREAM_BAD_INPUT,
                    "%s: the Arrow stream failed after %" PRIu64 " rows: %.*s", name, batches->rows,
                    (int)strcspn(why, "\n"), why);
}

static bool get_next(Context *context, const char *name, Batches *batches, ArrowArray *batch) {
    ArrowStream *stream = &batches->stream;
    bool ok =
        !stream->release || check_code(context, name, batches, stream->get_next(stream, batch));
    if (!ok || !batch->release) {
        *batch = (ArrowArray){0};
        ARROW_RELEASE(stream);
    }
    batches->rows += (uint64_t)batch->length;
    return ok;
}

static bool begin_batches(Context *context, const char *name, Batches *batches, bool at_once) {
    ArrowStream *stream = &batches->stream;
    bool ok = check_code(context, name, batches, stream->get_schema(stream, &batches->schema));
    batches->schema.release = ok ? batches->schema.release : NULL;
    while (ok && at_once && stream->release) {
        ok = bps_keep_going(context) &&
             BPS_RESERVE(context, batches->held, batches->capacity, batches->count + 1) &&
             get_next(context, name, batches, &batches->held[batches->count++]);
    }
    return ok;
}

static Import **find_import(Context *context, const char *name) {
    Import **link = &context->imports;
    while (*link && strcmp((*link)->name, name) != 0) {
        link = &(*link)->next;
    }
    return link;
}

static void withdraw(Import **link) {
    Import *import = *link;
    if (import) {
        *link = import->next;
        release_batches(&import->batches);
        bps_free(import);
    }
}

void bps_withdraw_imports(Context *context) {
    while (context->imports) {
        withdraw(&context->imports);
    }
}

bool bps_import(Context *context, const char *name, ArrowStream *stream, bool at_once) {
    bool ok = (name && *name && (!stream || stream->release)) ||
              BPS_BAD_USAGE(context, "give a name, and a stream that has not been released");
    if (ok) {
        withdraw(find_import(context, name));
    }
    if (!stream) {
        return ok;
    }
    Import *import = ok ? bps_allocate(context, 1, sizeof *import + strlen(name) + 1) : NULL;
    if (!import) {
        ARROW_RELEASE(stream);
        return false;
    }
    import->next = context->imports;
    import->batches.stream = *stream;
    memcpy(import->name, name, strlen(name) + 1);
    stream->release = NULL;
    context->imports = import;
    ok = begin_batches(context, name, &import->batches, at_once);
    if (!ok) {
        withdraw(&context->imports);
    }
    return ok;
}

static bool fetch(Frame *frame, ArrowArray *batch) {
    Batches *batches = &((Imported *)frame)->batches;
    if (batches->taken < batches->count) {
        *batch = batches->held[batches->taken++];
        return true;
    }
    return get_next(frame->stream.context, frame->part, batches, batch);
}

static void release(Frame *frame) {
    release_batches(&((Imported *)frame)->batches);
}

/* The metadata is a count of entries, and then each key and value behind its length. */
static bool heed_metadata(Frame *frame) {
    static const char KEY[] = "pandas";
    const char *at = frame->schema.metadata;
    uint32_t entries = at ? load32(at) : 0;
    for (at = at ? at + 4 : NULL; entries > 0; entries--) {
        const char *value = at + 4 + load32(at);
        if (load32(at) == strlen(KEY) && memcmp(at + 4, KEY, strlen(KEY)) == 0) {
            return bps_frame_put_index_first(frame, value + 4, load32(value));
        }
        at = value + 4 + load32(value);
    }
    return true;
}

bool bps_open_import(Context *context, const char *name, ByteStream **bytes) {
    static const FrameType TYPE = {fetch, NULL, release, "an Arrow stream"};
    Import *import = *find_import(context, name);
    *bytes = NULL;
    if (!import) {
        return true;
    }
    if (!import->batches.schema.release) {
        return BPS_BAD_USAGE(
            context, "%s: an Arrow stream can be read only once; give one for each use", name);
    }
    Imported *imported = bps_frame_new(context, &TYPE, sizeof *imported, NULL);
    if (!imported) {
        return false;
    }
    Frame *frame = &imported->frame;
    *bytes = &frame->stream;
    frame->part = frame->stream.label = import->name;
    frame->counts_from_zero = true;
    frame->schema = import->batches.schema;
    imported->batches = import->batches;
    imported->batches.schema.release = NULL;
    import->batches = (Batches){0};
    return bps_frame_take_schema(frame, 0) && heed_metadata(frame);
}
