/* Letter case in ASCII alone. The C library's goes by the host's locale, where I may not be i. */
#ifndef BPS_BASE_ASCII_H
#define BPS_BASE_ASCII_H

#include <stdbool.h>
#include <stddef.h>

static inline bool is_upper(int byte) {
    return byte >= 'A' && byte <= 'Z';
}

static inline bool is_lower(int byte) {
    return byte >= 'a' && byte <= 'z';
}

static inline bool is_digit(int byte) {
    return byte >= '0' && byte <= '9';
}

static inline char to_lower(char byte) {
    return (char)(is_upper(byte) ? byte - 'A' + 'a' : byte);
}

/* These ignore the case. Returns what follows `start`, or NULL. */
static inline const char *after_word(const char *text, const char *start) {
    for (; *start; text++, start++) {
        if (to_lower(*text) != to_lower(*start)) {
            return NULL;
        }
    }
    return text;
}

static inline bool is_word(const char *text, const char *word) {
    const char *rest = after_word(text, word);
    return rest && !*rest;
}

static inline bool has_word(const char *text, const char *word) {
    while (*text && !after_word(text, word)) {
        text++;
    }
    return *text != '\0';
}

#endif
