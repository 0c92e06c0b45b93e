/* A two-dimensional array of numbers, read where it lies: in memory, in a file, or from a callback.
 */
#ifndef BPS_STREAM_CELLS_H
#define BPS_STREAM_CELLS_H

#include "base/context.h"

typedef struct {
    char kind; /* as NumPy has it: f, i, u or b */
    uint8_t bytes;
    bool is_swapped;
} CellType;

#define DOUBLE_CELLS ((CellType){'f', sizeof(double), false})

typedef struct {
    CellType type;
    uint64_t rows;
    uint64_t columns;
    int64_t strides[2]; /* in bytes, from row to row and from column to column */
    const char *memory;
    bool is_file; /* then in place of that: */
    int fd;
    uint64_t offset;
    bpstream_fill_fn *fill; /* or this, which gives whole rows on the caller's thread */
    void *user;
    void *owned; /* NULL, or memory that goes with them */
    char label[256];
} Cells;

/* Some rows and some columns. */
typedef struct {
    uint64_t row;
    size_t rows;
    uint64_t column;
    size_t columns;
} Patch;

static inline Cells cells_of_doubles(const double *values, uint64_t rows, uint64_t columns) {
    return (Cells){.type = DOUBLE_CELLS,
                   .rows = rows,
                   .columns = columns,
                   .strides = {(int64_t)(columns * sizeof *values), sizeof *values},
                   .memory = (const char *)values};
}

static inline Patch whole_rows(const Cells *cells, uint64_t first, size_t count) {
    return (Patch){first, count, 0, cells->columns};
}

static inline bool lies_by_columns(const Cells *cells) {
    return cells->rows > 1 && cells->columns > 1 &&
           greater(cells->strides[0], -cells->strides[0]) <
               greater(cells->strides[1], -cells->strides[1]);
}

/* From NumPy's spelling, such as "<f4". False for a type that is no real number. */
bool bps_parse_cell_type(const char *spelled, CellType *type);
/* Frees their memory, or closes their file. */
void bps_cells_release(Cells *cells);

double bps_cell_value(CellType type, const void *cell);
/* NULL unless the rows are arrays of doubles in memory. */
const double *bps_row_in_place(const Cells *cells, uint64_t row);
/* Row after row, on any thread. */
bool bps_read_cells(const Cells *cells, Patch patch, double *values, Error *error);
/* Leaves these columns, in this order: in the file if they are a run there, and else as a copy. */
bool bps_choose_cell_columns(Context *context, Cells *cells, const size_t *columns, size_t count);
/* Mixes their sizes and values into the hash, whatever their type and layout. */
bool bps_hash_cells(Context *context, const Cells *cells, uint64_t *hash);
/* A view of every so many rows and columns, from the first on. */
Cells bps_thin_cells(const Cells *cells, uint32_t row_step, uint32_t column_step);

#endif
