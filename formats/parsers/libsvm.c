/* LIBSVM and SVMlight: "label qid:N feature:value ... # comment". Rows meet their features. */
#include "formats/parsers/parser.h"

#include <strings.h>

static bool is_label(const Token *token) {
    return strspn(token->text, "0123456789+-.,eE") == token->length;
}

static bool send_feature(Parser *parser, Token *token) {
    Text *text = &parser->text;
    size_t digits = strspn(token->text, "0123456789");
    Number value = digits > 0 && token->text[digits] == ':' && token->length < TOKEN_BYTES
                       ? bps_classify_number(token->text + digits + 1)
                       : NOT_A_NUMBER;
    if (value == NOT_A_NUMBER) {
        return strncasecmp(token->text, "qid:", 4) == 0 ||
               TEXT_FAIL(text, "'%.40s' is not a feature; write INDEX:VALUE", token->text);
    }
    if (value == ZERO && parser->settings->drop_zeros) {
        return true;
    }
    Name name;
    bps_token_slice(token, 0, digits);
    return bps_token_name(text, token, &name) && parser->sink->neighbour(parser->sink, name);
}

static bool read_row(Parser *parser) {
    Text *text = &parser->text;
    Token token;
    for (bool first = true;; first = false) {
        bps_read_word(text, &token);
        size_t length = strcspn(token.text, "#");
        bool last = length < token.length || length == 0;
        bps_token_slice(&token, 0, length);
        if (length > 0 && !(first && is_label(&token)) && !send_feature(parser, &token)) {
            return false;
        }
        if (last) {
            return bps_end_record(parser);
        }
    }
}

bool bps_parse_libsvm(Parser *parser) {
    bps_format(parser->description, DESCRIPTION_BYTES, "LIBSVM, rows against features");
    while (bps_text_begin_content(&parser->text, "#")) {
        if (!bps_begin_row(parser) || !read_row(parser)) {
            return false;
        }
    }
    return !parser->text.failed;
}
