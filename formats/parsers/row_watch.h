/* Watches a table's rows for signs that it is not what its first rows seemed to show. Each kind of
 * warning is given once. */
#ifndef BPS_FORMATS_PARSERS_ROW_WATCH_H
#define BPS_FORMATS_PARSERS_ROW_WATCH_H

#include "formats/table/table.h"

typedef struct {
    Text *text;
    Table *table; /* later rows may cancel its pending warnings */
    uint64_t rows;
    uint64_t first_codes[2];
    uint64_t first_numbers[3]; /* of the first row, which may be counts; UINT64_MAX for others */
    uint64_t least[2];         /* of the later rows' names, by side */
    uint64_t largest;
    unsigned warned;
    bool has_backslash; /* before a delimiter */
} RowWatch;

void bps_watch_init(RowWatch *watch, Text *text, Table *table);

/* An AsideFunction; `state` is the watch. */
void bps_watch_aside(void *state, Aside aside);
void bps_watch_odd_cell(RowWatch *watch, const Token *token, uint64_t line);

static inline void watch_cell(RowWatch *watch, const Token *token, uint64_t line, bool more) {
    if (token->swallows_rows ||
        (more && !token->quoted && token->length > 0 && token->text[token->length - 1] == '\\')) {
        bps_watch_odd_cell(watch, token, line);
    }
}

void bps_watch_missing_value(RowWatch *watch, const Token *token);
void bps_watch_padding(RowWatch *watch, const Token *token);

#define SPLIT_NUMBER_ADVICE                                                                        \
    "if a comma for thousands or decimals has split a value, put each value in double quotes"

/* Where that may have happened, though --columns says to ignore the rest. */
void bps_watch_wide_row(RowWatch *watch, size_t fields);
void bps_watch_repeated_header(RowWatch *watch);
void bps_watch_removal(RowWatch *watch);
/* `third` is the cell after the first two, if that is the value. */
void bps_watch_row(RowWatch *watch, const Name names[2], const Token *third);

/* Whether watch_integers may stand in for all of the above. */
static inline bool watch_is_calm(const RowWatch *watch) {
    return watch->rows > 0 && !watch->table->unless_first_row_recurs.line &&
           !watch->table->unless_side_varies.line;
}

static inline void watch_integers(RowWatch *watch, uint64_t online, uint64_t offline) {
    watch->least[0] = min64(watch->least[0], online);
    watch->least[1] = min64(watch->least[1], offline);
    watch->largest = max64(watch->largest, max64(online, offline));
    watch->rows++;
}

/* At the end: the warnings that are still pending, and the declared counts. */
bool bps_watch_finish(RowWatch *watch);

#endif
