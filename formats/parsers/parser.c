#include "formats/parsers/parser.h"

void bps_declare(Parser *parser, uint64_t online, uint64_t offline) {
    parser->has_content = true;
    if (parser->sink->declare) {
        parser->sink->declare(parser->sink, online, offline);
    }
}

bool bps_begin_record(Parser *parser, Name online) {
    parser->has_content = true;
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

/* Empty unless they all have the same. */
static const char *format_of_choices(const Frame *frame, const Table *table) {
    const char *format = NULL;
    for (size_t at = 0; at < frame->count; at++) {
        const char *own = frame->fields[at].format;
        format = !bps_place_of(table, at) ? format : !format || strcmp(format, own) == 0 ? own : "";
    }
    return format ? format : "";
}

void bps_adopt_table(Parser *parser, const Table *table) {
    memcpy(parser->remarks->titles, table->titles, sizeof table->titles);
    parser->notation = bps_notation_of_table(table->dialect.delimiter);
    parser->value_advice = table->value_advice;
    bool is_matrix = table->shape == TABLE_MATRIX;
    const size_t columns[] = {!is_matrix             ? table->sides[0]
                              : table->has_row_names ? 0
                                                     : NO_COLUMN,
                              is_matrix || table->span_count ? NO_COLUMN : table->sides[1],
                              is_matrix ? NO_COLUMN : table->value_column};
    for (size_t at = 0; at < COUNT_OF(columns); at++) {
        bps_note_column(&parser->remarks->columns[at], parser->text.frame, columns[at]);
    }
    const Frame *frame = parser->text.frame;
    if (frame && (is_matrix || table->span_count)) {
        bps_format(parser->remarks->columns[OFFLINE].format, TYPE_NAME_BYTES, "%s",
                   is_matrix ? "u" : format_of_choices(frame, table));
    }
}

void bps_describe_layout(Parser *parser, const Table *table) {
    if (parser->text.frame) {
        bps_append(parser->description, DESCRIPTION_BYTES, ", from %s",
                   parser->text.frame->type->noun);
    } else {
        bps_describe_dialect(&table->dialect, parser->description, DESCRIPTION_BYTES);
    }
}

bool bps_send_choice(Parser *parser, Name online, Token *offline, size_t place) {
    Name name;
    if (bps_forbids_word(parser->settings, offline->text)) {
        return true;
    }
    parser->sink->value = parser->settings->ranks ? (double)place : parser->sink->value;
    return bps_token_name(&parser->text, offline, &name) && send_row(parser, online, name);
}

bool bps_skip_incomplete(Parser *parser, const char *where) {
    parser->incomplete++;
    return parser->settings->skip_incomplete ||
           TEXT_FAIL(&parser->text,
                     "the row lacks an endpoint %s; complete it, or give "
                     "--skip-incomplete to leave such rows out",
                     where);
}

#define IN(format) (1U << FORMAT_##format)

void bps_warn_of_unused_options(Context *context, const char *label, Format format) {
    const Settings *settings = &context->settings;
    unsigned tables =
        IN(EDGES) | IN(MATRIX) | IN(BASKETS) | (bps_names_a_dialect(settings) ? IN(ADJLIST) : 0);
    const struct {
        const char *name;
        bool is_given;
        unsigned formats;
    } options[] = {
        {"columns", settings->columns[0][0], IN(EDGES) | IN(JSONL)},
        {"weight-column", settings->weight_column[0], IN(EDGES) | IN(JSONL)},
        {"delimiter", settings->delimiter[0], tables},
        {"header", settings->header != HEADER_UNKNOWN, tables | IN(JSONL)},
        {"row-names", settings->row_names != HEADER_UNKNOWN, IN(EDGES) | IN(MATRIX)},
        {"quote", settings->quoting != QUOTING_UNKNOWN, tables},
        {"comments", settings->comments.are_set, tables},
        {"lists", settings->lists == LISTS_PRESENT, IN(EDGES) | IN(ADJ) | IN(JSONL)},
        {"skip-incomplete", settings->skip_incomplete && !reads_values(settings),
         tables | IN(JSONL)},
    };
    for (size_t index = 0; index < COUNT_OF(options); index++) {
        if (options[index].is_given && !(options[index].formats >> format & 1)) {
            bps_warn_of_input(context, "%s: warning: is no edge table, so --%s has no effect",
                              label, options[index].name);
        }
    }
    if (format == FORMAT_UNKNOWN && settings->drop_zeros) {
        bps_warn_of_input(
            context, "%s: warning: --drop-zeros has no effect on a packed stream; give it to pack",
            label);
    }
}
