#include "formats/arrow/imports.h"

#include "base/memory.h"

#include <errno.h>
#include <inttypes.h>

struct Import {
    Import *next;
    ArrowStream stream; /* empty once it has been opened */
    char name[];
};

typedef struct {
    Frame frame;
    ArrowStream stream;
    bool has_ended;
} Imported;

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
        ARROW_RELEASE(&import->stream);
        bps_free(import);
    }
}

void bps_withdraw_imports(Context *context) {
    while (context->imports) {
        withdraw(&context->imports);
    }
}

bool bps_import(Context *context, const char *name, ArrowStream *stream) {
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
    *import = (Import){context->imports, *stream};
    memcpy(import->name, name, strlen(name) + 1);
    stream->release = NULL;
    context->imports = import;
    return true;
}

static bool check_code(Imported *imported, int code) {
    const Frame *frame = &imported->frame;
    ArrowStream *stream = &imported->stream;
    const char *why = code && stream->get_last_error ? stream->get_last_error(stream) : NULL;
    return code == 0 ||
           BPS_FAIL(&frame->stream.context->error,
                    code == ENOMEM ? BPSTREAM_NO_MEMORY : BPSTREAM_BAD_INPUT,
                    "%s: the Arrow stream failed after %" PRIu64 " rows, with the code %d: %.*s",
                    frame->part, frame->before, code, (int)strcspn(why ? why : "", "\n"),
                    why ? why : "");
}

static bool fetch(Frame *frame, ArrowArray *batch) {
    Imported *imported = (Imported *)frame;
    if (imported->has_ended) {
        return true;
    }
    bool ok = check_code(imported, imported->stream.get_next(&imported->stream, batch));
    imported->has_ended = !ok || !batch->release;
    return ok;
}

static void release(Frame *frame) {
    ARROW_RELEASE(&((Imported *)frame)->stream);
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
    if (!import->stream.release) {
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
    imported->stream = import->stream;
    import->stream.release = NULL;
    if (!check_code(imported, imported->stream.get_schema(&imported->stream, &frame->schema))) {
        frame->schema.release = NULL;
        return false;
    }
    return bps_frame_take_schema(frame, 0) && heed_metadata(frame);
}
