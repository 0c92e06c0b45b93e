#include "formats/text/list.h"

bool bps_is_bracketed(const char *text, size_t length) {
    return length >= 2 && ((text[0] == '[' && text[length - 1] == ']') ||
                           (text[0] == '{' && text[length - 1] == '}'));
}

/* Hive's Ctrl-B, else commas, else what is left to a list inside a CSV; NumPy uses blanks. */
static char separator_of(const char *text, size_t length, bool is_bracketed) {
    for (const char *separator = is_bracketed ? "," : "\002,|;"; *separator; separator++) {
        if (memchr(text, *separator, length)) {
            return *separator;
        }
    }
    bool is_array = length > 0 && (*text == '\'' || strspn(text, " 0123456789") >= length);
    return is_array && (is_bracketed || *text != '\'') ? ' ' : ',';
}

ListCursor bps_list_cursor(const char *text, size_t length) {
    while (length > 0 && is_blank(text[length - 1])) {
        length--;
    }
    /* Python's tuples and R's vectors. */
    size_t prefix = length > 2 && text[0] == 'c' && text[1] == '(';
    bool is_tuple = length > 1 && text[prefix] == '(' && text[length - 1] == ')';
    bool is_bracketed = is_tuple || bps_is_bracketed(text, length);
    text += is_tuple ? prefix : 0;
    length -= is_tuple ? prefix : 0;
    text += is_bracketed;
    length -= is_bracketed ? 2 : 0;
    return (ListCursor){text, text + length, separator_of(text, length, is_bracketed)};
}

/* False, with the cursor where it was, unless a whole quoted name comes next. */
static bool take_quoted(ListCursor *cursor, Token *token) {
    char quote = *cursor->at;
    const char *at = cursor->at + 1;
    for (; at < cursor->end && *at != quote; at++) {
        at += *at == '\\' && at + 1 < cursor->end && (at[1] == quote || at[1] == '\\');
        bps_token_append(token, at, 1);
    }
    token->quoted = at < cursor->end &&
                    (at + 1 == cursor->end || at[1] == cursor->separator || is_blank(at[1]));
    cursor->at = token->quoted ? at + 1 : cursor->at;
    return token->quoted;
}

bool bps_next_in_list(ListCursor *cursor, Token *token) {
    do {
        while (cursor->at < cursor->end &&
               (is_blank(*cursor->at) || *cursor->at == cursor->separator)) {
            cursor->at++;
        }
        if (cursor->at == cursor->end) {
            return false;
        }
        token_clear(token);
        if ((*cursor->at != '"' && *cursor->at != '\'') || !take_quoted(cursor, token)) {
            const char *end =
                memchr(cursor->at, cursor->separator, (size_t)(cursor->end - cursor->at));
            end = end ? end : cursor->end;
            token_clear(token);
            bps_token_append(token, cursor->at, (size_t)(end - cursor->at));
            bps_token_trim(token);
            cursor->at = end;
        }
    } while (token->length == 0);
    return true;
}
