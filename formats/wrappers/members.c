#include "formats/wrappers/members.h"

#include "base/ascii.h"

#include <string.h>

const char *bps_base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool bps_starts_with_any(const char *text, const char *const *starts) {
    for (; *starts; starts++) {
        if (after_word(text, *starts)) {
            return true;
        }
    }
    return false;
}

bool bps_ends_with_any(const char *text, const char *const *ends) {
    size_t length = strlen(text);
    for (; *ends; ends++) {
        if (length >= strlen(*ends) && is_word(text + length - strlen(*ends), *ends)) {
            return true;
        }
    }
    return false;
}

/* NAME/NAME_b.mtx, beside NAME/NAME.mtx. */
static bool is_companion(const char *path) {
    const char *base = bps_base_name(path);
    size_t length = 0;
    while (base - length > path + 1 && *(base - length - 2) != '/') {
        length++;
    }
    return length > 0 && strncmp(base - length - 1, base, length) == 0 && base[length] == '_' &&
           bps_ends_with_any(base, (const char *const[]){".mtx", ".rb", ".txt", NULL});
}

bool bps_may_have_companions(const char *path) {
    return bps_ends_with_any(path, (const char *const[]){".mtx", ".rb", NULL});
}

bool bps_has_data_extension(const char *path) {
    return bps_ends_with_any(path, (const char *const[]){".csv", ".tsv", ".jsonl", ".mtx", ".edges",
                                                         ".gz", ".zst", ".parquet", NULL});
}

bool bps_is_parquet_name(const char *path) {
    return bps_ends_with_any(path, (const char *const[]){".parquet", ".parq", NULL});
}

/* part-00000-c000.csv, part-r-00000 or 000000_0 */
static bool is_part(const char *base) {
    static const char DIGITS[] = "0123456789";
    if (strncmp(base, "part", 4) == 0 && base[4] && strchr("-._", base[4])) {
        return strspn(base + 5 + strspn(base + 5, "rm-"), DIGITS) > 0;
    }
    return strspn(base, DIGITS) == 6 && base[6] == '_' && strspn(base + 7, DIGITS) > 0;
}

/* README, LICENSE.txt or CITATION.cff, but not licenses.csv or citations.txt. */
static bool is_note(const char *base) {
    static const char *const NOTES[] = {"readme", "license", "licence", "copying", "citation"};
    for (size_t index = 0; index < sizeof NOTES / sizeof *NOTES; index++) {
        size_t length = strlen(NOTES[index]);
        if (after_word(base, NOTES[index]) && strchr(index ? ".-" : "._-", base[length])) {
            return !bps_has_data_extension(base);
        }
    }
    return false;
}

MemberKind bps_member_kind(const char *path) {
    static const char *const WORKBOOK[] = {
        "[Content_Types].xml", "_rels/", "docProps/", "xl/", "mimetype", NULL};
    static const char *const OTHER_STARTS[] = {
        ".", "_SUCCESS", "_started_", "_committed_", "_metadata", "_common_metadata", NULL};
    static const char *const OTHER_ENDS[] = {".md",  ".html", ".htm",    ".pdf", ".png", ".jpg",
                                             ".bib", ".md5",  ".sha256", ".crc", NULL};
    static const char *const DOUBTFUL_STARTS[] = {
        "readme", "license", "licence", "copying", "citation", "meta.", "ent.", "rel.", NULL};
    static const char *const DOUBTFUL_ENDS[] = {".json",   ".xml",   ".nodes",     ".types",
                                                "_labels", "_attrs", ".graph_idx", NULL};
    if (bps_starts_with_any(path, WORKBOOK)) {
        return MEMBER_OF_WORKBOOK;
    }
    if (bps_ends_with_any(path, (const char *const[]){".npy", NULL})) {
        return MEMBER_OF_NPZ;
    }
    const char *base = bps_base_name(path);
    bool is_konect = strncmp(base, "out.", 4) == 0;
    if (strstr(path, "__MACOSX/") || strstr(path, "_temporary/") ||
        bps_starts_with_any(base, OTHER_STARTS) || is_note(base) ||
        (bps_ends_with_any(base, OTHER_ENDS) && !is_konect)) {
        return MEMBER_OTHER;
    }
    if (is_part(base)) {
        return MEMBER_PART;
    }
    if (bps_starts_with_any(base, DOUBTFUL_STARTS) ||
        (bps_ends_with_any(base, DOUBTFUL_ENDS) && !is_konect)) {
        return MEMBER_DOUBTFUL;
    }
    return is_companion(path) ? MEMBER_COMPANION : MEMBER_GRAPH;
}

bool bps_member_is(const char *path, const char *wanted) {
    if (strlen(wanted) > strlen(path)) {
        return false;
    }
    const char *tail = path + strlen(path) - strlen(wanted);
    return strcmp(tail, wanted) == 0 && (tail == path || tail[-1] == '/');
}
