/* A table's first rows, split at one delimiter and reduced to what the guesses need. */
#ifndef BPS_FORMATS_TABLE_SAMPLE_H
#define BPS_FORMATS_TABLE_SAMPLE_H

#include "formats/table/table.h"

enum { SAMPLE_ROWS = 64, SAMPLE_COLUMNS = 32 };

typedef enum { CELL_EMPTY, CELL_INTEGER, CELL_NUMBER, CELL_TEXT } CellKind;

typedef struct {
    uint64_t code; /* of the name: an integer's value, or a hash */
    uint64_t stem; /* a hash of all but the digits */
    CellKind kind;
    bool has_digit;
    bool is_label; /* a word that columns of vertices or weights are called */
    bool is_data;  /* NetworkX's {data} */
    uint8_t holds; /* a bit for each of DELIMITERS that is in it, unquoted */
} Cell;

typedef struct {
    Text start;
    size_t fields;
    size_t filled;
    Cell cells[SAMPLE_COLUMNS];
} SampleRow;

typedef struct {
    size_t count;
    size_t typical_fields;
    size_t typical_count; /* of the rows that have as many */
    SampleRow rows[SAMPLE_ROWS];
} TableSample;

void bps_sample_table(Text start, const char *delimiter, TableSample *sample);

static inline const Cell *cell_at(const SampleRow *row, size_t column) {
    static const Cell NONE = {0};
    return column < SAMPLE_COLUMNS ? &row->cells[column] : &NONE;
}

/* Tries each usual delimiter on the rows from `start`, using `sample` as its space. */
const char *bps_guess_delimiter(const Text *text, Text start, TableSample *sample);

typedef enum { IS_EDGE, PROBABLY_EDGE, PROBABLY_HEADER, IS_HEADER } RowKind;

/* Judges a row by the rows below it. */
RowKind bps_judge_row(const TableSample *sample, size_t index, const size_t columns[2]);
/* Whether a column has a number in every row from `first` on that is not empty there. */
bool bps_column_is_numeric(const TableSample *sample, size_t first, size_t column);
/* Whether the first column counts up from 0 or 1, from the row `first` on. */
bool bps_rows_are_numbered(const TableSample *sample, size_t first);

#endif
