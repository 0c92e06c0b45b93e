/* METIS graphs and hMETIS hypergraphs, with every weight code. A row is a vertex or a net. */
#include "formats/parsers/parser.h"

#include <inttypes.h>

typedef struct {
    uint64_t line;
    uint64_t rows;
    uint64_t columns;
    uint64_t leading; /* numbers before a row's neighbours */
    bool edge_weights;
    uint64_t entries; /* read so far */
    uint64_t loops;
} Layout;

/* The code's digits are switches. */
static bool read_code(Text *text, uint64_t most, uint64_t *code) {
    *code = 0;
    if (text_line_done(text)) {
        return true;
    }
    return bps_read_unsigned(text, "the weight code", 0, most, code) &&
           ((*code % 10 <= 1 && *code / 10 % 10 <= 1) ||
            TEXT_FAIL(text, "the weight code has a digit other than 0 or 1; correct it"));
}

static bool read_row(Parser *parser, Layout *layout, uint64_t row) {
    Text *text = &parser->text;
    Decimal value;
    for (uint64_t skipped = 0; skipped < layout->leading; skipped++) {
        if (!bps_read_value(text, &value)) {
            return false;
        }
    }
    if (!bps_begin_row(parser)) {
        return false;
    }
    while (!text_line_done(text)) {
        uint64_t neighbour;
        bool is_edge = true;
        if (!bps_read_unsigned(text, "a neighbour", 1, layout->columns, &neighbour) ||
            (layout->edge_weights && !bps_take_next_value(parser, &is_edge))) {
            return false;
        }
        layout->entries++;
        layout->loops += neighbour == row;
        if (is_edge && !parser->sink->neighbour(parser->sink, integer_name(neighbour))) {
            return false;
        }
    }
    return bps_end_record(parser);
}

static bool refuse_count(Text *text, const Layout *layout, const char *what, uint64_t declared,
                         uint64_t found) {
    text->line = layout->line;
    return TEXT_FAIL(text,
                     "%" PRIu64 " %s are declared, but %" PRIu64
                     " follow; restore the file if it is cut short, or correct the count",
                     declared, what, found);
}

static bool require_end(Text *text, const Layout *layout) {
    if (bps_text_begin_content(text, "%")) {
        return TEXT_FAIL(text,
                         "there are more lines than line %" PRIu64
                         " declares; correct the count, or remove stray lines",
                         layout->line);
    }
    return !text->failed;
}

static bool read_metis_header(Parser *parser, Layout *layout, uint64_t *edges) {
    Text *text = &parser->text;
    uint64_t code;
    uint64_t constraints = 1;
    bps_text_begin_content(text, "%");
    layout->line = text->line;
    if (!bps_read_unsigned(text, "the vertex count", 0, MAX_VERTICES, &layout->rows) ||
        !bps_read_unsigned(text, "the edge count", 0, INT64_MAX / 2, edges) ||
        !read_code(text, 111, &code) ||
        (!text_line_done(text) &&
         !bps_read_unsigned(text, "the count of vertex weights", 0, UINT32_MAX, &constraints))) {
        return false;
    }
    layout->columns = layout->rows;
    layout->leading = code / 100 + (code / 10 % 10 ? max64(constraints, 1) : 0);
    layout->edge_weights = code % 10;
    return (layout->edge_weights ||
            bps_refuse_weights(parser, "the header's code gives the edges no values")) &&
           bps_finish_line(text, "the METIS header");
}

bool bps_parse_metis(Parser *parser) {
    Text *text = &parser->text;
    Layout layout = {0};
    uint64_t edges;
    if (!read_metis_header(parser, &layout, &edges)) {
        return false;
    }
    bps_format(parser->description, DESCRIPTION_BYTES, "METIS graph");
    parser->notation.habit = EITHER_MARK;
    parser->sink->is_mirrored = true;
    uint64_t rows = 0;
    /* A blank line is a vertex without neighbours. */
    while (rows < layout.rows && bps_text_begin_line(text)) {
        if (!(text_skip_blanks(text) == '%' ? bps_text_end_line(text)
                                            : read_row(parser, &layout, ++rows))) {
            return false;
        }
    }
    /* Writers differ on whether a loop is listed once or twice. */
    bool all_edges = layout.entries == 2 * edges || layout.entries + layout.loops == 2 * edges;
    /* Editors drop a final line end, and with it a last blank line. */
    if (!text->failed && rows + 1 == layout.rows && all_edges && layout.leading == 0 &&
        !read_row(parser, &layout, ++rows)) {
        return false;
    }
    if (rows < layout.rows) {
        return refuse_count(text, &layout, "vertices", layout.rows, rows);
    }
    bps_declare(parser, parser->rows, layout.columns);
    return require_end(text, &layout) &&
           (all_edges || refuse_count(text, &layout, "neighbours, two for each edge,", 2 * edges,
                                      layout.entries));
}

static bool skip_vertex_weights(Text *text, const Layout *layout) {
    for (uint64_t vertex = 0; vertex < layout->columns; vertex++) {
        Decimal weight;
        if (!bps_text_begin_content(text, "%")) {
            return refuse_count(text, layout, "vertex weights", layout->columns, vertex);
        }
        if (!bps_read_value(text, &weight) || !bps_finish_line(text, "a vertex's weight")) {
            return false;
        }
    }
    return true;
}

bool bps_parse_hmetis(Parser *parser) {
    Text *text = &parser->text;
    bps_text_begin_content(text, "%");
    Layout layout = {.line = text->line};
    uint64_t code;
    if (!bps_refuse_weights(parser, "hMETIS has no values on its pins") ||
        !bps_read_unsigned(text, "the net count", 0, MAX_VERTICES, &layout.rows) ||
        !bps_read_unsigned(text, "the vertex count", 0, MAX_VERTICES, &layout.columns) ||
        !read_code(text, 11, &code) || !bps_finish_line(text, "the hMETIS header")) {
        return false;
    }
    layout.leading = code % 10;
    bps_format(parser->description, DESCRIPTION_BYTES, "hMETIS hypergraph, nets against vertices");
    for (uint64_t net = 0; net < layout.rows; net++) {
        if (!bps_text_begin_content(text, "%")) {
            return refuse_count(text, &layout, "nets", layout.rows, net);
        }
        if (!read_row(parser, &layout, net + 1)) {
            return false;
        }
    }
    bps_declare(parser, parser->rows, layout.columns);
    return (code < 10 || skip_vertex_weights(text, &layout)) && require_end(text, &layout);
}
