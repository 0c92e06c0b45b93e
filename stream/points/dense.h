/* A dense matrix as a graph, read where it lies. */
#ifndef BPS_STREAM_POINTS_DENSE_H
#define BPS_STREAM_POINTS_DENSE_H

#include "stream/cells.h"
#include "stream/cut.h"
#include "stream/points/kernels.h"
#include "stream/search.h"

typedef struct {
    Source source;
    Cells cells;
    const Kernels *kernels;
    /* As the settings were when it was opened. */
    bool reads_values;
    bool keeps_zeros;
    Cutoff cutoff;
    Forbidden forbidden;
    bool forbids_nan;
    Magnitudes magnitudes;
    bool borrows; /* its cells are another's */
} Dense;

/* Takes over the cells, on failure too, and reads them once. Both sides are named from `first`. */
Source *bps_dense_source(Context *context, Cells *cells, uint64_t first);

/* Without weights, any finite number is an edge. */
static inline bool is_edge_cell(const Dense *dense, double value) {
    bool is_edge = isfinite(value) && (!dense->reads_values || passes_cutoff(dense->cutoff, value));
    for (size_t at = 0; at < dense->forbidden.count; at++) {
        is_edge &= value != dense->forbidden.numbers[at];
    }
    return is_edge && (value != 0 || dense->keeps_zeros);
}

/* Some rows, in place or else as a copy. All zeros may be freed. */
typedef struct {
    const Cells *cells;
    size_t room; /* in rows */
    uint64_t first;
    double *copy;
} RowWindow;

size_t bps_window_rows(const Dense *dense);
bool bps_window_init(RowWindow *window, const Dense *dense);
/* On any thread. */
bool bps_window_move(RowWindow *window, uint64_t first, size_t count, Error *error);

static inline const double *window_row(const RowWindow *window, uint64_t row) {
    return window->copy ? window->copy + (row - window->first) * window->cells->columns
                        : bps_row_in_place(window->cells, row);
}

/* dense_measure.c: sets the shape and the magnitudes, and refuses values that mean nothing. */
bool bps_measure_dense(Dense *dense);
/* dense_search.c */
Searcher *bps_open_dense_search(Source *source, const Search *search, unsigned threads);

#endif
