/* Words that stand where a number or a name might. */
#ifndef BPS_FORMATS_TABLE_MARKS_H
#define BPS_FORMATS_TABLE_MARKS_H

#include "formats/text/token.h"

/* NULL, NA, \N and the like. */
bool bps_is_missing_mark(const char *text);

static inline bool marks_missing_value(const Token *token) {
    return token->length <= strlen("#VALUE!") && !token->quoted && bps_is_missing_mark(token->text);
}

/* Meant as a number, though it may be none: 90%, 1:15, $5, 12 km or 1.200,00. */
bool bps_is_quantity(const char *text);
/* km, min and the like. */
bool bps_is_unit(const char *text);

bool bps_forbids_missing(const Settings *settings);
/* Such as may rule out a row from any of its cells. */
bool bps_forbids_words(const Settings *settings);
/* Whether --forbid has a number or a mark for a missing one, which count only among the values. */
bool bps_forbids_values(const Settings *settings);
/* --forbid with the values given so far and one more, as a shell needs it. */
void bps_advise_forbidding(const Settings *settings, const char *word, char *advice,
                           size_t capacity);

static inline bool tells_of_conflict(const char *word) {
    return after_word(word, "conflict") && strlen(word) <= strlen("conflict of interest");
}

/* For a cell beside the sides. Returns whether it warned. */
bool bps_warn_of_conflict(const Text *text, uint64_t line, const char *word);

/* The same for the name of a row or a column of a matrix. */
bool bps_warn_of_totals(const Text *text, uint64_t line, const char *name);

#endif
