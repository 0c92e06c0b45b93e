/* A table, described once from its first rows and the settings. survey.c has the order of the rules
 * that fill the description in; the parsers only follow it. */
#ifndef BPS_FORMATS_TABLE_TABLE_H
#define BPS_FORMATS_TABLE_TABLE_H

#include "formats/arrow/frame.h"
#include "formats/table/cells.h"
#include "formats/table/labels.h"
#include "formats/table/preamble.h"
#include "stream/source.h"

#define NO_COLUMN SIZE_MAX

enum {
    DESCRIBED_COLUMNS = 32,
    ADVICE_BYTES = 320,
    MAX_SPANS = 64,
    TITLE_BYTES = 64,
    VALUE_TITLE = 2
};

typedef enum {
    COLUMN_IDENTIFIER,
    COLUMN_EMPTY,
    COLUMN_ROW_NUMBER,
    COLUMN_CONSTANT,
    COLUMN_TIME,
    COLUMN_MEASURE,
    COLUMN_LIST
} ColumnKind;

typedef struct {
    char name[48];   /* in the header, or in the comment above the rows */
    Role role;       /* what that name says */
    ColumnKind kind; /* what the name and the values say together */
    size_t distinct; /* among the sampled values */
    size_t numbers;  /* of those, the ones that are meant as numbers */
    size_t fractions;
    unsigned choice; /* what its name says, by bps_choice_named */
    size_t words;    /* the texts that are no numbers, nor marks for a missing or forbidden one */
    bool is_text;    /* some are no numbers */

    bool counts_up;
    bool has_clock;
    bool is_epoch; /* all could be Unix times */
    bool is_small; /* all are whole numbers as low as ratings are */
} Column;

typedef enum {
    TABLE_OF_EDGES,
    TABLE_MATRIX,
    TABLE_WRAPPED, /* a matrix's size, and then its values on lines of any length */
    TABLE_OF_RECORDS,
    TABLE_OF_VERTICES,
    TABLE_OF_POINTS,
    TABLE_INDEXED /* a frame, of which only the use of its index is asked */
} TableShape;

/* Of the rows. A frame and JSON's objects have a header for sure, and the keys have no order. */
typedef enum { FROM_TEXT, FROM_FRAME, FROM_OBJECTS, FROM_ARRAYS } Origin;

typedef struct {
    size_t first;
    size_t last;
} Span;

/* A warning that the first rows suggest, and the later ones may yet show to be needless. */
typedef struct {
    uint64_t line; /* 0 if there is none */
    char warning[ADVICE_BYTES];
} PendingWarning;

typedef struct {
    TableShape shape;
    bpstream_index_use index_use;
    Dialect dialect;
    Preamble preamble;

    size_t fields;       /* in most rows */
    size_t top_fields;   /* in the header, or else the first row */
    size_t width;        /* without the empty columns that a trailing separator makes */
    uint64_t top_line;   /* of the header, or else the first row */
    uint64_t first_line; /* the rows start here */
    bool has_header;
    bool has_row_names;     /* of a matrix */
    bool names_are_shifted; /* the header has no cell above the row names, as R writes it */
    uint64_t counts[3];     /* a line of counts that stands in a header's place; zeros if none */
    Column columns[DESCRIBED_COLUMNS];

    size_t sides[2];
    Span spans[MAX_SPANS]; /* the offline columns in their order, if there are several */
    size_t span_count;
    uint64_t
        header_codes[3];  /* above the sides and the values, to know the header if it comes again */
    size_t header_length; /* of the first of those, which spares most rows their hash */
    bool sides_are_chosen;
    bool has_lists;
    size_t value_column;
    char titles[3][TITLE_BYTES];     /* of the sides' columns and the values', for people */
    char value_advice[ADVICE_BYTES]; /* for a word among the values, or empty */

    bool warned_of_shape; /* a warning has said so, which makes lesser ones needless */
    PendingWarning unless_first_row_recurs;
    PendingWarning unless_side_varies;
    int constant_side;
    size_t ragged_rows; /* sampled ones that are not of the usual width */
    char advice_if_ragged[ADVICE_BYTES];
} Table;

typedef enum { CAPACITIES, MINIMUMS, VERTEX_WEIGHTS } AttributeKind;

/* What a table of vertices is wanted for. */
typedef struct {
    AttributeKind kind;
    int side;
    Source *source; /* NULL if the vertices are yet to come */
    bool has_minimums;
} VertexTable;

typedef struct PointColumns PointColumns;

typedef struct {
    TableShape shape;
    Origin origin;
    const Table *earlier; /* NULL, or the table of an earlier shard */
    const VertexTable *vertices;
    FrameIndex index;
    PointColumns *points; /* gets what each column holds */
} Request;

/* Warns of every guess, and fails the text where there is none to make. */
bool bps_survey(Text *text, const Request *request, Table *table);

/* Of an offline column among those, from 1. For any other column it is 0. */
size_t bps_place_of(const Table *table, size_t column);

/* "split at tabs" */
void bps_describe_dialect(const Dialect *dialect, char *description, size_t capacity);

#endif
