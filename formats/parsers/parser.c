#include "formats/parsers/parser.h"

bool bps_begin_record(Parser *parser, Name online) {
    RecordStart start = parser->sink->begin(parser->sink, online);
    if (start == RECORD_REPEATED) {
        char spelled[BPSTREAM_MAX_NAME + 1];
        return TEXT_FAIL(&parser->text,
                         "the online vertex '%.80s' has a line already; join its lines, or give "
                         "the graph as an edge list",
                         bps_name_text(online, spelled));
    }
    return start == RECORD_BEGUN;
}

bool bps_begin_row(Parser *parser) {
    return bps_begin_record(parser, integer_name(++parser->rows));
}

bool bps_end_record(Parser *parser) {
    return bps_text_end_line(&parser->text) && parser->sink->end(parser->sink);
}

void bps_warn_of_unused_options(const Context *context, const char *label, Format format) {
    const Settings *settings = &context->settings;
    if (format != FORMAT_EDGES &&
        (settings->columns[0][0] || settings->delimiter[0] || settings->header != HEADER_UNKNOWN)) {
        bps_warn(
            context,
            "%s: warning: is no edge table, so --columns, --delimiter and --header have no effect",
            label);
    }
    if (format == FORMAT_UNKNOWN && settings->drop_zeros) {
        bps_warn(context,
                 "%s: warning: a packed stream has no values, so --drop-zeros has no effect; give "
                 "it to pack",
                 label);
    }
}
