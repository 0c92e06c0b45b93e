/* Which members of JSON Lines are read: the first lines are described as a table. */
#ifndef BPS_FORMATS_PARSERS_JSON_KEYS_H
#define BPS_FORMATS_PARSERS_JSON_KEYS_H

#include "formats/parsers/json_line.h"
#include "formats/table/table.h"

typedef struct {
    Table table;
    bool are_arrays;
    json_t *keys;        /* of objects: an array of them, by the table's columns */
    uint64_t first_line; /* the lines above it are a header */
} JsonKeys;

/* The text stands at the end of the first line, which may have been longer than its window. */
bool bps_find_json_keys(Text *text, const JsonLine *first, JsonKeys *keys);
/* By key, by a path such as actor.login, or by place from 1. `repeats` may become true. */
json_t *bps_json_member(const JsonLine *line, const char *key, bool *repeats);

#endif
