/* The rows and cells of a table, for the survey and the parsers alike. */
#ifndef BPS_FORMATS_TABLE_CELLS_H
#define BPS_FORMATS_TABLE_CELLS_H

#include "formats/table/marks.h"
#include "formats/text/field.h"

/* Lines that are no rows. */
typedef enum {
    ASIDE_COMMENT,
    ASIDE_RULE,      /* ----+---- */
    ASIDE_ROW_COUNT, /* (8 rows) */
    ASIDE_CUT_NOTICE /* only showing top 20 rows */
} Aside;

/* Called with the text at the start of such a line. */
typedef void AsideFunction(void *state, Aside aside);

/* What the settings say of the dialect; the delimiter is empty unless they name one. */
Dialect bps_dialect_of(const Settings *settings);

/* Whether a setting is given that only a table has a use for. */
bool bps_names_a_dialect(const Settings *settings);

/* Steps to the next row, and leaves leading tabs unread if they delimit. `on_aside` may be NULL. */
bool bps_begin_table_row(Text *text, const Dialect *dialect, AsideFunction *on_aside, void *state);
/* Like bps_read_field. Among blanks, NetworkX's {data} is one field and a # ends the row. */
bool bps_read_cell(Text *text, const Dialect *dialect, size_t column, bool endless, Token *token,
                   bool *more);

/* Up to the end of a row, whose quoted cells may span lines. */
bool bps_skip_row(Text *text, const Dialect *dialect);

/* Whether a line has a tab after its first word, and no other. */
bool bps_has_one_leading_tab(Text line);

#endif
