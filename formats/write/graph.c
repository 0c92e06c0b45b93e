#include "formats/write/graph.h"

#include "formats/table/labels.h"
#include "formats/text/number.h"
#include "stream/names/lookup.h"

#include <inttypes.h>

typedef struct {
    Output *output;
    Format format;
    NameCursor online_names;
    Name online; /* of the present record */
    Lookup offline_names;
    bool is_numbered[2]; /* in place of names that Matrix Market cannot hold */
    bool has_weights;
    bool inside_record;
    bool has_isolated;
    bool has_edge;
} Writer;

static bool needs_quotes(Name name, bool has_weights) {
    static const bool SPECIAL[256] = {
        [' '] = true, ['\t'] = true, ['\n'] = true, ['\r'] = true, ['"'] = true,
        [':'] = true, [','] = true,  [';'] = true,  ['|'] = true,  ['\001'] = true};
    /* Comments, and the first bytes of a byte-order mark or a no-break space. */
    bool special = strchr("#%{[<*\xef\xc2", name.text[0]) || name.text[name.value - 1] == '\\' ||
                   (name.value > 1 && strchr("-=+", name.text[0]) && strchr("-=+", name.text[1])) ||
                   name.text[name.value - 1] == '\xa0';
    /* Adjacency text reads a bare name and its weight as one word. */
    special |= name.value > BPSTREAM_MAX_NAME - SPELLED_NUMBER_BYTES && has_weights;
    for (size_t at = 0; at < name.value; at++) {
        special |= SPECIAL[(unsigned char)name.text[at]];
    }
    return special;
}

/* Adjacency text keeps a record on its line by escapes; an edge list quotes as CSV does. */
static char *put_text(char *at, Name name, bool escapes, bool has_weights) {
    if (!needs_quotes(name, has_weights)) {
        return mempcpy(at, name.text, name.value);
    }
    *at++ = '"';
    for (const char *byte = name.text; byte < name.text + name.value; byte++) {
        if (*byte == '"') {
            *at++ = '"';
        }
        at = escapes ? bps_put_escaped_text(at, (Name){byte, 1}) : mempcpy(at, byte, 1);
    }
    *at++ = '"';
    return at;
}

static inline char *put_name(const Writer *writer, char *at, Name name) {
    return name.text ? put_text(at, name, writer->format == FORMAT_ADJ, writer->has_weights)
                     : put_integer(at, name.value);
}

static inline char *put_weight(char *at, char before, const Block *block, uint32_t edge) {
    *at = before;
    return block->values ? bps_put_value(at + 1, block->values[edge]) : at;
}

static inline bool find_offline(Writer *writer, uint32_t vertex, Name *name) {
    *name = integer_name((uint64_t)vertex + 1);
    return writer->is_numbered[OFFLINE] || lookup_name(&writer->offline_names, vertex, name);
}

static bool write_adjacent(Writer *writer, const Block *block, uint32_t record) {
    Output *output = writer->output;
    char *at = output_reserve(output, 2 * (size_t)SPELLED_NAME_BYTES);
    if (at && !writer->inside_record) {
        at = put_name(writer, at, writer->online);
        *at++ = ':';
    }
    for (uint32_t edge = block->starts[record]; at && edge < block->starts[record + 1]; edge++) {
        Name offline;
        if (!find_offline(writer, block->neighbours[edge], &offline)) {
            return false;
        }
        *at++ = ' ';
        output_advance(output, put_weight(put_name(writer, at, offline), '=', block, edge));
        at = output_reserve(output, SPELLED_NAME_BYTES);
    }
    if (!at) {
        return false;
    }
    *at = '\n';
    output_advance(output, at + record_ends(block, record));
    return true;
}

static bool is_column_label(Name name) {
    char text[64];
    bps_format(text, sizeof text, "%.*s", name.text ? (int)name.value : 0,
               name.text ? name.text : "");
    return bps_is_column_label(text);
}

static void check_first_edge(Writer *writer, Name offline) {
    writer->has_edge = true;
    if (is_column_label(writer->online) || is_column_label(offline)) {
        bps_warn(writer->output->context,
                 "warning: the first edge looks like a header; read it back with --no-header");
    }
}

static bool write_edges(Writer *writer, const Block *block, uint32_t record) {
    writer->has_isolated |= block->starts[record] == block->starts[record + 1];
    for (uint32_t edge = block->starts[record]; edge < block->starts[record + 1]; edge++) {
        Name offline;
        char *at = output_reserve(writer->output, 2 * (size_t)SPELLED_NAME_BYTES);
        if (!at || !find_offline(writer, block->neighbours[edge], &offline)) {
            return false;
        }
        if (!writer->has_edge) {
            check_first_edge(writer, offline);
        }
        at = put_name(writer, at, writer->online);
        char delimiter = writer->format == FORMAT_MTX ? ' ' : '\t';
        *at++ = delimiter;
        at = put_weight(put_name(writer, at, offline), delimiter, block, edge);
        *at++ = '\n';
        output_advance(writer->output, at);
    }
    return true;
}

static bool write_block(void *state, const Block *block) {
    Writer *writer = state;
    for (uint32_t record = 0; record < block->records; record++) {
        if ((!writer->inside_record && !cursor_read(&writer->online_names, &writer->online)) ||
            !(writer->format == FORMAT_ADJ ? write_adjacent(writer, block, record)
                                           : write_edges(writer, block, record))) {
            return false;
        }
        writer->inside_record = !record_ends(block, record);
    }
    return true;
}

typedef struct {
    bool is_in_order;
    uint64_t least;
    uint64_t largest; /* UINT64_MAX for a text */
} NameRange;

static bool find_range(Source *source, int side, NameRange *range) {
    NameCursor cursor;
    KeptName last;
    *range = (NameRange){true, UINT64_MAX, 0};
    bool ok = bps_cursor_open(&cursor, source, side);
    for (uint64_t number = 0; ok && number < source->shape.numbers[side]; number++) {
        Name name;
        ok = cursor_read(&cursor, &name);
        if (ok) {
            range->is_in_order &= number == 0 || bps_compare_names(last.name, name) < 0;
            range->least = min64(range->least, name.value);
            range->largest = max64(range->largest, name.text ? UINT64_MAX : name.value);
            keep_name(&last, name);
        }
    }
    bps_cursor_close(&cursor);
    return ok;
}

static bool find_zero(void *state, const Block *block) {
    bool *used = state;
    for (uint32_t edge = 0; edge < block_edges(block); edge++) {
        *used |= block->neighbours[edge] == 0;
    }
    return true;
}

/* Dense offline numbers start at 0 whether or not that vertex occurs, so it takes a read to know.
 */
static bool write_mtx_header(Writer *writer, Source *source) {
    bool zero_used = false;
    if (!bps_scan(source, &(Visitor){"counting", find_zero, &zero_used, NULL})) {
        return false;
    }
    uint64_t sizes[2];
    for (int side = ONLINE; side <= OFFLINE; side++) {
        NameRange range;
        if (!find_range(source, side, &range)) {
            return false;
        }
        sizes[side] = range.largest;
        if (range.largest > MAX_VERTICES || (range.least == 0 && (side == ONLINE || zero_used))) {
            sizes[side] = source->shape.numbers[side];
            writer->is_numbered[side] = true;
            bps_warn(
                source->context,
                "warning: Matrix Market loses the %s names; they get numbers that rise in %s order",
                side_word(side), side == ONLINE ? "arrival" : "name");
        }
        sizes[side] = max64(sizes[side], source->shape.vertices[side]);
    }
    char header[128];
    bps_format(header, sizeof header,
               "%%%%MatrixMarket matrix coordinate %s general\n%" PRIu64 " %" PRIu64 " %" PRIu64
               "\n",
               source->gives_values ? "real" : "pattern", sizes[ONLINE], sizes[OFFLINE],
               source->shape.edges);
    return bps_output_write(writer->output, header, strlen(header));
}

static bool warn_of_order(Source *source) {
    NameRange range = {.is_in_order = true};
    if (source->namings[ONLINE].holder && !source->shape.by_name &&
        !find_range(source, ONLINE, &range)) {
        return false;
    }
    if (!range.is_in_order) {
        bps_warn(source->context, "warning: this format loses the arrival order, and reads back in "
                                  "name order; adj keeps it");
    }
    return true;
}

bool bps_write_text(Source *source, Format format, Output *output) {
    Writer writer = {.output = output,
                     .format = format,
                     .has_weights = source->gives_values,
                     .online_names.next = 1};
    /* A source that is no file, such as a sample, needs memory of its own. */
    uint64_t bytes = bps_memory_for_names(source, 0) / (source->packed_bytes ? 1 : 2);
    bool ok =
        (format != FORMAT_MTX || write_mtx_header(&writer, source)) &&
        (format == FORMAT_ADJ || writer.is_numbered[ONLINE] || warn_of_order(source)) &&
        (writer.is_numbered[OFFLINE] ||
         bps_lookup_neighbours(&writer.offline_names, source, bytes)) &&
        (writer.is_numbered[ONLINE] || bps_cursor_open(&writer.online_names, source, ONLINE)) &&
        bps_scan(source, &(Visitor){"writing", write_block, &writer, NULL});
    if (ok && format == FORMAT_EDGES && writer.has_isolated) {
        bps_warn(source->context, "warning: an edge list loses the names of online vertices "
                                  "without an edge; adj keeps them");
    }
    bps_cursor_close(&writer.online_names);
    bps_lookup_close(&writer.offline_names);
    return ok;
}
