#include "passes/checkpoint/file.h"

#include "base/file.h"
#include "base/memory.h"
#include "stream/simd/simd.h"

#include <inttypes.h>

#define MAGIC 0x0a504b4353504289U /* 89 "BPSCKP" 0a */

enum { VERSION = 2, WORD = sizeof(uint64_t), FRAME_BYTES = 1 << 16, NAME_BYTES = 16 };

typedef struct {
    Serialiser serialiser;
    Output *output; /* for writing */
    int fd;         /* for reading, with the next two */
    uint64_t offset;
    uint64_t file_bytes;
    uint64_t version;
    char name[NAME_BYTES + 1]; /* of the present field; empty before the first */
    bool is_ahead;             /* that field was met in the search for an optional one */
    size_t used;               /* of the payload */
    struct {
        uint64_t previous; /* the checksum before, which is summed but not stored again */
        uint64_t length;
        uint8_t payload[FRAME_BYTES + sizeof(uint64_t)]; /* and then the checksum */
    } frame;
} CheckpointFile;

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

static bool fail_as_damaged(const CheckpointFile *file, const char *how) {
    return BPS_BAD_INPUT(file->serialiser.context,
                         "%s: the checkpoint %s at offset %" PRIu64
                         "; restore it, or remove it to start again",
                         file->serialiser.label, how, file->offset);
}

static bool read_next(CheckpointFile *file, void *bytes, size_t length) {
    if (length > file->file_bytes - file->offset) {
        return fail_as_damaged(file, "is cut short");
    }
    file->offset += length;
    return bps_read_at(file->fd, file->serialiser.label, bytes, length, file->offset - length,
                       &file->serialiser.context->error);
}

static bool read_frame(CheckpointFile *file) {
    if (!read_next(file, &file->frame.length, WORD) ||
        !(file->frame.length <= FRAME_BYTES || fail_as_damaged(file, "is damaged")) ||
        !read_next(file, file->frame.payload, file->frame.length + WORD)) {
        return false;
    }
    file->frame.previous = checksum_of(file);
    file->used = 0;
    return file->frame.previous == load64(file->frame.payload + file->frame.length) ||
           fail_as_damaged(file, "fails its checksum");
}

/* An empty frame ends a field. */
bool bps_field_goes_on(Serialiser *serialiser) {
    CheckpointFile *file = (CheckpointFile *)serialiser;
    if (serialiser->ok && file->frame.length > 0 && file->used == file->frame.length) {
        serialiser->ok = read_frame(file);
    }
    return serialiser->ok && file->frame.length > 0;
}

static bool read_bytes(Serialiser *serialiser, void *bytes, size_t length) {
    CheckpointFile *file = (CheckpointFile *)serialiser;
    for (size_t done = 0; done < length && bps_expect(serialiser, bps_field_goes_on(serialiser));) {
        size_t part = min64(file->frame.length - file->used, length - done);
        memcpy((uint8_t *)bytes + done, file->frame.payload + file->used, part);
        file->used += part;
        done += part;
    }
    return serialiser->ok;
}

static bool write_bytes(Serialiser *serialiser, void *bytes, size_t length) {
    CheckpointFile *file = (CheckpointFile *)serialiser;
    for (size_t done = 0; done < length;) {
        if (file->used == FRAME_BYTES && !write_frame(file)) {
            return false;
        }
        size_t part = min64(FRAME_BYTES - file->used, length - done);
        memcpy(file->frame.payload + file->used, (uint8_t *)bytes + done, part);
        file->used += part;
        done += part;
    }
    return true;
}

bool bps_is_version_1(const Serialiser *serialiser) {
    return ((const CheckpointFile *)serialiser)->version == 1;
}

static bool is_optional(const char *name) {
    return *name == '~';
}

static void end_field(CheckpointFile *file) {
    Serialiser *serialiser = &file->serialiser;
    if (!serialiser->is_reading) {
        /* Its last bytes, and then an empty frame. */
        for (int frame = 0; *file->name && frame < 2; frame++) {
            serialiser->ok = serialiser->ok && write_frame(file);
        }
        return;
    }
    while (bps_field_goes_on(serialiser) &&
           bps_expect(serialiser, is_optional(file->name) || file->version == 1)) {
        file->used = file->frame.length;
    }
}

static void read_next_name(CheckpointFile *file) {
    end_field(file);
    file->serialiser.ok = file->serialiser.ok && read_frame(file);
    bps_serialise_bytes(&file->serialiser, file->name, NAME_BYTES);
}

bool bps_field(Serialiser *serialiser, const char *name) {
    CheckpointFile *file = (CheckpointFile *)serialiser;
    if (file->version == 1) {
        return serialiser->ok && !is_optional(name);
    }
    if (!serialiser->is_reading) {
        end_field(file);
        bps_serialise_bytes(serialiser, strncpy(file->name, name, NAME_BYTES), NAME_BYTES);
        return serialiser->ok;
    }
    if (!file->is_ahead) {
        read_next_name(file);
    }
    while (serialiser->ok && is_optional(file->name) && strcmp(file->name, name) != 0) {
        read_next_name(file);
    }
    file->is_ahead = strcmp(file->name, name) != 0;
    return bps_expect(serialiser, !file->is_ahead || is_optional(name)) && !file->is_ahead;
}

Serialiser *bps_begin_writing(Output *output) {
    CheckpointFile *file = bps_allocate(output->context, 1, sizeof *file);
    if (!file) {
        return NULL;
    }
    file->serialiser = (Serialiser){
        output->context, output->label, write_bytes,
        .ok = bps_output_write(output, (uint64_t[]){MAGIC, VERSION}, 2 * (size_t)WORD)};
    file->output = output;
    file->frame.previous = file->version = VERSION;
    return &file->serialiser;
}

static bool read_header(CheckpointFile *file) {
    Context *context = file->serialiser.context;
    const char *label = file->serialiser.label;
    uint64_t magic = 0;
    if (file->file_bytes >= WORD && !read_next(file, &magic, WORD)) {
        return false;
    }
    if (magic != MAGIC) {
        return BPS_BAD_INPUT(
            context, "%s: exists, and is no checkpoint; give --checkpoint another name", label);
    }
    if (!read_next(file, &file->version, WORD)) {
        return false;
    }
    if (file->version == 0 || file->version > VERSION) {
        return BPS_BAD_INPUT(
            context, "%s: is a checkpoint of a newer release; upgrade, unless it is damaged",
            label);
    }
    file->frame.previous = file->version;
    return file->version > 1 || read_frame(file);
}

Serialiser *bps_begin_reading(Context *context, int fd, const char *label, uint64_t bytes) {
    CheckpointFile *file = bps_allocate(context, 1, sizeof *file);
    if (!file) {
        return NULL;
    }
    file->serialiser = (Serialiser){context, label, read_bytes, .is_reading = true};
    file->fd = fd;
    file->file_bytes = bytes;
    file->serialiser.ok = read_header(file);
    return &file->serialiser;
}

bool bps_end_checkpoint(Serialiser *serialiser) {
    CheckpointFile *file = (CheckpointFile *)serialiser;
    bps_field(serialiser, "end");
    end_field(file);
    bool ok = serialiser->ok &&
              (serialiser->is_reading ? file->offset == file->file_bytes ||
                                            fail_as_damaged(file, "goes on past its end")
                                      : bps_output_flush(file->output));
    bps_free(file);
    return ok;
}
