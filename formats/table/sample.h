/* A table's first rows, split in one dialect and reduced to what the rules need. */
#ifndef BPS_FORMATS_TABLE_SAMPLE_H
#define BPS_FORMATS_TABLE_SAMPLE_H

#include "formats/table/table.h"

enum { SAMPLE_ROWS = 64 };

/* In the order that settles a tie. */
#define DELIMITERS ((const char *const[]){"\001", "\t", ";", ",", "|", "::", " "})
enum { CONTROL_A, TAB, SEMICOLON, COMMA, BAR, COLONS, BLANKS, DELIMITER_COUNT };

typedef enum { CELL_EMPTY, CELL_INTEGER, CELL_NUMBER, CELL_TEXT } CellKind;

typedef struct {
    uint64_t code;       /* of the name: an integer's value, or a hash */
    uint64_t stem;       /* a hash of all but the digits */
    uint64_t first_item; /* the code of the first name, if the cell is taken for a list */
    uint64_t last_item;
    uint16_t length;
    float magnitude; /* of a number */
    CellKind kind;
    uint8_t holds; /* a bit for each of DELIMITERS that is in it, unquoted */
    char first;
    bool has_digit : 1;
    bool is_zero : 1;
    bool is_infinite : 1;
    bool is_fraction : 1;
    bool is_quantity : 1; /* meant as a number, as 90% and NetworkX's {'weight': 3} are */
    bool is_unit : 1;
    bool is_ordinal : 1; /* as "1st choice" is */
    bool is_mark : 1;    /* x, yes, no or a truth */
    bool is_forbidden : 1;
    bool is_truth : 1;
    bool is_unbalanced : 1; /* as half of (1, 2) is */
    bool is_missing : 1;
    bool is_date : 1;
    bool has_clock : 1;
    bool is_arrow : 1;
    bool is_bracketed : 1;
    bool is_plain_list : 1; /* its items are whole numbers, or quoted */
    bool is_tight_list : 1; /* as tea;milk is */
    bool has_items : 1;     /* more than one */
} Cell;

typedef struct {
    Text start;
    size_t fields;
    size_t filled;
    size_t extent; /* up to the last field that is not empty */
    bool is_underlined;
    Cell cells[DESCRIBED_COLUMNS];
} SampleRow;

typedef struct {
    size_t count;
    size_t typical_fields;
    size_t typical_count; /* of the rows that have as many */
    bool is_whole;        /* the text has no other rows */
    SampleRow rows[SAMPLE_ROWS];
} TableSample;

void bps_sample_table(Text start, const Dialect *dialect, TableSample *sample);

static inline const Cell *cell_at(const SampleRow *row, size_t column) {
    static const Cell NONE = {0};
    return column < DESCRIBED_COLUMNS ? &row->cells[column] : &NONE;
}

static inline bool is_numeric(const Cell *cell) {
    return cell->kind == CELL_INTEGER || cell->kind == CELL_NUMBER;
}

static inline bool is_padding(const Cell *cell) {
    return cell->kind == CELL_EMPTY || cell->is_missing || cell->is_forbidden ||
           (cell->first == '-' && cell->magnitude == 1);
}

static inline bool is_name(const Cell *cell) {
    return !is_padding(cell);
}

/* A text that stands for no value. */
static inline bool is_word_cell(const Cell *cell) {
    return cell->kind == CELL_TEXT && !is_padding(cell) && !cell->is_infinite && !cell->is_mark &&
           !cell->is_quantity;
}

/* Whether a row's cells from `first` on are whole numbers that rise, and that rise by 1. */
bool bps_row_rises(const SampleRow *row, size_t first);
bool bps_row_counts_up(const SampleRow *row, size_t first);

/* As pandas names its columns. */
static inline bool counts_from_zero(const SampleRow *row, size_t first) {
    return row->cells[first].code == 0 && bps_row_counts_up(row, first);
}

/* Whether a column has a number in every row from `first` on that is not empty there. */
bool bps_column_is_numeric(const TableSample *sample, size_t first, size_t column);
/* Whether it rises by 1 from each row to the next. */
bool bps_column_counts_up(const TableSample *sample, size_t first, size_t column);

/* Steps through the cells of a line of the sample. */
typedef struct {
    Text line;
    const Dialect *dialect;
    size_t count; /* read so far */
    bool more;
    Token token;
} CellCursor;

/* `line.at` may be NULL, for a line without cells. */
void bps_cells_begin(CellCursor *cursor, Text line, const Dialect *dialect);
bool bps_cells_next(CellCursor *cursor);

#endif
