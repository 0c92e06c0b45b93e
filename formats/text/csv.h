/* Names as a spreadsheet needs them. One that it would run as a formula gets an apostrophe before
 * it, and so does one that would be taken for such a guarded name. */
#ifndef BPS_FORMATS_TEXT_CSV_H
#define BPS_FORMATS_TEXT_CSV_H

#include "stream/names/name.h"

#define CSV_PAIRS_HEADER "online,offline"
#define CSV_WEIGHTED_HEADER CSV_PAIRS_HEADER ",weight"

static inline bool csv_needs_guard(const char *text, size_t length) {
    size_t at = 0;
    while (at < length && (text[at] == '\'' || text[at] == ' ')) {
        at++;
    }
    return at < length && strchr("=+-@\t\r", text[at]);
}

/* Returns the end. */
static inline char *put_csv_name(char *at, Name name) {
    if (!name.text) {
        return put_integer(at, name.value);
    }
    bool is_quoted = name.text[0] == ' ' || name.text[name.value - 1] == ' ' ||
                     name.text[0] == '\xc2' || name.text[name.value - 1] == '\xa0' ||
                     name.text[0] == '\xef';
    for (size_t index = 0; index < name.value; index++) {
        is_quoted |= strchr("\",;\t\r\n", name.text[index]) != NULL;
    }
    at = stpcpy(at, is_quoted ? "\"" : "");
    at = stpcpy(at, csv_needs_guard(name.text, name.value) ? "'" : "");
    for (size_t index = 0; index < name.value; index++) {
        at = stpcpy(at, name.text[index] == '"' ? "\"" : "");
        *at++ = name.text[index];
    }
    return stpcpy(at, is_quoted ? "\"" : "");
}

#endif
