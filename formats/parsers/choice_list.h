/* The offline cells of a row that has several. They wait here, as the online cell may come last. */
#ifndef BPS_FORMATS_PARSERS_CHOICE_LIST_H
#define BPS_FORMATS_PARSERS_CHOICE_LIST_H

#include "formats/parsers/parser.h"
#include "formats/parsers/row_watch.h"

/* Passes over a cell that is empty or is to be left out. */
bool bps_add_choice(Parser *parser, RowWatch *watch, LongText *choices, const Token *cell,
                    size_t place);
/* A row without any is a vertex all the same. `scratch` is overwritten. */
bool bps_send_choices(Parser *parser, const LongText *choices, Name online, Token *scratch);

#endif
