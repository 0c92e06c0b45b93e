#include "formats/text/notation.h"

#include <inttypes.h>

enum { POINT, COMMA, PATIENCE = 4096, LONGEST_GROUPED = 128 };

static const char MARKS[] = ".,";
static const char MINUS_SIGN[] = "\u2212"; /* as spreadsheets write it in some languages */

Notation bps_notation_of_table(const char *delimiter) {
    return (Notation){.habit = *delimiter == ';' ? USUALLY_COMMAS : USUALLY_POINTS,
                      .patience = PATIENCE};
}

/* The other mark, an apostrophe or a blank, of any of their kinds. */
static size_t grouping_bytes(const char *at, const char *end, int mark) {
    const char *const signs[] = {
        mark == POINT ? "," : ".", "'", "\u2019", " ", "\u00a0", "\u202f", "\u2009"};
    for (size_t index = 0; index < COUNT_OF(signs); index++) {
        size_t length = strlen(signs[index]);
        if ((size_t)(end - at) > length && memcmp(at, signs[index], length) == 0) {
            return length;
        }
    }
    return 0;
}

static size_t count_digits(const char *at, const char *end) {
    const char *first = at;
    while (at < end && is_digit(*at)) {
        at++;
    }
    return (size_t)(at - first);
}

/* Groups have three digits, but for the first, and those of two that India puts before the last. */
static bool parse_with_mark(const char *spelled, size_t length, int mark, Value *value) {
    const char *end = spelled + length;
    const char *first = spelled + (*spelled == '-' || *spelled == '+');
    size_t digits = count_digits(first, end);
    const char *at = first + digits;
    if (!grouping_bytes(at, end, mark)) {
        return !memchr(spelled, MARKS[!mark], length) && bps_parse_value(spelled, length, value);
    }
    char plain[LONGEST_GROUPED];
    if (length >= sizeof plain || digits == 0 || digits > 3 || *first == '0') {
        return false;
    }
    char *put = mempcpy(plain, spelled, (size_t)(at - spelled));
    const char first_sign = *at;
    for (size_t sign; at < end && *at == first_sign && (sign = grouping_bytes(at, end, mark)) > 0;
         at += sign + digits) {
        digits = count_digits(at + sign, end);
        if (digits != 2 && digits != 3) {
            return false;
        }
        put = mempcpy(put, at + sign, digits);
    }
    put = mempcpy(put, at, (size_t)(end - at));
    *put = '\0';
    return digits == 3 && (at == end || *at == MARKS[mark]) &&
           bps_parse_value(plain, (size_t)(put - plain), value);
}

bool bps_parse_grouped(const char *spelled, size_t length, Value *value) {
    return parse_with_mark(spelled, length, POINT, value) ||
           parse_with_mark(spelled, length, COMMA, value);
}

static void keep(Example *example, const Text *text, const char *spelled, size_t length) {
    if (!example->line) {
        example->line = text->line;
        memcpy(example->text, spelled, min64(length, sizeof example->text - 1));
    }
}

static void note_plain(Notation *notation, const Text *text, const char *spelled, size_t length) {
    const char *end = spelled + length;
    const char *first = spelled + (*spelled == '-' || *spelled == '+');
    size_t digits = count_digits(first, end);
    const char *at = first + digits;
    if (at == end) {
        *(digits > 3 ? &notation->has_large_whole : &notation->has_small_whole) = true;
    } else if (*at == '.' || *at == ',') {
        bool is_unclear =
            end - at == 4 && digits - 1 < 3 && *first != '0' && count_digits(at + 1, end) == 3;
        keep(&(is_unclear ? notation->unclear : notation->sure)[*at == ','], text, spelled, length);
        if (is_unclear) {
            notation->has_units |= at[2] != '0' || at[3] != '0';
            notation->has_hundreds |= at[1] != '0';
        }
    }
}

static bool note_grouped(Notation *notation, const Text *text, const char *spelled, size_t length,
                         Value *value) {
    bool fits[2] = {parse_with_mark(spelled, length, POINT, value),
                    parse_with_mark(spelled, length, COMMA, value)};
    if (fits[POINT] || fits[COMMA]) {
        keep(&notation->grouped, text, spelled, length);
    }
    if (fits[POINT] != fits[COMMA]) {
        keep(&notation->sure[fits[COMMA]], text, spelled, length);
    }
    return parse_with_mark(spelled, length, fits[COMMA], value);
}

static bool has_unlikely_comma(const Notation *notation) {
    return notation->unclear[COMMA].line &&
           (notation->habit == ONLY_WHOLES || notation->counts ||
            (notation->habit == USUALLY_POINTS && !notation->sure[COMMA].line));
}

bool bps_read_number(Notation *notation, Text *text, const char *spelled, size_t length,
                     Value *value) {
    char plain[LONGEST_GROUPED];
    if (*spelled == *MINUS_SIGN && length < sizeof plain && after_word(spelled, MINUS_SIGN)) {
        bps_format(plain, sizeof plain, "-%s", spelled + strlen(MINUS_SIGN));
        spelled = plain;
        length = strlen(plain);
    }
    if (text->frame) {
        return !memchr(spelled, ',', length) && bps_parse_value(spelled, length, value);
    }
    char given = *text->context->settings.decimal_mark;
    if (given) {
        return parse_with_mark(spelled, length, given == ',', value) ||
               (parse_with_mark(spelled, length, given != ',', value) &&
                TEXT_FAIL(text,
                          "the value '%.40s' does not have '%c' as its decimal mark; correct it, "
                          "or give --decimal %c in place of that",
                          spelled, given, MARKS[given != ',']));
    }
    if (bps_parse_value(spelled, length, value)) {
        note_plain(notation, text, spelled, length);
    } else if (!note_grouped(notation, text, spelled, length, value)) {
        return false;
    }
    return !(notation->grouped.line || has_unlikely_comma(notation)) || notation->patience-- > 0 ||
           bps_judge_notation(notation, text);
}

static bool refuse_groups(const Notation *notation, Text *text) {
    const Example *sure = notation->sure;
    bool has_commas = sure[POINT].line || sure[COMMA].line ? !sure[POINT].line
                                                           : notation->habit == USUALLY_COMMAS;
    text->line = notation->grouped.line;
    return TEXT_FAIL(text, "the value '%s' seems to group thousands; give --decimal %c if it does",
                     notation->grouped.text, MARKS[has_commas]);
}

static bool may_group(const Notation *notation, int mark) {
    Habit habit = notation->habit;
    bool is_unusual =
        habit == ONLY_WHOLES || habit == (mark == POINT ? USUALLY_COMMAS : EITHER_MARK);
    bool is_round = notation->has_hundreds && !notation->has_units && habit != EITHER_MARK;
    return !notation->has_large_whole && (notation->has_small_whole || is_unusual || is_round);
}

static bool judge_mark(const Notation *notation, Text *text, int mark) {
    const Example *unclear = &notation->unclear[mark];
    const Example *rival = &notation->sure[!mark];
    bool is_unlikely = mark == COMMA
                           ? has_unlikely_comma(notation)
                           : notation->counts && (notation->habit == USUALLY_COMMAS ||
                                                  notation->has_hundreds || notation->has_units);
    if (!unclear->line || (notation->sure[mark].line && !is_unlikely)) {
        return true;
    }
    char beside[96] = "";
    if (rival->line) {
        bps_format(beside, sizeof beside, ", beside '%s' on line %" PRIu64 ",", rival->text,
                   rival->line);
    }
    char otherwise[48] = "";
    if (!rival->line && !notation->has_small_whole && notation->habit != ONLY_WHOLES &&
        !notation->counts) {
        bps_format(otherwise, sizeof otherwise, ", or --decimal %c if not", MARKS[mark]);
    }
    char message[256];
    bps_format(message, sizeof message,
               "the %s in '%s'%s may mark thousands or decimals; give --decimal %c if it marks "
               "thousands%s",
               mark == POINT ? "point" : "comma", unclear->text, beside, MARKS[!mark], otherwise);
    if (is_unlikely || (rival->line && !notation->has_large_whole)) {
        text->line = unclear->line;
        return TEXT_FAIL(text, "%s", message);
    }
    if (rival->line || may_group(notation, mark)) {
        bps_text_warn(text, unclear->line, "%s; it was read as a decimal mark", message);
    }
    return true;
}

bool bps_judge_notation(const Notation *notation, Text *text) {
    return notation->grouped.line
               ? refuse_groups(notation, text)
               : judge_mark(notation, text, COMMA) && judge_mark(notation, text, POINT);
}
