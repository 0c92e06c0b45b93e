#include "formats/wrappers/bytes.h"

#include "base/file.h"
#include "base/memory.h"

#include <sys/stat.h>
#include <unistd.h>

void *bps_bytes_new(Context *context, const ByteStreamType *type, size_t bytes, ByteStream *inner) {
    ByteStream *stream = bps_allocate(context, 1, bytes);
    if (stream) {
        stream->type = type;
        stream->context = context;
        stream->inner = inner;
        stream->label = inner ? inner->label : NULL;
    }
    return stream;
}

void bps_bytes_peel(ByteStream **stream, const ByteStream *inner) {
    while (*stream != inner) {
        ByteStream *outer = *stream;
        *stream = outer->inner;
        outer->type->release(outer);
        bps_refund(outer->context->ledger, outer->counted_bytes);
        bps_free(outer);
    }
}

void bps_bytes_free(ByteStream *stream) {
    bps_bytes_peel(&stream, NULL);
}

bool bps_bytes_hold(ByteStream *stream, uint64_t bytes) {
    Context *context = stream->context;
    /* Who asks for less than can be kept must still be able to read a usual file. */
    bool is_spared = context->settings.memory < LEAST_KEPT_LIMIT && bytes <= USUAL_WINDOW_BYTES;
    stream->held_bytes = bytes;
    if (is_spared || bytes <= stream->counted_bytes) {
        return true;
    }
    if (!bps_charge(context, bytes - stream->counted_bytes)) {
        return false;
    }
    stream->counted_bytes = bytes;
    return true;
}

uint64_t bps_bytes_held(const ByteStream *stream) {
    uint64_t held = 0;
    for (; stream; stream = stream->inner) {
        held += stream->held_bytes;
    }
    return held;
}

static bool read_fresh(ByteStream *stream, void *bytes, size_t capacity, size_t *length) {
    *length = 0;
    if (!stream->ended &&
        !(bps_keep_going(stream->context) && stream->type->read(stream, bytes, capacity, length))) {
        return false;
    }
    stream->ended = *length == 0;
    return true;
}

bool bps_bytes_read(ByteStream *stream, void *bytes, size_t capacity, size_t *length) {
    if (stream->peek_start == stream->peek_end) {
        return read_fresh(stream, bytes, capacity, length);
    }
    *length = min64(stream->peek_end - stream->peek_start, capacity);
    memcpy(bytes, stream->peeked + stream->peek_start, *length);
    stream->peek_start += *length;
    return true;
}

static bool has_peeked_a_line(const ByteStream *stream) {
    for (size_t at = 0; at < stream->peek_end && stream->peeked[at]; at++) {
        if (stream->peeked[at] == '\n' || stream->peeked[at] == '\r') {
            return true;
        }
    }
    return false;
}

bool bps_bytes_peek(ByteStream *stream) {
    while (stream->peek_end < PEEK_BYTES && !stream->ended && !has_peeked_a_line(stream)) {
        size_t length;
        if (!read_fresh(stream, stream->peeked + stream->peek_end, PEEK_BYTES - stream->peek_end,
                        &length)) {
            return false;
        }
        stream->peek_end += length;
    }
    return true;
}

bool bps_bytes_damaged(const ByteStream *stream, const char *wrapper, const char *problem) {
    return BPS_BAD_INPUT(stream->context,
                         "%s: the %s data is damaged (%s); restore the file, or fetch it again",
                         stream->label, wrapper, problem);
}

static bool read_file(ByteStream *stream, void *bytes, size_t capacity, size_t *length) {
    FileStream *file = (FileStream *)stream;
    if ((file->before_read && !file->before_read(file->state)) ||
        !bps_read_some(file->fd, stream->label, bytes, capacity, length, &stream->context->error)) {
        return false;
    }
    file->done += *length;
    struct stat status;
    if (*length == 0 && file->whole_file && fstat(file->fd, &status) == 0) {
        if ((uint64_t)status.st_size < max64(file->size, file->done) &&
            (uint64_t)status.st_size + file->size > 0) {
            return BPS_BAD_INPUT(stream->context,
                                 "%s: was cut short while it was read; try again once it is whole",
                                 stream->label);
        }
        if (memcmp(&status.st_mtim, &file->modified, sizeof file->modified) != 0 &&
            file->size > 0) {
            bps_warn_of_input(stream->context,
                              "%s: warning: changed while it was read; try again once it is whole",
                              stream->label);
        }
    }
    return bps_progress(stream->context, "reading", "bytes", file->done, file->size);
}

static void release_file(ByteStream *stream) {
    bps_discard_fd(&((FileStream *)stream)->fd);
}

FileStream *bps_file_stream(Context *context, const char *path) {
    static const ByteStreamType TYPE = {.read = read_file, .release = release_file};
    FileStream *file = bps_bytes_new(context, &TYPE, sizeof *file, NULL);
    if (!file || !bps_open_input(path, &file->fd, &context->error)) {
        bps_free(file);
        return NULL;
    }
    struct stat status;
    file->stream.label = bps_input_label(path);
    file->whole_file = fstat(file->fd, &status) == 0 && S_ISREG(status.st_mode) &&
                       lseek(file->fd, 0, SEEK_CUR) == 0;
    file->size = file->whole_file ? (uint64_t)status.st_size : 0;
    file->modified = file->whole_file ? status.st_mtim : (struct timespec){0};
    return file;
}

Output *bps_spool_bytes(ByteStream *stream) {
    Output *spool = bps_output_temporary(stream->context);
    bool ok = spool != NULL;
    for (size_t length = 1; ok && length > 0;) {
        ok = bps_bytes_read(stream, spool->buffer, sizeof spool->buffer, &length);
        spool->used = length;
        ok = ok && bps_output_flush(spool);
    }
    if (!ok) {
        bps_output_free(spool);
    }
    return ok ? spool : NULL;
}
