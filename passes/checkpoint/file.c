#include "passes/checkpoint/file.h"

#include "base/file.h"
#include "base/memory.h"
#include "stream/simd/simd.h"

#include <inttypes.h>

#define MAGIC 0x0a504b4353504289U /* 89 "BPSCKP" 0a */

enum { VERSION = 1, WORD = sizeof(uint64_t) };

static uint64_t checksum_of(const CheckpointFile *file) {
    return bps_checksum(&file->frame, 2 * (size_t)WORD + file->frame.length);
}

static bool write_frame(CheckpointFile *file) {
    file->frame.length = file->used;
    file->frame.previous = checksum_of(file);
    file->used = 0;
    store64(file->frame.payload + file->frame.length, file->frame.previous);
    return bps_output_write(file->output, (char *)&file->frame + WORD,
                            file->frame.length + 2 * (size_t)WORD);
}

static bool is_damaged(const CheckpointFile *file, const char *how) {
    return BPS_BAD_INPUT(file->serialiser.context,
                         "%s: the checkpoint %s at offset %" PRIu64
                         "; restore it, or remove it to start again",
                         file->serialiser.label, how, file->offset);
}

static bool read_next(CheckpointFile *file, void *bytes, size_t length) {
    if (length > file->file_bytes - file->offset) {
        return is_damaged(file, "is cut short");
    }
    file->offset += length;
    return bps_read_at(file->fd, file->serialiser.label, bytes, length, file->offset - length,
                       &file->serialiser.context->error);
}

static bool read_frame(CheckpointFile *file) {
    if (!read_next(file, &file->frame.length, WORD) ||
        !(file->frame.length <= FRAME_BYTES || is_damaged(file, "is damaged")) ||
        !read_next(file, file->frame.payload, file->frame.length + WORD)) {
        return false;
    }
    file->frame.previous = checksum_of(file);
    file->used = 0;
    return file->frame.previous == load64(file->frame.payload + file->frame.length) ||
           is_damaged(file, "fails its checksum");
}

static bool move(Serialiser *serialiser, void *bytes, size_t length) {
    CheckpointFile *file = (CheckpointFile *)serialiser;
    bool is_reading = serialiser->is_reading;
    for (size_t done = 0; done < length;) {
        size_t part =
            min64((is_reading ? file->frame.length : FRAME_BYTES) - file->used, length - done);
        if (part == 0 && !(is_reading ? read_frame : write_frame)(file)) {
            return false;
        }
        uint8_t *ends[2] = {file->frame.payload + file->used, (uint8_t *)bytes + done};
        memcpy(ends[is_reading], ends[!is_reading], part);
        file->used += part;
        done += part;
    }
    return true;
}

static CheckpointFile *new_file(Context *context, const char *label, bool is_reading) {
    CheckpointFile *file = bps_allocate(context, 1, sizeof *file);
    if (file) {
        file->serialiser = (Serialiser){context, label, move, is_reading, .ok = true};
        file->frame.previous = VERSION;
    }
    return file;
}

CheckpointFile *bps_begin_writing(Output *output) {
    CheckpointFile *file = new_file(output->context, output->label, false);
    if (file) {
        file->output = output;
        file->serialiser.ok =
            bps_output_write(output, (uint64_t[]){MAGIC, VERSION}, 2 * (size_t)WORD);
    }
    return file;
}

static bool read_header(CheckpointFile *file) {
    Context *context = file->serialiser.context;
    const char *label = file->serialiser.label;
    uint64_t words[2] = {0, 0};
    if (file->file_bytes >= WORD && !read_next(file, &words[0], WORD)) {
        return false;
    }
    if (words[0] != MAGIC) {
        return BPS_BAD_INPUT(
            context, "%s: exists, and is no checkpoint; give --checkpoint another name", label);
    }
    return read_next(file, &words[1], WORD) &&
           (words[1] == VERSION ||
            BPS_BAD_INPUT(context,
                          "%s: is a checkpoint of a newer release; upgrade, unless it is damaged",
                          label));
}

CheckpointFile *bps_begin_reading(Context *context, int fd, const char *label, uint64_t bytes) {
    CheckpointFile *file = new_file(context, label, true);
    if (file) {
        file->fd = fd;
        file->file_bytes = bytes;
        file->serialiser.ok = read_header(file);
    }
    return file;
}

bool bps_end_checkpoint(CheckpointFile *file) {
    Serialiser *serialiser = &file->serialiser;
    bool ok = serialiser->ok;
    if (serialiser->is_reading) {
        ok = bps_expect(serialiser, file->used == file->frame.length) && read_frame(file) &&
             ((file->frame.length == 0 && file->offset == file->file_bytes) ||
              is_damaged(file, "goes on past its end"));
    } else {
        ok = ok && (file->used == 0 || write_frame(file)) && write_frame(file) &&
             bps_output_flush(file->output);
    }
    bps_free(file);
    return ok;
}
