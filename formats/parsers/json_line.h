/* A line of JSON as programs really write it, parsed by Jansson.
 *
 * Jansson refuses a whole line for one value that it cannot hold, and reads fractions by the host's
 * locale. So such values are first respelled as strings with a mark that no name has: DEL before a
 * number, and a Unicode noncharacter for a fault. Only a field that is used then has to be sound.
 */
#ifndef BPS_FORMATS_PARSERS_JSON_LINE_H
#define BPS_FORMATS_PARSERS_JSON_LINE_H

#include "formats/text/field.h"

#include <jansson.h>

/* Zeros are ready for use. */
typedef struct {
    json_t *root; /* NULL if the line is no JSON, and then `error` says why */
    json_error_t error;
    bool repeats_keys;
    LongText respelled;
} JsonLine;

/* False if memory ran out. */
bool bps_parse_json(Context *context, const char *text, size_t length, JsonLine *line);
void bps_json_free(JsonLine *line);

typedef enum {
    JSON_IS_ABSENT, /* or null */
    JSON_IS_TEXT,
    JSON_IS_NUMBER,  /* also NaN and Infinity */
    JSON_IS_SPOILED, /* a text with \u0000, half a surrogate pair, or bytes that are no UTF-8 */
    JSON_IS_OTHER
} JsonKind;

/* Spells a text or a number into the token, which is empty for anything else. */
JsonKind bps_spell_json(const json_t *value, Token *token);
/* Whether this is the second or a later occurrence of a key. */
bool bps_json_is_renamed(const char *key);
/* Whether the line gave this key of one of its objects twice. */
bool bps_json_repeats(const JsonLine *line, json_t *object, const char *key, size_t length);

#endif
