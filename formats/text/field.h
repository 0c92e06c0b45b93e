/* The fields of a delimited line. */
#ifndef BPS_FORMATS_TEXT_FIELD_H
#define BPS_FORMATS_TEXT_FIELD_H

#include "formats/text/token.h"

typedef struct {
    char delimiter[3]; /* " " for any run of blanks */
    Quoting quoting;
    uint8_t margin; /* the fields at the start of each row that are no part of the table */
    bool has_lists; /* then brackets hold a field together */
    char comments[MAX_COMMENT_MARKS + 1];
} Dialect;

/* A field, trimmed or quoted, and the delimiter after it. `more` tells whether another follows.
 * With `endless`, the field may be of any length. */
bool bps_read_field(Text *text, const Dialect *dialect, bool endless, Token *token, bool *more);

/* A text of any length, terminated. All zeros is ready for use. */
typedef struct {
    char *text;
    size_t length;
    size_t capacity;
} LongText;

bool bps_long_append(Context *context, LongText *whole, const char *bytes, size_t length);
/* The same as bps_read_field for a list, whose brackets hold it together as quotes do. */
bool bps_read_list_field(Text *text, const Dialect *dialect, LongText *list, bool *more);
/* What is left of the line. */
bool bps_read_long_line(Text *text, LongText *line);

#endif
