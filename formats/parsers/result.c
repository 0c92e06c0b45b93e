#include "formats/parsers/result.h"

#include "base/memory.h"
#include "formats/arrow/frame.h"
#include "formats/opening.h"
#include "formats/text/csv.h"
#include "formats/text/field.h"
#include "stream/names/lookup.h"

/* A line's one or two vertices. */
typedef struct {
    uint64_t line;
    bool has[2]; /* by side */
    bool has_number;
    bool is_further; /* term of a long price */
    Decimal number;
} Entry;

typedef struct {
    Source *source;
    const ClaimSink *sink;
    ByteStream *bytes;
    Text text;
    bool is_csv;
    Lookup lookups[2];
    bool waits; /* for a join, with the entries in a spool */
    SpoolFile file;
    Spool entries;
    char line[3 * SPELLED_NAME_BYTES];
    char *fields[3];
    KeptName online;
} Reader;

/* A join needs its memory only for a while, so the side with fewer names may have it first. */
static bool open_lookups(Reader *reader, uint64_t held_bytes) {
    Source *source = reader->source;
    uint64_t left = bps_memory_for_names(source, held_bytes);
    const uint64_t needs[2] = {bps_lookup_bytes(source, ONLINE, NUMBER_BY_NAME),
                               bps_lookup_bytes(source, OFFLINE, NUMBER_BY_NAME)};
    for (int side = ONLINE; side <= OFFLINE; side++) {
        uint64_t share = needs[!side] <= left / 2 ? left - needs[!side] : left / 2;
        if (!bps_lookup_open(&reader->lookups[side], source, side, NUMBER_BY_NAME,
                             needs[ONLINE] + needs[OFFLINE] <= left ? left : share)) {
            return false;
        }
        reader->waits |= lookup_is_join(&reader->lookups[side]);
    }
    reader->entries = new_spool(&reader->file, WRAPPER_BUFFER_BYTES);
    return true;
}

static bool split_csv_line(Reader *reader) {
    static const Dialect CSV = {.delimiter = ",", .quoting = QUOTING_CSV};
    Token token;
    bool more = !text_line_done(&reader->text);
    memset(reader->fields, 0, sizeof reader->fields);
    for (size_t index = 0; more && index < 3; index++) {
        if (!bps_read_field(&reader->text, &CSV, false, &token, &more)) {
            return false;
        }
        bool is_guarded = token.text[0] == '\'' && csv_needs_guard(token.text, token.length);
        reader->fields[index] = reader->line + index * SPELLED_NAME_BYTES;
        bps_format(reader->fields[index], SPELLED_NAME_BYTES, "%s", token.text + is_guarded);
    }
    return (!more && !reader->fields[0] == !reader->fields[1]) ||
           TEXT_FAIL(&reader->text,
                     "the line does not have two fields; separate them with a comma");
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
    if (text->line == 1 && reader->sink->take_pair &&
        (strcmp(rest, CSV_PAIRS_HEADER) == 0 || strcmp(rest, CSV_WEIGHTED_HEADER) == 0)) {
        reader->is_csv = true;
        reader->fields[0] = NULL;
    } else if (strchr(rest, '\t')) {
        reader->fields[0] = strsep(&rest, "\t");
        reader->fields[1] = strsep(&rest, "\t");
        reader->fields[2] = strsep(&rest, "\t");
    } else {
        reader->fields[0] = strchr("#%", *rest) ? NULL : strtok_r(reader->line, " ,", &rest);
        reader->fields[1] = reader->fields[0] ? strtok_r(NULL, " ,", &rest) : NULL;
        reader->fields[2] = reader->fields[1] ? strtok_r(NULL, " ,", &rest) : NULL;
        rest = reader->fields[2] ? strtok_r(NULL, " ,", &rest) : NULL;
    }
    return !text->failed &&
           (!reader->fields[0] || (reader->fields[1] && !rest) ||
            TEXT_FAIL(text, "the line does not have two fields; separate them with a tab"));
}

/* An empty or overlong field becomes a name that no graph has. */
static Name name_in(const Reader *reader, char *field) {
    char *to = reader->is_csv ? field + strlen(field) : field + strcspn(field, "\\");
    for (const char *from = to; *from; from++) {
        bool escaped = *from == '\\' && from[1] != '"' && unescaped(from[1]);
        *to++ = (char)(escaped ? unescaped(*++from) : *from);
    }
    size_t length = (size_t)(to - field);
    return length == 0 ? (Name){"", 1} : bps_name_from(field, min64(length, BPSTREAM_MAX_NAME + 1));
}

static bool reject(Reader *reader, const Entry *entry, int side, Name name, const char *problem) {
    char spelled[BPSTREAM_MAX_NAME + 1];
    name.value = name.text ? min64(name.value, BPSTREAM_MAX_NAME) : name.value;
    reader->text.line = entry->line;
    bps_text_error(&reader->text, "the %s vertex '%.200s' %s", side_word(side),
                   bps_name_text(name, spelled), problem);
    reader->source->context->error.status = BPSTREAM_REJECTED;
    return false;
}

static bool take_entry(Reader *reader, const Entry *entry, const Name names[2]) {
    const ClaimSink *sink = reader->sink;
    const Decimal *number = entry->has_number ? &entry->number : NULL;
    uint32_t vertices[2] = {0, 0};
    for (int side = ONLINE; side <= OFFLINE; side++) {
        if (entry->has[side] &&
            !bps_lookup_number(&reader->lookups[side], names[side], &vertices[side])) {
            return false;
        }
        if (vertices[side] == NO_VERTEX) {
            return reject(reader, entry, side, names[side],
                          "is unknown: no edge of the graph has it");
        }
    }
    if (!sink->take_pair) {
        return sink->take_vertex(sink->state, entry->has[OFFLINE], vertices[entry->has[OFFLINE]],
                                 number, entry->is_further);
    }
    int overfull;
    return sink->take_pair(sink->state, vertices, number, &overfull) &&
           (overfull < 0 ||
            reject(reader, entry, overfull, names[overfull],
                   sink->has_capacities ? "is in more pairs than its capacity" : "is used twice"));
}

static bool put_off(Reader *reader, const Entry *entry, const Name names[2]) {
    Context *context = reader->source->context;
    uint8_t *record = spool_append(context, &reader->entries, sizeof *entry);
    bool ok = record && memcpy(record, entry, sizeof *entry);
    for (int side = ONLINE; ok && side <= OFFLINE; side++) {
        Lookup *lookup = &reader->lookups[side];
        ok =
            !entry->has[side] || (bps_spool_name(context, &reader->entries, names[side]) &&
                                  (!lookup_is_join(lookup) || bps_ask_number(lookup, names[side])));
    }
    return ok;
}

static bool read_number(Reader *reader, Entry *entry) {
    const char *field = reader->fields[2];
    Decimal *number = &entry->number;
    if (!reader->sink->takes_numbers) {
        return TEXT_FAIL(&reader->text,
                         "the line does not have two fields; if the third is a weight or a price, "
                         "give the options that it was found with, such as --weights");
    }
    entry->has_number =
        bps_parse_decimal(field, strlen(field), number) && !number->is_nan && !number->is_infinite;
    if (entry->has_number && (reader->sink->take_pair || reader->sink->has_minimums ||
                              !number->is_negative || is_zero(number))) {
        return true;
    }
    bps_text_error(&reader->text, "'%.40s' is no %s", field,
                   reader->sink->take_pair
                       ? "weight"
                       : "price, which is a number, and from 0 up unless there is a --min-load");
    reader->source->context->error.status = BPSTREAM_REJECTED;
    return false;
}

static bool pass_on(Reader *reader, const Entry *entry, const Name names[2]) {
    return reader->waits ? put_off(reader, entry, names) : take_entry(reader, entry, names);
}

static bool pass_on_long_price(Reader *reader, Entry *entry, const Name names[2]) {
    Sum price = {0};
    bps_parse_sum(reader->fields[2], strlen(reader->fields[2]), &price);
    entry->number = (Decimal){0};
    bool ok = pass_on(reader, entry, names);
    entry->is_further = bps_sum_sign(&price) != 0;
    for (int limb = price.low; ok && limb < price.high; limb++) {
        entry->number = decimal_of((int64_t)price.limbs[limb], limb_exponent(limb));
        ok = entry->number.digits == 0 || pass_on(reader, entry, names);
    }
    return ok;
}

static bool take_line(Reader *reader) {
    char *const *fields = reader->fields;
    Entry entry = {.line = reader->text.line, .has = {true, true}};
    Name names[2] = {{0}, {0}};
    if (fields[2] && !read_number(reader, &entry)) {
        return false;
    }
    if (!reader->sink->take_pair) {
        int side = strcmp(fields[0], side_word(OFFLINE)) == 0;
        if (strcmp(fields[0], side_word(side)) != 0) {
            return TEXT_FAIL(&reader->text,
                             "the line starts with '%.40s'; start it with online or offline",
                             fields[0]);
        }
        entry.has[!side] = false;
        names[side] = name_in(reader, fields[1]);
    } else if (*fields[OFFLINE]) {
        names[ONLINE] = name_in(reader, fields[ONLINE]);
        names[OFFLINE] = name_in(reader, fields[OFFLINE]);
    } else { /* an arrival that `online` left unmatched */
        return true;
    }
    bool is_long =
        !reader->sink->take_pair && (entry.number.is_cut || entry.number.digits > INT64_MAX);
    return is_long ? pass_on_long_price(reader, &entry, names) : pass_on(reader, &entry, names);
}

static bool take_waiting(Reader *reader) {
    Context *context = reader->source->context;
    Spool *entries = &reader->entries;
    bool ok = bps_spool_seal(context, entries, false);
    for (int side = ONLINE; ok && side <= OFFLINE; side++) {
        ok = !lookup_is_join(&reader->lookups[side]) || bps_lookup_resolve(&reader->lookups[side]);
    }
    for (const uint8_t *record; ok && (ok = spool_peek(context, entries, &record)) && record;) {
        Entry entry;
        Name names[2] = {{0}, {0}};
        memcpy(&entry, record, sizeof entry);
        spool_pass(entries, sizeof entry);
        ok = !entry.has[ONLINE] || bps_unspool_name(context, entries, &names[ONLINE]);
        if (ok && names[ONLINE].text && names[ONLINE].value <= BPSTREAM_MAX_NAME) {
            keep_name(&reader->online, names[ONLINE]);
            names[ONLINE] = reader->online.name;
        } else if (ok && names[ONLINE].text) {
            return reject(reader, &entry, ONLINE, names[ONLINE],
                          "is unknown: no edge of the graph has it");
        }
        ok = ok && (!entry.has[OFFLINE] || bps_unspool_name(context, entries, &names[OFFLINE])) &&
             take_entry(reader, &entry, names);
    }
    return ok;
}

static bool read_lines(Reader *reader) {
    bool ok = true;
    reader->text.guess_code_page = false;
    while (ok && bps_text_begin_line(&reader->text)) {
        ok = (reader->is_csv ? split_csv_line(reader) : split_line(reader)) &&
             (!reader->fields[0] || take_line(reader)) && bps_text_end_line(&reader->text);
    }
    return ok;
}

static bool read_frame(Reader *reader, Frame *frame) {
    bps_frame_rewind(frame);
    if (frame->index.levels > 0 && !*frame->fields->title) {
        bps_frame_drop_index(frame);
    }
    reader->is_csv = true; /* so it has no escapes */
    bool ok = frame->count == 2 || frame->count == 3 ||
              TEXT_FAIL(&reader->text,
                        "the table has %zu columns; give the two sides, and perhaps the weights",
                        frame->count);
    for (size_t at = 0; ok && at < frame->count; at++) {
        reader->fields[at] = reader->line + at * SPELLED_NAME_BYTES;
        ok = bps_frame_use(frame, at, at < 2 ? USED_AS_NAME : USED_AS_VALUE);
    }
    for (bool has_row; ok && (ok = frame_next_row(frame, &has_row)) && has_row;) {
        reader->text.line++;
        for (size_t at = 0; ok && at < frame->count; at++) {
            char space[SPELLING_BYTES];
            Spelling cell;
            ok = bps_frame_cell(frame, &frame->fields[at], space, &cell);
            bps_format(reader->fields[at], SPELLED_NAME_BYTES, "%.*s",
                       ok ? (int)min64(cell.length, SPELLED_NAME_BYTES) : 0,
                       cell.text ? cell.text : "");
        }
        ok = ok && take_line(reader);
    }
    return ok;
}

bool bps_read_claims(Source *source, const char *path, uint64_t held_bytes, const ClaimSink *sink) {
    Reader reader = {.source = source, .sink = sink};
    bool ok = bps_open_text(source->context, path, &reader.bytes, &reader.text) &&
              open_lookups(&reader, held_bytes + bps_bytes_held(reader.bytes));
    ok = ok && (reader.text.frame ? read_frame(&reader, reader.text.frame) : read_lines(&reader));
    ok = ok && !reader.text.failed && (!reader.waits || take_waiting(&reader));
    bps_text_close(&reader.text);
    bps_bytes_free(reader.bytes);
    bps_lookup_close(&reader.lookups[ONLINE]);
    bps_lookup_close(&reader.lookups[OFFLINE]);
    bps_spool_free(&reader.entries);
    bps_spool_file_free(&reader.file);
    return ok;
}
