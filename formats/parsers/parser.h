/* What the parsers of the text formats share. Each reads one shard to its end. */
#ifndef BPS_FORMATS_PARSERS_PARSER_H
#define BPS_FORMATS_PARSERS_PARSER_H

#include "formats/build/remarks.h"
#include "formats/table/table.h"
#include "formats/text/notation.h"

enum { DESCRIPTION_BYTES = 512 };

typedef struct {
    Text text;
    const Settings *settings;
    RecordSink *sink;
    uint64_t rows;          /* of unnamed rows so far, over all shards */
    uint64_t incomplete;    /* rows that --skip-incomplete left out, over all shards */
    uint64_t weightless;    /* the same, for want of a weight */
    bool has_content;       /* some shard had a row or declared a size */
    bool mirrors;           /* an edge table's comments say so, for the shards after it too */
    bool has_table;         /* `table` is that of an earlier shard */
    bool has_named_columns; /* an earlier shard was a matrix with a header */
    bool warned_of_widths;
    bool warned_of_zeros;
    bool warned_of_conflicts;
    bool warned_of_forbidding;
    bool numbers_on; /* the second side goes on from the first one's numbers */
    NameList edgeless[2];
    Table table;
    char description[DESCRIPTION_BYTES];
    Remarks *remarks;

    /* Of the present shard's values. */
    Notation notation;
    bool is_dense;            /* a zero is no edge */
    uint64_t value_column;    /* from 1, or 0 */
    const char *value_advice; /* NULL, or what to do about a word among them */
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

/* Takes over what a table says of its values and its columns' titles. It must outlast its rows. */
void bps_adopt_table(Parser *parser, const Table *table);
/* Appends how the table was split, or what it came from. */
void bps_describe_layout(Parser *parser, const Table *table);
/* One of a row's several offline names, which under --ranks costs its place. */
bool bps_send_choice(Parser *parser, Name online, Token *offline, size_t place);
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

/* ---- shards.c ---- */

/* Keeps the table for the later ones, too. */
bool bps_agrees_with_earlier_shards(Parser *parser, const Table *table);

/* ---- value.c ---- */

/* Each tells whether an entry of this value is an edge, and gives the sink its weight. */
bool bps_take_number(Parser *parser, const Value *value, bool *is_edge);
/* For a terminated text, which must be a number or else be ruled out. */
bool bps_take_value(Parser *parser, const char *spelled, size_t length, bool *is_edge);
/* For the next word of the line. */
bool bps_take_next_value(Parser *parser, bool *is_edge);
/* For a table's cell, which may hold anything unless an option needs a number. */
bool bps_take_field_value(Parser *parser, const char *spelled, size_t length, bool *is_edge);
/* For a cell that is neither a side nor the value: whether it holds a forbidden word. */
bool bps_rules_out_row(Parser *parser, const char *word);

/* Fails the text under --weights. `what` says why it has no values. */
bool bps_refuse_weights(Parser *parser, const char *what);
/* An edge and, unless it is a loop, its mirror image. */
bool bps_send_both_ways(Parser *parser, Name online, Name offline, bool is_negated);

static inline bool send_row(Parser *parser, Name online, Name offline) {
    return parser->mirrors ? bps_send_both_ways(parser, online, offline, false)
                           : send_edge(parser, online, offline);
}

/* ---- parser.c ---- */

/* Notes the options that this format has no use for. */
void bps_warn_of_unused_options(Context *context, const char *label, Format format);

#endif
