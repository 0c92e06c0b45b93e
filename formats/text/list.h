/* The names in a list cell: 10,20 or [10, 20] or {a,"b c"} or ['a' 'b'] or a|b or 10 20. */
#ifndef BPS_FORMATS_TEXT_LIST_H
#define BPS_FORMATS_TEXT_LIST_H

#include "formats/text/token.h"

typedef struct {
    const char *at;
    const char *end;
    char separator;
} ListCursor;

bool bps_is_bracketed(const char *text, size_t length);
ListCursor bps_list_cursor(const char *text, size_t length);
/* False after the last. Empty names are passed over. */
bool bps_next_in_list(ListCursor *cursor, Token *token);

#endif
