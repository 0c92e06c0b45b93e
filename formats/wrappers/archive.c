/* bzip2 and xz data, and the one graph in a tar or zip archive. An archive may be a pipe, so it is
 * read once: the first likely member is taken, and a second one, found later, is an error. */
#include "base/memory.h"
#include "formats/wrappers/bytes.h"
#include "formats/wrappers/libarchive.h"
#include "formats/wrappers/members.h"

typedef struct {
    ByteStream stream;
    Libarchive library;
    struct archive *archive;
    bool has_members;
    bool inner_failed;
    bool listed_all;
    bool chose_matrix;
    unsigned graphs;
    unsigned companions;
    char listing[700];
    char label[PATH_MAX];
    uint8_t buffer[WRAPPER_BUFFER_BYTES];
} ArchiveStream;

static la_ssize_t supply(struct archive *unused, void *state, const void **bytes) {
    (void)unused;
    ArchiveStream *archive = state;
    size_t length;
    *bytes = archive->buffer;
    archive->inner_failed =
        archive->inner_failed ||
        !bps_bytes_read(archive->stream.inner, archive->buffer, sizeof archive->buffer, &length);
    return archive->inner_failed ? ARCHIVE_FATAL : (la_ssize_t)length;
}

static bool fail(ArchiveStream *archive) {
    const char *problem = archive->library.error_string(archive->archive);
    return !archive->inner_failed &&
           bps_bytes_damaged(archive->stream.inner,
                             archive->has_members ? "archive's" : "compressed",
                             problem ? problem : "cut short or corrupt");
}

static bool refuse_members(const ArchiveStream *archive, const char *problem) {
    return BPS_BAD_INPUT(archive->stream.context, "%s: %s; choose with --member from: %s",
                         archive->stream.inner->label, problem,
                         archive->listing[0] ? archive->listing : "nothing, as it is empty");
}

static bool note_member(ArchiveStream *archive, const char *path, bool *is_graph) {
    Context *context = archive->stream.context;
    const char *wanted = context->settings.member;
    MemberKind kind = bps_member_kind(path);
    if (!*wanted && (kind == MEMBER_OF_WORKBOOK || kind == MEMBER_OF_NPZ)) {
        return BPS_BAD_INPUT(
            context,
            "%s: is %s, which bpstream does not read; give the edges as CSV or Matrix Market text",
            archive->stream.inner->label,
            kind == MEMBER_OF_NPZ ? "a NumPy npz file" : "an Excel xlsx or other Office file");
    }
    bps_append(archive->listing, sizeof archive->listing, "%s%s", archive->listing[0] ? ", " : "",
               path);
    *is_graph = *wanted ? bps_member_is(path, wanted) : kind == MEMBER_GRAPH;
    archive->companions += !*wanted && kind == MEMBER_COMPANION;
    if (*is_graph && archive->graphs++ == 0) {
        archive->chose_matrix = bps_ends_with_any(path, (const char *const[]){".mtx", NULL});
        bps_format(archive->label, sizeof archive->label, "%s/%s", archive->stream.inner->label,
                   path);
    }
    return true;
}

/* Stops at the next member that may be the graph, or at the end. */
static bool seek_graph(ArchiveStream *archive) {
    const Libarchive *library = &archive->library;
    for (bool is_graph = false; !is_graph;) {
        struct archive_entry *entry;
        int code = library->read_next_header(archive->archive, &entry);
        archive->listed_all = code != ARCHIVE_OK && code != ARCHIVE_WARN;
        if (archive->listed_all) {
            return code == ARCHIVE_EOF || fail(archive);
        }
        const char *path = library->entry_pathname(entry);
        path = path ? path : library->entry_pathname_utf8(entry);
        if (library->entry_filetype(entry) == AE_IFREG &&
            !note_member(archive, path ? path : "unnamed", &is_graph)) {
            return false;
        }
    }
    return true;
}

static bool require_one_graph(ArchiveStream *archive) {
    while (!archive->listed_all) {
        if (!seek_graph(archive)) {
            return false;
        }
    }
    return (archive->graphs == 1 && (archive->chose_matrix || archive->companions == 0)) ||
           refuse_members(archive, "holds several files that may be graphs");
}

/* The checksum of the compression around an archive comes after the archive's end. */
static bool drain(ArchiveStream *archive) {
    const void *bytes;
    la_ssize_t length;
    do {
        length = supply(NULL, archive, &bytes);
    } while (length > 0);
    return length == 0;
}

static bool read_archive(ByteStream *stream, void *bytes, size_t capacity, size_t *length) {
    ArchiveStream *archive = (ArchiveStream *)stream;
    la_ssize_t got =
        archive->listed_all ? 0 : archive->library.read_data(archive->archive, bytes, capacity);
    if (got < 0 || archive->inner_failed) {
        archive->listed_all = true;
        return fail(archive);
    }
    *length = (size_t)got;
    return got > 0 || ((!archive->has_members || require_one_graph(archive)) && drain(archive));
}

static void explain_archive(ByteStream *stream) {
    ArchiveStream *archive = (ArchiveStream *)stream;
    if (archive->has_members && !archive->listed_all) {
        require_one_graph(archive);
    }
}

static void release_archive(ByteStream *stream) {
    ArchiveStream *archive = (ArchiveStream *)stream;
    if (archive->archive) {
        archive->library.read_free(archive->archive);
    }
    bps_unload_libarchive(&archive->library);
}

static ArchiveStream *start(ByteStream **stream) {
    static const ByteStreamType TYPE = {read_archive, release_archive, explain_archive};
    Context *context = (*stream)->context;
    ArchiveStream *archive = bps_bytes_new(context, &TYPE, sizeof *archive, *stream);
    if (!archive) {
        return NULL;
    }
    *stream = &archive->stream;
    if (!bps_load_libarchive(context, archive->stream.label, &archive->library)) {
        return NULL;
    }
    archive->archive = archive->library.read_new();
    return archive->archive || bps_out_of_memory(&context->error) ? archive : NULL;
}

bool bps_wrap_bzip2_or_xz(ByteStream **stream) {
    ArchiveStream *archive = start(stream);
    if (!archive) {
        return false;
    }
    const Libarchive *library = &archive->library;
    struct archive *handle = archive->archive;
    if (library->read_support_filter_bzip2(handle) != ARCHIVE_OK ||
        library->read_support_filter_xz(handle) != ARCHIVE_OK ||
        library->read_support_format_raw(handle) != ARCHIVE_OK ||
        library->read_support_format_empty(handle) != ARCHIVE_OK ||
        library->read_open(handle, archive, NULL, supply, NULL) != ARCHIVE_OK) {
        return fail(archive);
    }
    struct archive_entry *entry;
    int code = library->read_next_header(handle, &entry);
    archive->listed_all = code == ARCHIVE_EOF;
    return code == ARCHIVE_OK || code == ARCHIVE_EOF || fail(archive);
}

bool bps_wrap_archive(ByteStream **stream) {
    ArchiveStream *archive = start(stream);
    if (!archive) {
        return false;
    }
    const Libarchive *library = &archive->library;
    struct archive *handle = archive->archive;
    archive->has_members = true;
    if (library->read_support_format_tar(handle) != ARCHIVE_OK ||
        library->read_support_format_zip_streamable(handle) != ARCHIVE_OK ||
        library->read_open(handle, archive, NULL, supply, NULL) != ARCHIVE_OK) {
        return fail(archive);
    }
    if (!seek_graph(archive)) {
        return false;
    }
    if (archive->graphs == 0) {
        return refuse_members(archive, archive->stream.context->settings.member[0]
                                           ? "has no such member"
                                           : "holds no file that looks like a graph");
    }
    archive->stream.label = archive->label;
    return true;
}
