#include "formats/parsers/choice_list.h"

bool bps_add_choice(Parser *parser, RowWatch *watch, LongText *choices, const Token *cell,
                    size_t place) {
    Context *context = parser->text.context;
    if (cell->length == 0 || bps_forbids_word(parser->settings, cell->text) ||
        (marks_missing_value(cell) && parser->settings->skip_incomplete)) {
        return true;
    }
    if (marks_missing_value(cell) || strcmp(cell->text, "-1") == 0) {
        bps_watch_padding(watch, cell);
    }
    return bps_long_append(context, choices, (const char *)&place, sizeof place) &&
           bps_long_append(context, choices, cell->text, cell->length + 1);
}

bool bps_send_choices(Parser *parser, const LongText *choices, Name online, Token *scratch) {
    bool ok = choices->length > 0 ||
              bps_list_append(parser->text.context, &parser->edgeless[ONLINE], online);
    for (size_t at = 0, place; ok && at < choices->length;) {
        memcpy(&place, choices->text + at, sizeof place);
        at += sizeof place;
        token_clear(scratch);
        bps_token_append(scratch, choices->text + at, strlen(choices->text + at));
        at += scratch->length + 1;
        ok = bps_send_choice(parser, online, scratch, place);
    }
    return ok;
}
