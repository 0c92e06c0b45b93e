/* Recognises wrappers, and binary files that are no graphs, by their first bytes. */
#include "base/file.h"
#include "formats/wrappers/archive.h"
#include "formats/wrappers/members.h"

enum { MAX_WRAPPERS = 4 };

#define NPY_MAGIC "\x93NUMPY"

typedef struct {
    size_t offset;
    const char *magic;
    bool (*wrap)(ByteStream **stream);
    const char *refused_as;
} Signature;

static const Signature SIGNATURES[] = {
    {0, "\x28\xb5\x2f\xfd", bps_wrap_zstd, NULL},
    {1, "\x2a\x4d\x18", bps_wrap_zstd, NULL}, /* a skippable frame, as pzstd starts with */
    {0, "\x1f\x8b", bps_wrap_gzip, NULL},
    {0, "\3757zXZ", bps_wrap_xz, NULL},
    {0, "PK\x03\x04", bps_wrap_archive, NULL},
    {0, "PK\x05\x06", bps_wrap_archive, NULL},
    {0, NPY_MAGIC, NULL, "a NumPy npy file"},
    {0, "\x89HDF", NULL, "an HDF5 file"},
    {0, "\x89PNG", NULL, "a PNG image"},
    {0, "\xff\xd8\xff", NULL, "a JPEG image"},
    {0, "%PDF-", NULL, "a PDF document"},
    {0, "\177ELF", NULL, "a program"},
    {0, "\xd0\xcf\x11\xe0", NULL, "an Excel xls or other Office file"},
    {0, "SQLite format 3", NULL, "an SQLite database"},
    {0, "MATLAB 5.0 MAT", NULL, "a MATLAB file"},
    {0, "MATLAB 7.3 MAT", NULL, "a MATLAB file"},
    {0, "\x80\x04\x95", NULL, "a Python pickle"},
    {0, "\x80\x05\x95", NULL, "a Python pickle"},
    {0, "7z\xbc\xaf", NULL, "a 7-Zip archive"},
    {0, "Rar!\x1a", NULL, "a RAR archive"},
    {0, "\x04\x22\x4d\x18", NULL, "an LZ4 file"},
};

/* These begin with letters that a name could begin with too, so they are matched further. */
static const Signature BZIP2 = {0, "BZh", bps_wrap_bzip2, NULL};
static const Signature TAR = {257, "ustar", bps_wrap_archive, NULL};
static const Signature ARROW = {0, "ARROW1", NULL, "an Arrow or Feather file"};

static bool shows(const ByteStream *stream, size_t offset, const char *magic) {
    return offset + strlen(magic) <= stream->peek_end &&
           memcmp(stream->peeked + offset, magic, strlen(magic)) == 0;
}

static bool shows_binary(const ByteStream *stream, const Signature *signature) {
    return shows(stream, signature->offset, signature->magic) &&
           memchr(stream->peeked, '\0', stream->peek_end);
}

static const Signature *recognise(const ByteStream *stream) {
    for (size_t index = 0; index < COUNT_OF(SIGNATURES); index++) {
        if (shows(stream, SIGNATURES[index].offset, SIGNATURES[index].magic)) {
            return &SIGNATURES[index];
        }
    }
    if (shows(stream, 0, BZIP2.magic) &&
        (shows(stream, 4, "1AY&SY") || shows(stream, 4, "\x17rE8P"))) {
        return &BZIP2;
    }
    if (shows_binary(stream, &ARROW)) {
        return &ARROW;
    }
    return shows_binary(stream, &TAR) ? &TAR : NULL;
}

bool bps_is_npy(const ByteStream *stream) {
    return shows(stream, 0, NPY_MAGIC);
}

bool bps_is_parquet(const ByteStream *stream) {
    static const char MAGIC[] = "PAR1\x15";
    /* By its name, it may also have been cut within the magic, or be encrypted. */
    return shows(stream, 0, MAGIC) ||
           (bps_is_parquet_name(stream->label) &&
            (shows(stream, 0, "PARE") ||
             memcmp(stream->peeked, MAGIC, min64(stream->peek_end, 4)) == 0));
}

bool bps_unwrap(ByteStream **stream, bool takes_npy) {
    Context *context = (*stream)->context;
    const char *const ends[] = {".zst", ".gz", ".bz2", ".xz", ".zip", ".tgz", NULL};
    if (!bps_bytes_peek(*stream)) {
        return false;
    }
    if ((*stream)->peek_end == 0 && bps_ends_with_any((*stream)->label, ends)) {
        return bps_bytes_damaged(*stream, "compressed",
                                 "block 0 at offset 0 is missing: the file is empty");
    }
    for (int depth = 0; depth <= MAX_WRAPPERS; depth++) {
        if (!bps_bytes_peek(*stream)) {
            return false;
        }
        const Signature *signature = recognise(*stream);
        if (!signature || (takes_npy && bps_is_npy(*stream))) {
            return true;
        }
        if (!signature->wrap) {
            return BPS_BAD_INPUT(context,
                                 "%s: is %s, which bpstream does not read; give the edges as CSV "
                                 "or Matrix Market text",
                                 (*stream)->label, signature->refused_as);
        }
        if (!signature->wrap(stream)) {
            return false;
        }
    }
    return BPS_BAD_INPUT(context, "%s: is wrapped more than %d times; unpack it first",
                         (*stream)->label, MAX_WRAPPERS);
}
