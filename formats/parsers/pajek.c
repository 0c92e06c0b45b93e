/* Pajek networks (Batagelj and Mrvar). In a two-mode one the first mode is online. In any other
 * each vertex is on both sides: an arc leads from online to offline, and an edge both ways. */
#include "formats/parsers/parser.h"
#include "stream/names/list.h"

typedef enum { VERTICES, ARCS, EDGES, ARC_LISTS, EDGE_LISTS, MATRIX, NETWORK, OTHER } Section;

typedef struct {
    Parser *parser;
    Section section;
    uint64_t vertices;
    uint64_t first_mode; /* 0 in a one-mode network */
    uint64_t matrix_row;
    bool has_begun;
    bool uses_labels;
    /* By mode, the vertices that have a label, and those labels. */
    NameList numbers[2];
    NameList labels[2];
    NameIndex by_number[2];
} Pajek;

static Section read_section(Text *text) {
    static const char *const NAMES[] = {"*vertices",  "*arcs",   "*edges",  "*arcslist",
                                        "*edgeslist", "*matrix", "*network"};
    Token token;
    bps_read_word(text, &token);
    Section section = VERTICES;
    while (section < OTHER && !bps_token_is(&token, NAMES[section])) {
        section++;
    }
    return section;
}

bool bps_is_pajek(Text sample) {
    Section section = bps_text_begin_content(&sample, "%") ? read_section(&sample) : OTHER;
    return section == VERTICES || section == NETWORK;
}

static int mode_of(const Pajek *pajek, uint64_t vertex) {
    return pajek->first_mode && vertex > pajek->first_mode;
}

static bool read_label(Pajek *pajek) {
    Text *text = &pajek->parser->text;
    uint64_t vertex;
    Token token;
    Name label;
    if (!bps_read_unsigned(text, "the vertex", 1, pajek->vertices, &vertex)) {
        return false;
    }
    if (text_skip_blanks(text) == '"') {
        bps_read_quoted(text, 0, &token);
    } else {
        bps_read_word(text, &token);
    }
    int mode = mode_of(pajek, vertex);
    return !text->failed &&
           (token.length == 0 ||
            (bps_token_name(text, &token, &label) &&
             bps_list_append(text->context, &pajek->numbers[mode], integer_name(vertex)) &&
             bps_list_append(text->context, &pajek->labels[mode], label)));
}

/* Labels are names only if that merges no two vertices. */
static bool settle_labels(Pajek *pajek) {
    Text *text = &pajek->parser->text;
    bool is_partial = pajek->labels[0].count + pajek->labels[1].count < pajek->vertices;
    bool ok = true;
    pajek->uses_labels = true;
    for (int mode = 0; ok && mode < 2; mode++) {
        const NameList *labels = &pajek->labels[mode];
        NameIndex index = {0};
        ok = bps_index_update(text->context, &pajek->by_number[mode], &pajek->numbers[mode]) &&
             bps_index_update(text->context, &index, labels);
        for (uint32_t at = 0; ok && pajek->uses_labels && at < labels->count; at++) {
            Name label = name_at(labels, at);
            pajek->uses_labels = bps_index_find(&index, labels, label) == at &&
                                 !(is_partial && !label.text &&
                                   label.value != name_at(&pajek->numbers[mode], at).value);
        }
        bps_index_free(&index);
    }
    if (ok && !pajek->uses_labels) {
        bps_text_warn(
            text, text->line,
            "the labels above do not tell all vertices apart, so their numbers are the names");
    }
    return ok;
}

static Name name_of(const Pajek *pajek, uint64_t vertex) {
    int mode = mode_of(pajek, vertex);
    uint32_t at = pajek->uses_labels ? bps_index_find(&pajek->by_number[mode],
                                                      &pajek->numbers[mode], integer_name(vertex))
                                     : NO_VERTEX;
    return at == NO_VERTEX ? integer_name(vertex) : name_at(&pajek->labels[mode], at);
}

static bool send_link(Pajek *pajek, uint64_t from, uint64_t to) {
    Parser *parser = pajek->parser;
    if (pajek->first_mode) {
        return mode_of(pajek, from) != mode_of(pajek, to)
                   ? send_edge(parser, name_of(pajek, min64(from, to)),
                               name_of(pajek, max64(from, to)))
                   : TEXT_FAIL(&parser->text,
                               "the line joins two vertices of one mode; correct it, or "
                               "remove the second number after *Vertices");
    }
    return pajek->section == EDGES || pajek->section == EDGE_LISTS
               ? bps_send_both_ways(parser, name_of(pajek, from), name_of(pajek, to), false)
               : send_edge(parser, name_of(pajek, from), name_of(pajek, to));
}

static bool read_links(Pajek *pajek) {
    Text *text = &pajek->parser->text;
    bool is_list = pajek->section == ARC_LISTS || pajek->section == EDGE_LISTS;
    uint64_t from;
    uint64_t to;
    bool ok =
        (!is_list || bps_refuse_weights(pajek->parser, "this section only lists neighbours")) &&
        bps_read_unsigned(text, "the vertex", 1, pajek->vertices, &from);
    while (ok && is_list && !text_line_done(text)) {
        ok = bps_read_unsigned(text, "a neighbour", 1, pajek->vertices, &to) &&
             send_link(pajek, from, to);
    }
    if (!ok || is_list || !bps_read_unsigned(text, "the neighbour", 1, pajek->vertices, &to)) {
        return ok && is_list;
    }
    Token word;
    bool is_edge = true;
    bps_read_word(text, &word);
    pajek->parser->is_dense = false;
    bool has_value =
        reads_values(pajek->parser->settings) || bps_classify_number(word.text) != NOT_A_NUMBER;
    return (has_value ? bps_take_value(pajek->parser, word.text, word.length, &is_edge)
                      : !text->failed) &&
           (!is_edge || send_link(pajek, from, to));
}

static bool read_matrix_row(Pajek *pajek) {
    Text *text = &pajek->parser->text;
    if (++pajek->matrix_row > (pajek->first_mode ? pajek->first_mode : pajek->vertices)) {
        return TEXT_FAIL(text, "the matrix has more rows than there are vertices; correct it");
    }
    pajek->parser->is_dense = true;
    pajek->parser->notation.habit = EITHER_MARK;
    for (uint64_t column = pajek->first_mode + 1; column <= pajek->vertices; column++) {
        bool is_edge;
        if (!bps_take_next_value(pajek->parser, &is_edge) ||
            !(!is_edge || send_link(pajek, pajek->matrix_row, column))) {
            return false;
        }
    }
    return text_line_done(text) || bps_finish_line(text, "the row");
}

static bool begin_section(Pajek *pajek) {
    Text *text = &pajek->parser->text;
    Section section = read_section(text);
    bool ends_labels = pajek->section == VERTICES;
    pajek->section = section;
    pajek->matrix_row = 0;
    if (section == OTHER || ((section == VERTICES || section == NETWORK) == pajek->has_begun)) {
        return TEXT_FAIL(text, "this section is out of place; give one network: *Vertices, then "
                               "*Edges, *Arcs, their lists or *Matrix");
    }
    if (section != VERTICES) {
        return !ends_labels || settle_labels(pajek);
    }
    pajek->has_begun = true;
    if (!bps_read_unsigned(text, "the vertex count", 0, MAX_VERTICES, &pajek->vertices) ||
        (!text_line_done(text) && !bps_read_unsigned(text, "the first mode's count", 0,
                                                     pajek->vertices, &pajek->first_mode))) {
        return false;
    }
    bps_format(pajek->parser->description, DESCRIPTION_BYTES, "Pajek %s-mode network",
               pajek->first_mode ? "two" : "one");
    pajek->parser->numbers_on = true;
    bps_declare(pajek->parser, pajek->first_mode ? pajek->first_mode : pajek->vertices,
                pajek->vertices - pajek->first_mode);
    return true;
}

static bool read_line(Pajek *pajek) {
    Text *text = &pajek->parser->text;
    if (text_peek(text) == '*') {
        return begin_section(pajek);
    }
    switch (pajek->section) {
    case NETWORK:
        return TEXT_FAIL(text, "the line '*Vertices N' must come first; add it");
    case VERTICES:
        return read_label(pajek);
    case MATRIX:
        return read_matrix_row(pajek);
    default:
        return read_links(pajek);
    }
}

bool bps_parse_pajek(Parser *parser) {
    Pajek pajek = {.parser = parser, .section = NETWORK};
    bool ok = true;
    while (ok && bps_text_begin_content(&parser->text, "%")) {
        ok = read_line(&pajek) && bps_text_end_line(&parser->text);
    }
    for (int mode = 0; mode < 2; mode++) {
        bps_list_free(&pajek.numbers[mode]);
        bps_list_free(&pajek.labels[mode]);
        bps_index_free(&pajek.by_number[mode]);
    }
    return ok && !parser->text.failed;
}
