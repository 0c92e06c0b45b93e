/* LIBSVM and SVMlight: "label qid:N feature:value ... # comment". Rows meet their features. */
#include "formats/parsers/parser.h"

#include <inttypes.h>

static bool is_label(const Token *token) {
    return strspn(token->text, "0123456789+-.,eE") == token->length;
}

static bool send_feature(Parser *parser, Token *token) {
    Text *text = &parser->text;
    size_t digits = strspn(token->text, "0123456789");
    bool is_edge;
    if (digits == 0 || token->text[digits] != ':' || token->length == TOKEN_BYTES ||
        digits + 1 == token->length) {
        return after_word(token->text, "qid:") ||
               TEXT_FAIL(text, "'%.40s' is not a feature; write INDEX:VALUE", token->text);
    }
    if (!bps_take_value(parser, token->text + digits + 1, token->length - digits - 1, &is_edge) ||
        !is_edge) {
        return !text->failed;
    }
    Name name;
    bps_token_slice(token, 0, digits);
    return bps_token_name(text, token, &name) && parser->sink->neighbour(parser->sink, name);
}

static bool read_row(Parser *parser) {
    Text *text = &parser->text;
    Token token;
    for (bool in_labels = true;;) {
        bps_read_word(text, &token);
        size_t length = strcspn(token.text, "#");
        bool last = length < token.length || length == 0;
        bps_token_slice(&token, 0, length);
        bool is_feature = length > 0 && !(in_labels && is_label(&token));
        in_labels = !is_feature && length > 0 && token.text[length - 1] == ',';
        if (is_feature && !send_feature(parser, &token)) {
            return false;
        }
        if (last) {
            return bps_end_record(parser);
        }
    }
}

/* The Extreme Classification Repository starts with the counts of rows, features and labels. */
static uint64_t skip_counts(Text *text) {
    uint64_t counts[3] = {0};
    Text line = bps_text_sample(text);
    for (size_t index = 0; index < COUNT_OF(counts); index++) {
        bps_read_unsigned(&line, "", 0, INT64_MAX, &counts[index]);
    }
    return !line.failed && text_line_done(&line) && bps_text_end_line(text) ? counts[0]
                                                                            : UINT64_MAX;
}

bool bps_parse_libsvm(Parser *parser) {
    parser->notation.habit = EITHER_MARK;
    Text *text = &parser->text;
    bps_format(parser->description, DESCRIPTION_BYTES, "LIBSVM, rows against features");
    uint64_t declared = bps_text_begin_content(text, "#") ? skip_counts(text) : UINT64_MAX;
    uint64_t before = parser->rows;
    while (bps_text_begin_content(text, "#")) {
        if (!bps_begin_row(parser) || !read_row(parser)) {
            return false;
        }
    }
    if (declared != UINT64_MAX && declared != parser->rows - before && !text->failed) {
        bps_text_warn(text, 1,
                      "%" PRIu64 " rows are declared, but %" PRIu64
                      " follow; check that the file is whole",
                      declared, parser->rows - before);
    }
    return !text->failed;
}
