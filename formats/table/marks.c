#include "formats/table/marks.h"

bool bps_is_missing_mark(const char *text) {
    static const char *const MARKS[] = {"NaN",  "nan", "NA",   "N/A",  "n/a",     "NULL",  "null",
                                        "None", "\\N", "<NA>", "#N/A", "#VALUE!", "#REF!", "-"};
    if (*text != 'N' && *text != 'n' && *text != '\\' && *text != '<' && *text != '#' &&
        *text != '-') {
        return false;
    }
    for (size_t index = 0; index < COUNT_OF(MARKS); index++) {
        if (strcmp(text, MARKS[index]) == 0) {
            return true;
        }
    }
    return false;
}

/* Past all of `signs` that come next, and with `takes_digits` past digits too. */
static const char *skip_signs(const char *text, const char *const *signs, bool takes_digits) {
    for (const char *const *sign = signs; *sign;) {
        size_t length = takes_digits && is_digit(*text) ? 1
                        : after_word(text, *sign)       ? strlen(*sign)
                                                        : 0;
        text += length;
        sign = length ? signs : sign + 1;
    }
    return text;
}

bool bps_is_unit(const char *text) {
    static const char *const UNITS[] = {
        "%",    "$",   "\u20ac", "\u00a3",  "usd", "eur", "gbp",   "chf",  "k",     "ms", "s",
        "sec",  "min", "mins",   "minutes", "h",   "hr",  "hrs",   "hour", "hours", "d",  "day",
        "days", "mm",  "cm",     "m",       "km",  "mi",  "miles", "ft",   "g",     "kg", "lb"};
    for (size_t index = 0; index < COUNT_OF(UNITS); index++) {
        if (is_word(text, UNITS[index])) {
            return true;
        }
    }
    return false;
}

bool bps_is_quantity(const char *text) {
    static const char *const BEFORE[] = {"-", "+", "\u2212", "$", "\u20ac", "\u00a3", "\u00a5",
                                         "(", "<", ">",      "~", " ",      NULL};
    static const char *const INSIDE[] = {".",      ",",      ":",      "'",      " ", ")",
                                         "\u2019", "\u00a0", "\u202f", "\u2009", NULL};
    text = skip_signs(text, BEFORE, false);
    const char *unit = skip_signs(text, INSIDE, true);
    return is_digit(*text) && (!*unit || bps_is_unit(unit));
}

bool bps_forbids_missing(const Settings *settings) {
    char item[sizeof settings->forbidden.list];
    bool found = false;
    for (const char *rest = settings->forbidden.list; bps_next_item(&rest, item, sizeof item);) {
        found |= bps_is_missing_mark(item);
    }
    return found;
}

bool bps_forbids_words(const Settings *settings) {
    char item[sizeof settings->forbidden.list];
    bool found = false;
    for (const char *rest = settings->forbidden.list; bps_next_item(&rest, item, sizeof item);) {
        found |= !bps_is_missing_mark(item) && bps_classify_number(item) == NOT_A_NUMBER;
    }
    return found;
}

bool bps_forbids_values(const Settings *settings) {
    return settings->forbidden.count > 0 || bps_forbids_missing(settings);
}

void bps_advise_forbidding(const Settings *settings, const char *word, char *advice,
                           size_t capacity) {
    const char *given = settings->forbidden.list;
    char list[sizeof settings->forbidden.list + 64];
    bps_format(list, sizeof list, "%s%s%.60s", given, *given ? "," : "", word);
    const char *quote = strpbrk(list, " \"#$&()*;<>?[\\]`{|}~!") ? "'" : "";
    bps_format(advice, capacity, "--forbid%c%s%s%s", *list == '-' ? '=' : ' ', quote, list, quote);
}

bool bps_warn_of_conflict(const Text *text, uint64_t line, const char *word) {
    const Settings *settings = &text->context->settings;
    if (!tells_of_conflict(word) || bps_forbids_word(settings, word)) {
        return false;
    }
    char option[2 * sizeof settings->forbidden.list];
    bps_advise_forbidding(settings, word, option, sizeof option);
    bps_text_warn(text, line,
                  "a row that says '%s' was read as an edge; give %s to leave such rows out", word,
                  option);
    return true;
}

bool bps_warn_of_totals(const Text *text, uint64_t line, const char *name) {
    bool is_total = is_word(name, "total") || is_word(name, "grand total") ||
                    is_word(name, "sum") || strcmp(name, "All") == 0;
    if (is_total) {
        bps_text_warn(text, line, "'%s' was read as a vertex; remove it if it holds totals", name);
    }
    return is_total;
}
