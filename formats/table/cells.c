#include "formats/table/cells.h"

enum { ASIDE_BYTES = 64 };

Dialect bps_dialect_of(const Settings *settings) {
    Dialect dialect = {.quoting = settings->quoting, .has_lists = settings->lists == LISTS_PRESENT};
    memcpy(dialect.delimiter, settings->delimiter, sizeof dialect.delimiter);
    bps_format(dialect.comments, sizeof dialect.comments, "%s",
               settings->comments.are_set ? settings->comments.marks : "#%");
    return dialect;
}

bool bps_names_a_dialect(const Settings *settings) {
    return settings->delimiter[0] || settings->header == HEADER_PRESENT ||
           settings->quoting != QUOTING_UNKNOWN || settings->comments.are_set;
}

static bool is_rule(Text *text) {
    while (!text->at[strcspn(text->at, "\r\n")] && bps_text_refill(text)) {
    }
    size_t length = min64(strspn(text->at, "-=+|:,; \t"), (size_t)(text->end - text->at));
    return (text->at + length == text->end || is_line_end((unsigned char)text->at[length])) &&
           (memmem(text->at, length, "--", 2) || memmem(text->at, length, "===", 3));
}

/* As psql, sqlcmd, mysql, SQL*Plus and Beeline end their output. */
static bool is_row_count(const char *at) {
    bool in_brackets = *at == '(';
    at += in_brackets;
    if (!is_digit(*at)) {
        return false;
    }
    while (is_digit(*at) || (*at == ',' && is_digit(at[1]))) {
        at++;
    }
    if (at[0] != ' ' || !after_word(at, " row")) {
        return false;
    }
    at += strlen(" row");
    at += after_word(at, "(s)") ? strlen("(s)") : *at == 's';
    return (in_brackets && *at == ')') || after_word(at, " affected") ||
           after_word(at, " selected") || after_word(at, " in set");
}

static bool find_aside(Text *text, const Dialect *dialect, Aside *aside) {
    while (text->end - text->at < ASIDE_BYTES && bps_text_refill(text)) {
    }
    char first = *text->at;
    bool may_be_rule = first == '-' || first == '=' || first == '+' || first == '|' || first == ':';
    if (!is_digit(first) && strchr(dialect->comments, first)) {
        *aside = ASIDE_COMMENT;
    } else if (may_be_rule && is_rule(text)) {
        *aside = ASIDE_RULE;
    } else if (first == 'o' && after_word(text->at, "only showing top ")) {
        *aside = ASIDE_CUT_NOTICE;
    } else {
        *aside = ASIDE_ROW_COUNT;
        return is_row_count(text->at);
    }
    return true;
}

bool bps_begin_table_row(Text *text, const Dialect *dialect, AsideFunction *on_aside, void *state) {
    while (bps_text_begin_line(text)) {
        int first;
        while (is_blank(first = text_peek(text)) &&
               !(first == '\t' && *dialect->delimiter == '\t')) {
            text->at++;
        }
        if (!is_line_end(first)) {
            Aside aside;
            if (!find_aside(text, dialect, &aside)) {
                return !text->failed;
            }
            if (on_aside) {
                on_aside(state, aside);
            }
        }
        bps_text_end_line(text);
    }
    return false;
}

bool bps_read_cell(Text *text, const Dialect *dialect, size_t column, bool endless, Token *token,
                   bool *more) {
    bool among_blanks = *dialect->delimiter == ' ';
    if (among_blanks && column >= 2 && text_peek(text) == '{') {
        bps_read_rest(text, token);
        *more = false;
        return !text->failed;
    }
    if (!bps_read_field(text, dialect, endless, token, more)) {
        return false;
    }
    *more = *more && !(among_blanks && column >= 1 && text_peek(text) == '#' &&
                       strchr(dialect->comments, '#'));
    return true;
}

bool bps_skip_row(Text *text, const Dialect *dialect) {
    Token token;
    bool more = true;
    for (size_t column = 0; more && bps_read_cell(text, dialect, column, true, &token, &more);) {
        column++;
    }
    return !text->failed;
}

bool bps_has_one_leading_tab(Text line) {
    const char *after_name = line.at + strcspn(line.at, " \t\r\n");
    return after_name < line.end && *after_name == '\t' &&
           after_name[1 + strcspn(after_name + 1, "\t\r\n")] != '\t';
}
