#include "formats/parquet/partitions.h"

#include "base/error.h"

#include <stdlib.h>

static const char *without_escapes(char *text) {
    char *to = text;
    for (const char *from = text; *from; from++) {
        bool is_escape = *from == '%' && strspn(from + 1, "0123456789abcdefABCDEF") >= 2 &&
                         !after_word(from, "%00");
        *to++ = (char)(is_escape ? strtol((char[]){from[1], from[2], '\0'}, NULL, 16) : *from);
        from += is_escape ? 2 : 0;
    }
    *to = '\0';
    return text;
}

void bps_find_partitions(const char *path, Partitions *partitions) {
    bps_format(partitions->text, sizeof partitions->text, "%s", path);
    partitions->count = 0;
    for (char *rest = partitions->text; strchr(rest, '/') && partitions->count < MAX_PARTITIONS;) {
        char *value = strsep(&rest, "/");
        char *key = strsep(&value, "=");
        if (value && *key) {
            /* DuckDB has the second for a null. */
            bool is_null =
                strcmp(value, "__HIVE_DEFAULT_PARTITION__") == 0 || strcmp(value, "NULL") == 0;
            partitions->keys[partitions->count] = without_escapes(key);
            partitions->values[partitions->count++] = is_null ? NULL : without_escapes(value);
        }
    }
}
