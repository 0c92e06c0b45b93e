#include "formats/parsers/result.h"

#include "base/memory.h"
#include "formats/input.h"

static const char *const SIDES[] = {"online", "offline"};

typedef struct {
    Source *source;
    ByteStream *bytes;
    Text text;
    const NameList *names[2];
    NameIndex indexes[2];
    char line[2 * SPELLED_NAME_BYTES];
    char *fields[2];
} Reader;

static bool start(Reader *reader, const char *path) {
    Context *context = reader->source->context;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        reader->names[side] = bps_source_names(reader->source, side);
        if (!reader->names[side] ||
            !bps_index_update(context, &reader->indexes[side], reader->names[side])) {
            return false;
        }
    }
    return bps_open_text(context, path, &reader->bytes, &reader->text);
}

static bool stop(Reader *reader, bool ok) {
    bps_text_close(&reader->text);
    bps_bytes_free(reader->bytes);
    bps_index_free(&reader->indexes[ONLINE]);
    bps_index_free(&reader->indexes[OFFLINE]);
    return ok && !reader->text.failed;
}

/* Names may begin with a blank or a #, so a line with a tab is taken exactly as it is. Any other
 * may be a comment, or be split at blanks or a comma. Leaves fields[0] NULL for nothing. */
static bool split_line(Reader *reader) {
    Text *text = &reader->text;
    size_t length = 0;
    while (!is_line_end(text_peek(text))) {
        size_t piece = strcspn(text->at, "\r\n");
        if (length + piece >= sizeof reader->line) {
            return TEXT_FAIL(text,
                             "the line is too long for two names; give one pair or vertex a line");
        }
        memcpy(reader->line + length, text->at, piece);
        length += piece;
        text->at += piece;
    }
    reader->line[length] = '\0';
    char *rest = reader->line;
    if (strchr(rest, '\t')) {
        reader->fields[0] = strsep(&rest, "\t");
        reader->fields[1] = strsep(&rest, "\t");
    } else {
        reader->fields[0] = strchr("#%", *rest) ? NULL : strtok_r(reader->line, " ,", &rest);
        reader->fields[1] = reader->fields[0] ? strtok_r(NULL, " ,", &rest) : NULL;
        rest = reader->fields[1] ? strtok_r(NULL, " ,", &rest) : NULL;
    }
    return !text->failed &&
           (!reader->fields[0] || (reader->fields[1] && !rest) ||
            TEXT_FAIL(text, "the line does not have two fields; separate them with a tab"));
}

static Name unescape(char *field) {
    static const char MEANINGS[256] = {['t'] = '\t', ['n'] = '\n', ['r'] = '\r', ['\\'] = '\\'};
    char *to = field;
    for (const char *from = field; *from; from++) {
        bool escaped = *from == '\\' && MEANINGS[(unsigned char)from[1]];
        *to++ = (char)(escaped ? MEANINGS[(unsigned char)*++from] : *from);
    }
    *to = '\0';
    return bps_name_from(field, (size_t)(to - field));
}

static bool reject(Reader *reader, int side, const char *name, const char *problem) {
    bps_text_error(&reader->text, "the %s vertex '%.200s' %s", SIDES[side], name, problem);
    reader->source->context->error.status = BPSTREAM_REJECTED;
    return false;
}

static bool find_vertex(Reader *reader, int side, char *field, uint32_t *vertex) {
    *vertex = bps_index_find(&reader->indexes[side], reader->names[side], unescape(field));
    return *vertex != NO_VERTEX ||
           reject(reader, side, field, "is unknown: no edge of the graph has it");
}

static bool take_pair(Reader *reader, PairFunction *take, void *state) {
    uint32_t vertices[2];
    if (!*reader->fields[OFFLINE]) { /* an arrival that `online` left unmatched */
        return true;
    }
    if (!find_vertex(reader, ONLINE, reader->fields[ONLINE], &vertices[ONLINE]) ||
        !find_vertex(reader, OFFLINE, reader->fields[OFFLINE], &vertices[OFFLINE])) {
        return false;
    }
    int reused = take(state, vertices[ONLINE], vertices[OFFLINE]);
    return reused < 0 || reject(reader, reused, reader->fields[reused], "is used twice");
}

bool bps_read_pairs(Source *source, const char *path, PairFunction *take, void *state) {
    Reader reader = {.source = source};
    bool ok = start(&reader, path);
    while (ok && bps_text_begin_line(&reader.text)) {
        ok = split_line(&reader) && (!reader.fields[0] || take_pair(&reader, take, state)) &&
             bps_text_end_line(&reader.text);
    }
    return stop(&reader, ok);
}

static bool take_vertex(Reader *reader, CoverFunction *take, void *state) {
    int side = strcmp(reader->fields[0], SIDES[OFFLINE]) == 0;
    uint32_t vertex;
    if (strcmp(reader->fields[0], SIDES[side]) != 0) {
        return TEXT_FAIL(&reader->text,
                         "the line starts with '%.40s'; start it with online or offline",
                         reader->fields[0]);
    }
    if (!find_vertex(reader, side, reader->fields[1], &vertex)) {
        return false;
    }
    take(state, side, vertex);
    return true;
}

bool bps_read_cover(Source *source, const char *path, CoverFunction *take, void *state) {
    Reader reader = {.source = source};
    bool ok = start(&reader, path);
    while (ok && bps_text_begin_line(&reader.text)) {
        ok = split_line(&reader) && (!reader.fields[0] || take_vertex(&reader, take, state)) &&
             bps_text_end_line(&reader.text);
    }
    return stop(&reader, ok);
}
