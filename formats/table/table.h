/* Edge tables: how one is laid out, judged from its first rows and the settings. */
#ifndef BPS_FORMATS_TABLE_TABLE_H
#define BPS_FORMATS_TABLE_TABLE_H

#include "formats/text/token.h"

#define TABLE_COMMENTS "#%"
#define NO_COLUMN SIZE_MAX

/* What the comments above the rows say. */
typedef struct {
    const char *konect;   /* "bip", "sym", "asym" or NULL */
    uint64_t counts_line; /* of KONECT's or SNAP's counts; 0 if there are none */
    uint64_t rows;
    uint64_t vertices[2];
    uint64_t undirected_line;
    char separator;    /* from Excel's sep= line */
    Text last_comment; /* may name the columns; its `at` is NULL if there is none */
} Preamble;

/* Leaves the sample at the first row. */
void bps_read_preamble(Text *sample, Preamble *preamble);

typedef struct {
    Preamble preamble;
    char delimiter[3]; /* " " for any run of blanks */
    size_t fields;     /* in most rows */
    size_t columns[2];
    size_t weight_column;
    uint64_t first_line; /* the edges start here */
    bool has_header;
    uint64_t header_codes[2]; /* to know the header if it comes again */
    bool chosen_columns;
} Table;

/* Warns of every guess, and fails the text where there is none to make. */
bool bps_survey_table(Text *text, Table *table);

/* Whether a text is a usual name for a column. */
bool bps_is_column_label(const char *text);

/* Steps to the next line that is neither blank nor a comment, and leaves leading tabs unread if
 * they delimit. `on_comment`, unless NULL, is called at the start of each comment. */
bool bps_begin_table_row(Text *text, const char *delimiter, void (*on_comment)(void *state),
                         void *state);
/* Like bps_read_field. Among blanks, NetworkX's {data} is one field and a # ends the row. */
bool bps_read_cell(Text *text, const char *delimiter, size_t column, bool endless, Token *token,
                   bool *more);

#endif
