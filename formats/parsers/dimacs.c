/* DIMACS assignment problems: "p asn NODES ARCS", "n SOURCE" lines, then "a SOURCE TARGET COST". */
#include "formats/parsers/parser.h"
#include "stream/names/set.h"

#include <inttypes.h>

typedef struct {
    uint64_t line; /* of the problem */
    uint64_t nodes;
    uint64_t declared_arcs;
    uint64_t arcs;
    NameSet sources;
} Problem;

bool bps_is_dimacs(Text sample) {
    Token token;
    uint64_t count;
    bps_text_begin_content(&sample, "cC");
    bps_read_word(&sample, &token);
    if (!bps_token_is(&token, "p")) {
        return false;
    }
    bps_read_word(&sample, &token);
    return bps_token_is(&token, "asn") || (bps_classify_number(token.text) == NOT_A_NUMBER &&
                                           bps_read_unsigned(&sample, "", 0, UINT64_MAX, &count) &&
                                           bps_read_unsigned(&sample, "", 0, UINT64_MAX, &count));
}

static bool read_problem(Text *text, Problem *problem) {
    Token token;
    bps_text_begin_content(text, "cC");
    problem->line = text->line;
    bps_read_word(text, &token);
    if (!bps_token_is(&token, "p")) {
        return TEXT_FAIL(text, "the line 'p asn NODES ARCS' must come first; add it");
    }
    bps_read_word(text, &token);
    if (!bps_token_is(&token, "asn")) {
        return TEXT_FAIL(text,
                         "this DIMACS problem is '%.40s', and only 'asn' has two sides; give its "
                         "arcs as an edge list",
                         token.text);
    }
    return bps_read_unsigned(text, "the node count", 0, 2 * (uint64_t)MAX_VERTICES,
                             &problem->nodes) &&
           bps_read_unsigned(text, "the arc count", 0, INT64_MAX, &problem->declared_arcs) &&
           bps_finish_line(text, "the arc count");
}

static bool read_source(Text *text, Problem *problem) {
    uint64_t node;
    if (problem->arcs > 0) {
        return TEXT_FAIL(text, "a node line follows an arc; put all node lines first");
    }
    return bps_read_unsigned(text, "the node", 1, problem->nodes, &node) &&
           bps_finish_line(text, "the node") &&
           names_add(text->context, &problem->sources, integer_name(node));
}

static bool read_arc(Parser *parser, Problem *problem) {
    Text *text = &parser->text;
    uint64_t source;
    uint64_t target;
    bool is_edge = true;
    if (!bps_read_unsigned(text, "the arc's source", 1, problem->nodes, &source) ||
        !bps_read_unsigned(text, "the arc's target", 1, problem->nodes, &target) ||
        ((!text_line_done(text) || reads_values(parser->settings)) &&
         !bps_take_next_value(parser, &is_edge))) {
        return false;
    }
    if (!names_have(&problem->sources, integer_name(source)) ||
        names_have(&problem->sources, integer_name(target))) {
        return TEXT_FAIL(text, "an arc must lead from a node that has an 'n' line to one that has "
                               "none; correct the arc or the node lines");
    }
    problem->arcs++;
    return bps_finish_line(text, "the arc's cost") &&
           (!is_edge || send_edge(parser, integer_name(source), integer_name(target)));
}

static bool read_lines(Parser *parser, Problem *problem) {
    Text *text = &parser->text;
    while (bps_text_begin_content(text, "cC")) {
        Token token;
        bps_read_word(text, &token);
        bool is_arc = bps_token_is(&token, "a");
        if (!is_arc && !bps_token_is(&token, "n")) {
            return TEXT_FAIL(text, "a line starts with '%.40s'; start it with a, n or c",
                             token.text);
        }
        if (!(is_arc ? read_arc(parser, problem) : read_source(text, problem))) {
            return false;
        }
    }
    text->line = problem->line;
    if (problem->arcs != problem->declared_arcs) {
        return TEXT_FAIL(text,
                         "%" PRIu64 " arcs are declared, but %" PRIu64
                         " follow; restore the file if it is cut short, or correct the count",
                         problem->declared_arcs, problem->arcs);
    }
    if (problem->nodes - problem->sources.count > MAX_VERTICES) {
        return TEXT_FAIL(text, "a side has at most 2^32 - 2 vertices; correct the node count");
    }
    parser->numbers_on = true;
    bps_declare(parser, problem->sources.count, problem->nodes - problem->sources.count);
    return !text->failed;
}

bool bps_parse_dimacs(Parser *parser) {
    parser->notation.habit = EITHER_MARK;
    Problem problem = {0};
    bps_format(parser->description, DESCRIPTION_BYTES, "DIMACS assignment problem");
    bool ok = read_problem(&parser->text, &problem) && read_lines(parser, &problem);
    bps_names_free(&problem.sources);
    return ok;
}
