#include "formats/write/graph.h"

#include "formats/table/labels.h"

#include <inttypes.h>

typedef struct {
    Output *output;
    Format format;
    const NameList *names[2];
    NameList numbered[2]; /* in place of names that Matrix Market cannot hold */
    bool inside_record;
    bool has_isolated;
    bool has_edge;
} Writer;

static bool needs_quotes(Name name) {
    static const bool SPECIAL[256] = {
        [' '] = true, ['\t'] = true, ['\n'] = true, ['\r'] = true, ['"'] = true,
        [':'] = true, [','] = true,  [';'] = true,  ['|'] = true,  ['\001'] = true};
    /* Comments, and the first bytes of a byte-order mark or a no-break space. */
    bool special = strchr("#%{[<*\xef\xc2", name.text[0]) || name.text[name.value - 1] == '\\' ||
                   (name.value > 1 && strchr("-=+", name.text[0]) && strchr("-=+", name.text[1])) ||
                   name.text[name.value - 1] == '\xa0';
    for (size_t at = 0; at < name.value; at++) {
        special |= SPECIAL[(unsigned char)name.text[at]];
    }
    return special;
}

/* Adjacency text keeps a record on its line by escapes; an edge list quotes as CSV does. */
static char *put_text(char *at, Name name, bool escapes) {
    if (!needs_quotes(name)) {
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

static inline char *put_vertex(const Writer *writer, char *at, int side, uint32_t vertex) {
    Name name = name_at(writer->names[side], vertex);
    return name.text ? put_text(at, name, writer->format == FORMAT_ADJ)
                     : put_integer(at, name.value);
}

static bool write_adjacent(Writer *writer, const Block *block, uint32_t record) {
    Output *output = writer->output;
    char *at = output_reserve(output, 2 * (size_t)SPELLED_NAME_BYTES);
    if (at && !writer->inside_record) {
        at = put_vertex(writer, at, ONLINE, block->first + record);
        *at++ = ':';
    }
    for (uint32_t edge = block->starts[record]; at && edge < block->starts[record + 1]; edge++) {
        *at++ = ' ';
        output_advance(output, put_vertex(writer, at, OFFLINE, block->neighbours[edge]));
        at = output_reserve(output, SPELLED_NAME_BYTES);
    }
    if (!at) {
        return false;
    }
    writer->inside_record = !record_ends(block, record);
    *at = '\n';
    output_advance(output, at + !writer->inside_record);
    return true;
}

static bool is_column_label(Name name) {
    char text[64];
    bps_format(text, sizeof text, "%.*s", name.text ? (int)name.value : 0,
               name.text ? name.text : "");
    return bps_is_column_label(text);
}

static void check_first_edge(Writer *writer, uint32_t online, uint32_t offline) {
    writer->has_edge = true;
    if (is_column_label(name_at(writer->names[ONLINE], online)) ||
        is_column_label(name_at(writer->names[OFFLINE], offline))) {
        bps_warn(writer->output->context,
                 "warning: the first edge looks like a header; read it back with --no-header");
    }
}

static bool write_edges(Writer *writer, const Block *block, uint32_t record) {
    if (!writer->has_edge && block->starts[record] < block->starts[record + 1]) {
        check_first_edge(writer, block->first + record, block->neighbours[block->starts[record]]);
    }
    writer->has_isolated |= block->starts[record] == block->starts[record + 1];
    for (uint32_t edge = block->starts[record]; edge < block->starts[record + 1]; edge++) {
        char *at = output_reserve(writer->output, 2 * (size_t)SPELLED_NAME_BYTES);
        if (!at) {
            return false;
        }
        at = put_vertex(writer, at, ONLINE, block->first + record);
        *at++ = writer->format == FORMAT_MTX ? ' ' : '\t';
        at = put_vertex(writer, at, OFFLINE, block->neighbours[edge]);
        *at++ = '\n';
        output_advance(writer->output, at);
    }
    return true;
}

static bool write_block(void *state, const Block *block) {
    Writer *writer = state;
    for (uint32_t record = 0; record < block->records; record++) {
        if (!(writer->format == FORMAT_ADJ ? write_adjacent(writer, block, record)
                                           : write_edges(writer, block, record))) {
            return false;
        }
    }
    return true;
}

static bool is_in_name_order(const NameList *names) {
    for (uint64_t number = 1; names->entries && number < names->count; number++) {
        if (bps_compare_names(name_at(names, number - 1), name_at(names, number)) > 0) {
            return false;
        }
    }
    return true;
}

/* Returns the largest name, or UINT64_MAX unless all can be indices. A first name of 0 is let pass
 * with `zero_unused`. */
static uint64_t largest_index(const NameList *names, bool zero_unused) {
    uint64_t largest = 0;
    for (uint64_t number = 0; number < names->count; number++) {
        Name name = name_at(names, number);
        if (name.text || name.value > MAX_VERTICES || (name.value == 0 && !zero_unused)) {
            return UINT64_MAX;
        }
        largest = max64(largest, name.value);
    }
    return largest;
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
        sizes[side] = largest_index(writer->names[side], side == OFFLINE && !zero_used);
        if (sizes[side] == UINT64_MAX) {
            sizes[side] = source->shape.numbers[side];
            writer->numbered[side] = (NameList){.first = 1, .count = sizes[side]};
            writer->names[side] = &writer->numbered[side];
            bps_warn(
                source->context,
                "warning: Matrix Market loses the %s names; they get numbers that rise in %s order",
                side == ONLINE ? "online" : "offline", side == ONLINE ? "arrival" : "name");
        }
        sizes[side] = max64(sizes[side], source->shape.vertices[side]);
    }
    char header[128];
    bps_format(header, sizeof header,
               "%%%%MatrixMarket matrix coordinate pattern general\n%" PRIu64 " %" PRIu64
               " %" PRIu64 "\n",
               sizes[ONLINE], sizes[OFFLINE], source->shape.edges);
    return bps_output_write(writer->output, header, strlen(header));
}

bool bps_write_text(Source *source, Format format, Output *output) {
    Writer writer = {
        .output = output, .format = format, .names = {bps_source_names(source, ONLINE)}};
    writer.names[OFFLINE] = writer.names[ONLINE] ? bps_source_names(source, OFFLINE) : NULL;
    if (!writer.names[OFFLINE] || (format == FORMAT_MTX && !write_mtx_header(&writer, source))) {
        return false;
    }
    if (format != FORMAT_ADJ && !is_in_name_order(writer.names[ONLINE])) {
        bps_warn(source->context, "warning: this format loses the arrival order, and reads back in "
                                  "name order; adj keeps it");
    }
    if (!bps_scan(source, &(Visitor){"writing", write_block, &writer, NULL})) {
        return false;
    }
    if (format == FORMAT_EDGES && writer.has_isolated) {
        bps_warn(source->context, "warning: an edge list loses the names of online vertices "
                                  "without an edge; adj keeps them");
    }
    return bps_output_flush(output);
}
