/* What the parsers of the text formats share. Each reads one shard to its end. */
#ifndef BPS_FORMATS_PARSERS_PARSER_H
#define BPS_FORMATS_PARSERS_PARSER_H

#include "formats/build/builder.h"
#include "formats/text/token.h"

enum { DESCRIPTION_BYTES = 256 };

typedef struct {
    Text text;
    const Settings *settings;
    RecordSink *sink; /* for formats of records */
    Builder *builder; /* for formats of edges, and for declared sizes */
    uint64_t rows;    /* of unnamed rows so far, over all shards */
    bool mirrors;     /* an edge table's header says so, for the shards after it too */
    bool has_header;  /* an earlier edge table had one, with these codes above its two sides */
    uint64_t header_codes[2];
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

/* Refuses a second record of one name. */
bool bps_begin_record(Parser *parser, Name online);
/* Begins the next record of a format whose rows are named from 1. */
bool bps_begin_row(Parser *parser);
/* Ends the line first, so that a line cut by a failed read is no record. */
bool bps_end_record(Parser *parser);
/* Notes an option that this format has no use for. */
void bps_warn_of_unused_options(const Context *context, const char *label, Format format);

#endif
