/* What the parsers of the text formats share. Each reads one shard to its end. */
#ifndef BPS_FORMATS_PARSERS_PARSER_H
#define BPS_FORMATS_PARSERS_PARSER_H

#include "formats/build/sink.h"
#include "formats/table/table.h"

enum { DESCRIPTION_BYTES = 512 };

typedef struct {
    Text text;
    const Settings *settings;
    RecordSink *sink;
    uint64_t rows;       /* of unnamed rows so far, over all shards */
    uint64_t incomplete; /* rows that --skip-incomplete left out, over all shards */
    bool has_content;    /* some shard had a row or declared a size */
    bool mirrors;        /* an edge table's comments say so, for the shards after it too */
    bool has_table;      /* `table` is that of an earlier shard */
    bool warned_of_widths;
    bool warned_of_zeros;
    bool numbers_on; /* the second side goes on from the first one's numbers */
    NameList edgeless[2];
    Table table;
    char description[DESCRIPTION_BYTES];
} Parser;

bool bps_parse_adj(Parser *parser);
bool bps_parse_adjlist(Parser *parser);
bool bps_parse_edges(Parser *parser);
bool bps_parse_mtx(Parser *parser);
bool bps_parse_metis(Parser *parser);
bool bps_parse_hmetis(Parser *parser);
bool bps_parse_libsvm(Parser *parser);
bool bps_parse_dimacs(Parser *parser);
bool bps_parse_matrix(Parser *parser);
bool bps_parse_baskets(Parser *parser);
bool bps_parse_jsonl(Parser *parser);
bool bps_parse_hb(Parser *parser);
bool bps_parse_pajek(Parser *parser);

/* For a table that turns out to be a matrix, and an adjlist that has a delimiter. */
bool bps_read_matrix(Parser *parser, const Table *table);
bool bps_parse_delimited_adjlist(Parser *parser);

/* Whether a sample is in a format that has a signature. */
bool bps_is_mtx(Text sample);
bool bps_is_dimacs(Text sample);
bool bps_is_jsonl(Text sample);
bool bps_is_hb(Text sample);
bool bps_is_pajek(Text sample);
/* Whether the first row has three whole numbers, of which the last may count the other rows. */
bool bps_may_be_size_line(Text sample);

static inline bool send_edge(Parser *parser, Name online, Name offline) {
    parser->has_content = true;
    return parser->sink->edge(parser->sink, online, offline);
}

/* The vertices by side that the shard says it has. */
void bps_declare(Parser *parser, uint64_t online, uint64_t offline);
/* Refuses a second record of one name. */
bool bps_begin_record(Parser *parser, Name online);
/* Begins the next record of a format whose rows are named from 1. */
bool bps_begin_row(Parser *parser);
/* Ends the line first, so that a line cut by a failed read is no record. */
bool bps_end_record(Parser *parser);
/* Counts a row that lacks an endpoint if such are to be skipped, and else fails the text. */
bool bps_skip_incomplete(Parser *parser, const char *where);

/* ---- value.c ---- */

/* Tells whether an entry of this value is an edge, and gives the sink its weight. */
bool bps_take_value(Parser *parser, const Decimal *decimal, bool *is_edge);
/* The same in a dense matrix, where zero is no edge. */
bool bps_take_cell_value(Parser *parser, const Decimal *decimal, bool *is_edge);
/* Fails the text unless this spells a number beyond doubt. */
bool bps_read_weight(Text *text, const char *spelled, bool has_decimal_commas, Decimal *decimal);
/* Fails the text under --weights. `what` says why it has no values. */
bool bps_refuse_weights(Parser *parser, const char *what);
/* The mirror image of the edge just sent, unless that is a loop. */
bool bps_send_mirror(Parser *parser, Name online, Name offline, bool is_negated);

/* ---- parser.c ---- */

/* Notes the options that this format has no use for. */
void bps_warn_of_unused_options(Context *context, const char *label, Format format);

#endif
