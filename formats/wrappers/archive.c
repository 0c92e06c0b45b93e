/* An archive may be a pipe, so it is read once: the first likely member is taken, and a second one,
 * found later, is an error unless both are parts. */
#include "formats/wrappers/archive.h"

#include "base/memory.h"
#include "formats/wrappers/libarchive.h"
#include "formats/wrappers/members.h"

#include <locale.h>

typedef struct {
    ByteStream stream;
    Libarchive library;
    struct archive *archive;
    locale_t utf8; /* libarchive gives no names that the locale cannot spell */
    bool inner_failed;
    bool listed_all;
    bool has_next_part;
    MemberKind chosen;
    unsigned counts[MEMBER_KINDS];
    char listing[700];
    char doubtful[PATH_MAX]; /* the first such member */
    char found[PATH_MAX];    /* the latest member that may be the graph */
    char member[PATH_MAX];
    char label[PATH_MAX];
    uint8_t buffer[WRAPPER_BUFFER_BYTES];
} Archive;

static la_ssize_t supply(struct archive *unused, void *state, const void **bytes) {
    (void)unused;
    Archive *archive = state;
    size_t length;
    *bytes = archive->buffer;
    archive->inner_failed =
        archive->inner_failed ||
        !bps_bytes_read(archive->stream.inner, archive->buffer, sizeof archive->buffer, &length);
    return archive->inner_failed ? ARCHIVE_FATAL : (la_ssize_t)length;
}

static bool fail(Archive *archive) {
    const char *problem = archive->library.error_string(archive->archive);
    const ByteStream *inner = archive->stream.inner;
    problem = problem ? problem : "cut short or corrupt";
    if (archive->inner_failed) {
        return false;
    }
    bool is_encrypted = has_word(problem, "passphrase") || has_word(problem, "encrypt");
    if (is_encrypted || has_word(problem, "unsupported")) {
        return BPS_BAD_INPUT(inner->context,
                             "%s: %s, which bpstream cannot undo; pipe the member in, "
                             "as in unzip -p ARCHIVE MEMBER | bpstream -",
                             inner->label,
                             is_encrypted ? "is encrypted"
                                          : "is compressed by a rare method such as Deflate64");
    }
    return bps_bytes_damaged(inner, "archive's", problem);
}

static bool refuse_members(const Archive *archive, const char *problem) {
    return BPS_BAD_INPUT(archive->stream.context, "%s: %s; choose with --member from: %s",
                         archive->stream.inner->label, problem,
                         archive->listing[0] ? archive->listing : "nothing, as it is empty");
}

static bool note_member(Archive *archive, const char *path, MemberKind *kind) {
    Context *context = archive->stream.context;
    const char *wanted = context->settings.member;
    *kind = bps_member_kind(path);
    if (!*wanted && (*kind == MEMBER_OF_WORKBOOK || *kind == MEMBER_OF_NPZ)) {
        return BPS_BAD_INPUT(
            context,
            "%s: is %s, which bpstream does not read; give the edges as CSV or Matrix Market text",
            archive->stream.inner->label,
            *kind == MEMBER_OF_NPZ ? "a NumPy npz file" : "an Excel xlsx or other Office file");
    }
    if (*kind != MEMBER_OTHER || *wanted) {
        bps_append(archive->listing, sizeof archive->listing, "%s%s",
                   archive->listing[0] ? ", " : "", path);
    }
    if (*wanted) {
        *kind = bps_member_is(path, wanted) ? MEMBER_GRAPH : MEMBER_OTHER;
    }
    if (archive->counts[*kind]++ == 0 && *kind == MEMBER_DOUBTFUL) {
        bps_format(archive->doubtful, sizeof archive->doubtful, "%s", path);
    }
    if (*kind == MEMBER_GRAPH || *kind == MEMBER_PART) {
        bps_format(archive->found, sizeof archive->found, "%s", path);
    }
    return true;
}

/* Stops at the next member that may be the graph, or at the end. */
static bool seek_graph(Archive *archive, MemberKind *kind) {
    const Libarchive *library = &archive->library;
    for (*kind = MEMBER_OTHER; *kind != MEMBER_GRAPH && *kind != MEMBER_PART;) {
        struct archive_entry *entry;
        locale_t before = uselocale(archive->utf8);
        int code = library->read_next_header(archive->archive, &entry);
        archive->listed_all = code != ARCHIVE_OK && code != ARCHIVE_WARN;
        const char *path = archive->listed_all ? NULL : library->entry_pathname(entry);
        path = path || archive->listed_all ? path : library->entry_pathname_utf8(entry);
        uselocale(before);
        if (archive->listed_all) {
            return code == ARCHIVE_EOF || fail(archive);
        }
        if (library->entry_filetype(entry) == AE_IFREG &&
            !note_member(archive, path ? path : "unnamed", kind)) {
            return false;
        }
    }
    return true;
}

static bool require_one_graph(Archive *archive) {
    for (MemberKind kind; !archive->listed_all;) {
        if (!seek_graph(archive, &kind)) {
            return false;
        }
    }
    const unsigned *counts = archive->counts;
    bool has_companions = counts[MEMBER_COMPANION] && !bps_may_have_companions(archive->member);
    return (counts[MEMBER_GRAPH] + (counts[MEMBER_PART] > 0) == 1 && !has_companions) ||
           refuse_members(archive, "holds several files that may be graphs");
}

/* The checksum of the compression around an archive comes after the archive's end. */
static bool drain(Archive *archive) {
    const void *bytes;
    la_ssize_t length;
    do {
        length = supply(NULL, archive, &bytes);
    } while (length > 0);
    return length == 0;
}

static bool end_member(Archive *archive) {
    MemberKind kind;
    if (!seek_graph(archive, &kind)) {
        return false;
    }
    archive->has_next_part = kind == MEMBER_PART && archive->chosen == MEMBER_PART;
    if (archive->has_next_part) {
        return true;
    }
    if (!require_one_graph(archive)) {
        return false;
    }
    if (archive->counts[MEMBER_DOUBTFUL] &&
        strncmp(bps_base_name(archive->member), "out.", 4) != 0) {
        bps_warn_of_input(archive->stream.context,
                          "%s: warning: '%s' was read, and '%s' was passed over; if "
                          "that is the graph, give --member '%s'",
                          archive->stream.inner->label, archive->member, archive->doubtful,
                          archive->doubtful);
    }
    return drain(archive);
}

static bool read_archive(ByteStream *stream, void *bytes, size_t capacity, size_t *length) {
    Archive *archive = (Archive *)stream;
    la_ssize_t got = archive->library.read_data(archive->archive, bytes, capacity);
    if (got < 0 || archive->inner_failed) {
        archive->listed_all = true;
        return fail(archive);
    }
    *length = (size_t)got;
    return got > 0 || end_member(archive);
}

static void explain_archive(ByteStream *stream) {
    Archive *archive = (Archive *)stream;
    if (!archive->listed_all) {
        require_one_graph(archive);
    }
}

static void release_archive(ByteStream *stream) {
    Archive *archive = (Archive *)stream;
    if (archive->archive) {
        archive->library.read_free(archive->archive);
    }
    if (archive->utf8) {
        freelocale(archive->utf8);
    }
}

static const ByteStreamType TYPE = {read_archive, release_archive, explain_archive};

static void enter_found(Archive *archive) {
    memcpy(archive->member, archive->found, sizeof archive->member);
    bps_format(archive->label, sizeof archive->label, "%s/%s", archive->stream.inner->label,
               archive->member);
    archive->stream.label = archive->label;
    archive->stream.ended = archive->has_next_part = false;
    archive->stream.peek_start = archive->stream.peek_end = 0;
}

bool bps_wrap_archive(ByteStream **stream) {
    Context *context = (*stream)->context;
    Archive *archive = bps_bytes_new(context, &TYPE, sizeof *archive, *stream);
    if (!archive) {
        return false;
    }
    *stream = &archive->stream;
    const Libarchive *library = &archive->library;
    if (!bps_bytes_hold(&archive->stream, LIBARCHIVE_BYTES) ||
        !bps_load_libarchive(context, archive->stream.label, &archive->library)) {
        return false;
    }
    archive->utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL); /* without it, the locale stays */
    struct archive *handle = archive->archive = library->read_new();
    if (!handle) {
        return bps_out_of_memory(&context->error);
    }
    if (library->read_support_format_tar(handle) != ARCHIVE_OK ||
        library->read_support_format_zip_streamable(handle) != ARCHIVE_OK ||
        library->read_set_options(handle, "tar:read_concatenated_archives") != ARCHIVE_OK ||
        library->read_open(handle, archive, NULL, supply, NULL) != ARCHIVE_OK) {
        return fail(archive);
    }
    if (!seek_graph(archive, &archive->chosen)) {
        return false;
    }
    if (archive->listed_all) {
        return refuse_members(archive, context->settings.member[0]
                                           ? "has no such member"
                                           : "holds no file that looks like a graph");
    }
    enter_found(archive);
    return true;
}

ByteStream *bps_archive_in(ByteStream *stream) {
    while (stream && stream->type != &TYPE) {
        stream = stream->inner;
    }
    return stream;
}

const char *bps_archive_member(const ByteStream *stream) {
    return ((const Archive *)stream)->member;
}

bool bps_archive_has_parts(const ByteStream *stream) {
    return ((const Archive *)stream)->chosen == MEMBER_PART;
}

bool bps_archive_next_part(ByteStream *stream) {
    Archive *archive = (Archive *)stream;
    bool has_next = archive->has_next_part;
    if (has_next) {
        enter_found(archive);
    }
    return has_next;
}

const char *bps_archive_last_resort(const ByteStream *stream) {
    const Archive *archive = (const Archive *)stream;
    return archive->listed_all && !archive->member[0] && archive->counts[MEMBER_DOUBTFUL] == 1
               ? archive->doubtful
               : NULL;
}
