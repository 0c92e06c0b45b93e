/* Splits a row of an edge table into the cells that are read, and checks its width. */
#ifndef BPS_FORMATS_PARSERS_EDGE_ROW_H
#define BPS_FORMATS_PARSERS_EDGE_ROW_H

#include "formats/parsers/choice_list.h"

typedef struct {
    size_t fields;
    size_t extent; /* up to the last field that is not empty */
    uint64_t line;
} Width;

typedef struct {
    Parser *parser;
    Table table;
    RowWatch watch;
    Token ends[2];
    Token value;
    Token other;
    LongText list;     /* the offline cell, or else the several offline cells */
    bool is_ruled_out; /* by a word in one of the row's other cells */
    bool splits_value; /* digits follow the value and a comma */
    Width first;       /* of the first edge */
} Edges;

bool bps_read_edge_row(Edges *edges, Width *width);
/* Against the first edge's. */
bool bps_check_row_width(Edges *edges, Width width);

/* ---- plain_rows.c ---- */

/* At the start of a line: takes as many rows as are of the commonest kind. */
bool bps_take_plain_rows(Edges *edges);

/* ---- frame_edges.c ---- */

/* For a frame with one offline column and no lists. */
bool bps_read_frame_edges(Edges *edges);

#endif
