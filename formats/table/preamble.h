/* What the comments above a table's rows say. */
#ifndef BPS_FORMATS_TABLE_PREAMBLE_H
#define BPS_FORMATS_TABLE_PREAMBLE_H

#include "formats/text/field.h"

typedef struct {
    const char *konect;   /* "bip", "sym", "asym" or NULL */
    bool has_signs;       /* KONECT: a value of -1 is a weight, and not a removal */
    uint64_t counts_line; /* of KONECT's or SNAP's counts; 0 if there are none */
    uint64_t rows;
    uint64_t vertices[2]; /* by column */
    uint64_t undirected_line;
    char separator;                    /* from Excel's sep= line */
    char marks[MAX_COMMENT_MARKS + 1]; /* that these comments begin with */
    Text last_comment;                 /* may name the columns; its `at` is NULL if there is none */
} Preamble;

/* Leaves the sample at the first row. */
void bps_read_preamble(Text *sample, const char *marks, Preamble *preamble);

#endif
