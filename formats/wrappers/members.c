#include "formats/wrappers/members.h"

#include <string.h>
#include <strings.h>

const char *bps_base_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool bps_starts_with_any(const char *text, const char *const *starts) {
    for (; *starts; starts++) {
        if (strncasecmp(text, *starts, strlen(*starts)) == 0) {
            return true;
        }
    }
    return false;
}

bool bps_ends_with_any(const char *text, const char *const *ends) {
    size_t length = strlen(text);
    for (; *ends; ends++) {
        if (length >= strlen(*ends) && strcasecmp(text + length - strlen(*ends), *ends) == 0) {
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
           bps_ends_with_any(base, (const char *const[]){".mtx", ".txt", NULL});
}

MemberKind bps_member_kind(const char *path) {
    static const char *const WORKBOOK[] = {
        "[Content_Types].xml", "_rels/", "docProps/", "xl/", "mimetype", NULL};
    static const char *const OTHER_STARTS[] = {
        ".", "readme", "license", "licence", "copying", "citation", "meta.", "ent.", "rel.", NULL};
    static const char *const OTHER_ENDS[] = {
        ".md",  ".html",   ".htm",   ".pdf",   ".png",    ".jpg",   ".bib",       ".json", ".xml",
        ".md5", ".sha256", ".nodes", ".types", "_labels", "_attrs", ".graph_idx", NULL};
    if (bps_starts_with_any(path, WORKBOOK)) {
        return MEMBER_OF_WORKBOOK;
    }
    if (bps_ends_with_any(path, (const char *const[]){".npy", NULL})) {
        return MEMBER_OF_NPZ;
    }
    const char *base = bps_base_name(path);
    if (strstr(path, "__MACOSX/") || bps_starts_with_any(base, OTHER_STARTS) ||
        (bps_ends_with_any(base, OTHER_ENDS) && strncmp(base, "out.", 4) != 0)) {
        return MEMBER_OTHER;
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
