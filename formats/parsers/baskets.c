/* Delimited rows that list an arrival's neighbours: baskets, and with its own name first, adjlists.
 */
#include "formats/parsers/parser.h"
#include "formats/parsers/row_watch.h"

static bool read_row(Parser *parser, RowWatch *watch, bool is_named) {
    Text *text = &parser->text;
    Token token;
    if (!is_named && !bps_begin_row(parser)) {
        return false;
    }
    parser->sink->value = 0; /* counts the places, for --ranks */
    for (bool more = true; more; is_named = false) {
        uint64_t line = text->line;
        Name name;
        if (!bps_read_field(text, &watch->table->dialect, false, &token, &more)) {
            return false;
        }
        watch_cell(watch, &token, line, more);
        parser->sink->value += !is_named;
        if (!is_named && bps_forbids_word(parser->settings, token.text)) {
            continue;
        }
        if (marks_missing_value(&token) && !is_named) {
            if (parser->settings->skip_incomplete) {
                continue;
            }
            bps_watch_missing_value(watch, &token);
        }
        if ((is_named || token.length > 0) &&
            !(bps_token_name(text, &token, &name) &&
              (is_named ? bps_begin_record(parser, name)
                        : parser->sink->neighbour(parser->sink, name)))) {
            return false;
        }
    }
    return bps_end_record(parser);
}

static bool parse_rows(Parser *parser, bool is_named) {
    Text *text = &parser->text;
    Table table;
    RowWatch watch;
    if (!(parser->settings->ranks || !reads_values(parser->settings) ||
          bps_refuse_weights(parser, "its rows only list names")) ||
        !bps_survey(text, &(Request){.shape = TABLE_OF_RECORDS}, &table)) {
        return false;
    }
    bps_watch_init(&watch, text, &table);
    bps_format(parser->description, DESCRIPTION_BYTES, "%s%s", is_named ? "adjlist" : "baskets",
               table.has_header ? " under a header" : "");
    bps_describe_dialect(&table.dialect, parser->description, DESCRIPTION_BYTES);
    while (bps_begin_table_row(text, &table.dialect, bps_watch_aside, &watch)) {
        if (!(text->line < table.first_line ? bps_text_end_line(text)
                                            : read_row(parser, &watch, is_named))) {
            return false;
        }
    }
    return !text->failed;
}

bool bps_parse_baskets(Parser *parser) {
    return parse_rows(parser, false);
}

bool bps_parse_delimited_adjlist(Parser *parser) {
    return parse_rows(parser, true);
}
