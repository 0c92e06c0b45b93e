#include "formats/parsers/json_line.h"

#include "base/memory.h"
#include "base/utf8.h"

#define NUMBER_MARK "\x7f"
#define FAULT_MARK "\xef\xb7\x91"

enum { SAFE_DIGITS = 18, MOST_REPEATS = 100, ESCAPE_BYTES = sizeof "\\u0000" - 1 };

typedef struct {
    Context *context;
    LongText *respelled;
    const char *copied; /* up to here */
    bool ok;
} Respelling;

/* Copies up to `at`, and puts `mark` in the place of the next `skipped` bytes. */
static void splice(Respelling *line, const char *at, const char *mark, size_t skipped) {
    line->ok = line->ok &&
               bps_long_append(line->context, line->respelled, line->copied,
                               (size_t)(at - line->copied)) &&
               bps_long_append(line->context, line->respelled, mark, strlen(mark));
    line->copied = at + skipped;
}

/* 1 for the first half of a pair, 2 for the second, and else 0. */
static int surrogate_half(const char *at, const char *end) {
    if (end - at < ESCAPE_BYTES || strncmp(at, "\\u", 2) != 0 || to_lower(at[2]) != 'd') {
        return 0;
    }
    return strchr("89ab", to_lower(at[3])) ? 1 : strchr("cdef", to_lower(at[3])) ? 2 : 0;
}

/* Returns what follows the string. */
static const char *respell_string(Respelling *line, const char *at, const char *end) {
    for (size_t step = 1; (at += step) < end && *at != '"';) {
        uint32_t point;
        step = 1;
        if (*at != '\\' && !(*at & 0x80)) {
            continue;
        }
        step = *at == '\\' ? 2 : bps_decode_utf8(at, (size_t)(end - at), &point);
        int half = *at == '\\' ? surrogate_half(at, end) : 0;
        if (half == 1 && surrogate_half(at + ESCAPE_BYTES, end) == 2) {
            step = 2 * (size_t)ESCAPE_BYTES;
        } else if (step == 0 || half ||
                   (*at == '\\' && end - at >= ESCAPE_BYTES &&
                    strncmp(at, "\\u0000", ESCAPE_BYTES) == 0)) {
            step = step ? ESCAPE_BYTES : 1;
            splice(line, at, FAULT_MARK, step);
        }
        step = min64(step, (size_t)(end - at));
    }
    return at + (at < end);
}

static bool is_in_word(char byte) {
    return is_digit(byte) || is_lower(byte) || is_upper(byte) || byte == '.' || byte == '+' ||
           byte == '-';
}

/* Returns what follows the number or word. */
static const char *respell_word(Respelling *line, const char *first, const char *end) {
    const char *at = first + (*first == '-');
    while (at < end && is_digit(*at)) {
        at++;
    }
    bool is_short_integer = at - first <= SAFE_DIGITS;
    for (; at < end && is_in_word(*at); at++) {
        is_short_integer = false;
    }
    Decimal decimal;
    if (!is_short_integer && bps_parse_decimal(first, (size_t)(at - first), &decimal)) {
        splice(line, first, "\"" NUMBER_MARK, 0);
        splice(line, at, "\"", 0);
    } else if (!is_short_integer && (is_digit(*first) || *first == '-')) {
        /* Else Jansson would read a fraction before it came to the fault. */
        splice(line, first, "?", 0);
    }
    return at;
}

/* The error stands behind the key's closing quote. */
static bool rename_key(Context *context, JsonLine *line, unsigned repeat) {
    LongText *text = &line->respelled;
    char suffix[16];
    bps_format(suffix, sizeof suffix, FAULT_MARK "%u", repeat);
    size_t quote = (size_t)line->error.position - 1;
    size_t rest = text->length - quote;
    if (!bps_long_append(context, text, suffix, strlen(suffix))) {
        return false;
    }
    memmove(text->text + quote + strlen(suffix), text->text + quote, rest);
    memcpy(text->text + quote, suffix, text->length - quote - rest);
    return line->repeats_keys = true;
}

bool bps_parse_json(Context *context, const char *text, size_t length, JsonLine *line) {
    json_decref(line->root);
    line->root = NULL;
    line->repeats_keys = false;
    line->respelled.length = 0;
    Respelling respelling = {context, &line->respelled, text, true};
    const char *end = text + length;
    for (const char *at = text; at < end;) {
        at = *at == '"'        ? respell_string(&respelling, at, end)
             : is_in_word(*at) ? respell_word(&respelling, at, end)
                               : at + 1;
    }
    splice(&respelling, end, "", 0);
    for (unsigned repeat = 0; respelling.ok; respelling.ok = rename_key(context, line, repeat++)) {
        line->root = json_loadb(line->respelled.text, line->respelled.length,
                                JSON_REJECT_DUPLICATES, &line->error);
        enum json_error_code code = line->root ? json_error_unknown : json_error_code(&line->error);
        if (code != json_error_duplicate_key || repeat == MOST_REPEATS ||
            line->respelled.length > INT_MAX) {
            return code != json_error_out_of_memory || bps_out_of_memory(&context->error);
        }
    }
    return false;
}

void bps_json_free(JsonLine *line) {
    json_decref(line->root);
    bps_free(line->respelled.text);
    *line = (JsonLine){0};
}

JsonKind bps_spell_json(const json_t *value, Token *token) {
    token_clear(token);
    if (json_is_integer(value)) {
        json_int_t number = json_integer_value(value);
        char *end = put_integer(stpcpy(token->text, number < 0 ? "-" : ""),
                                (uint64_t)(number < 0 ? -number : number));
        *end = '\0';
        token->length = (size_t)(end - token->text);
        return JSON_IS_NUMBER;
    }
    if (!json_is_string(value)) {
        return !value || json_is_null(value) ? JSON_IS_ABSENT : JSON_IS_OTHER;
    }
    const char *text = json_string_value(value);
    size_t mark = *text == *NUMBER_MARK && text[1] && strchr("0123456789+-.NnIi", text[1]);
    bps_token_append(token, text + mark, json_string_length(value) - mark);
    token->quoted = !mark;
    return mark ? JSON_IS_NUMBER : strstr(text, FAULT_MARK) ? JSON_IS_SPOILED : JSON_IS_TEXT;
}

bool bps_json_is_renamed(const char *key) {
    return strstr(key, FAULT_MARK) != NULL;
}

bool bps_json_repeats(const JsonLine *line, json_t *object, const char *key, size_t length) {
    for (void *at = line->repeats_keys ? json_object_iter(object) : NULL; at;
         at = json_object_iter_next(object, at)) {
        const char *other = json_object_iter_key(at);
        if (strncmp(other, key, length) == 0 && after_word(other + length, FAULT_MARK)) {
            return true;
        }
    }
    return false;
}
