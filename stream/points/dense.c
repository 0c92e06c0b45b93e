#include "stream/points/dense.h"

#include "base/memory.h"
#include "base/random.h"
#include "stream/blocker.h"

#include <float.h>

enum { HALF_BITS = 11, HALF_MIN_EXP = -13 };

/* A callback's calls and a walk across the columns are worth more rows at a time. */
size_t bps_window_rows(const Dense *dense) {
    const Cells *cells = &dense->cells;
    uint64_t bytes = cells->fill ? 4 * MIB : MIB / 4;
    if (lies_by_columns(cells)) {
        bytes = cells->is_file ? 32 * MIB : 2 * MIB;
    }
    bytes = min64(bytes, bps_memory_limit(dense->source.context) / 32);
    return max64(min64(bytes / sizeof(double) / max64(cells->columns, 1), cells->rows), 1);
}

bool bps_window_init(RowWindow *window, const Dense *dense) {
    *window = (RowWindow){.cells = &dense->cells, .room = bps_window_rows(dense)};
    return bps_row_in_place(window->cells, 0) ||
           BPS_ALLOCATE(dense->source.context, window->copy, window->room * dense->cells.columns);
}

bool bps_window_move(RowWindow *window, uint64_t first, size_t count, Error *error) {
    window->first = first;
    return !window->copy || bps_read_cells(window->cells, whole_rows(window->cells, first, count),
                                           window->copy, error);
}

static bool add_row(const Dense *dense, const double *values, Blocker *blocker) {
    const ValueRange *range = &dense->source.shape.range;
    for (uint32_t column = 0; column < dense->cells.columns; column++) {
        double value = values[column];
        if (!is_edge_cell(dense, value)) {
            continue;
        }
        if (blocker->values && (value < range->least || value > range->most)) {
            return bps_graph_changed(dense->source.context);
        }
        if (!(blocker->values ? blocker_add_valued(blocker, column, value)
                              : blocker_add_one(blocker, column))) {
            return false;
        }
    }
    return blocker_end_record(blocker);
}

static bool add_rows(Source *source, Blocker *blocker) {
    const Dense *dense = (Dense *)source;
    RowWindow window;
    bool ok = bps_window_init(&window, dense);
    for (uint64_t row = 0; ok && row < dense->cells.rows; row++) {
        ok = (row % window.room ||
              (bps_keep_going(source->context) &&
               bps_window_move(&window, row, min64(window.room, dense->cells.rows - row),
                               &source->context->error))) &&
             add_row(dense, window_row(&window, row), blocker);
    }
    bps_free(window.copy);
    return ok;
}

static bool scan_dense(Source *source, const Visitor *visitor) {
    return bps_scan_by_records(source, visitor, add_rows);
}

static void release_dense(Source *source) {
    Dense *dense = (Dense *)source;
    if (!dense->borrows) {
        bps_cells_release(&dense->cells);
    }
}

static Source *thin(Source *source, const uint32_t steps[2]) {
    Dense *fewer = bps_allocate(source->context, 1, sizeof *fewer);
    if (fewer) {
        *fewer = *(Dense *)source;
        fewer->source = (Source){.type = source->type,
                                 .context = source->context,
                                 .shape = source->shape,
                                 .measured = true,
                                 .gives_values = true};
        fewer->cells = bps_thin_cells(&fewer->cells, steps[ONLINE], steps[OFFLINE]);
        fewer->borrows = true;
        make_complete(&fewer->source.shape, fewer->cells.rows, fewer->cells.columns);
    }
    return (Source *)fewer;
}

/* An array of floats has no 1e20, but only the float nearest to it. */
static Forbidden as_cells_hold(const Forbidden *given, CellType type) {
    Forbidden held = *given;
    int bits = type.bytes == sizeof(float) ? FLT_MANT_DIG : HALF_BITS;
    int least_exponent = type.bytes == sizeof(float) ? FLT_MIN_EXP : HALF_MIN_EXP;
    for (size_t at = 0; type.kind == 'f' && type.bytes < sizeof(double) && at < held.count; at++) {
        int exponent = 0;
        (void)frexp(held.numbers[at], &exponent);
        int last = (int)greater(exponent, least_exponent) - bits;
        held.numbers[at] = ldexp(nearbyint(ldexp(held.numbers[at], -last)), last);
    }
    return held;
}

/* The counts stand for the settings that decide which cells are edges. */
static bool fingerprint(Source *source, uint64_t *found) {
    const Shape *shape = &source->shape;
    *found = random_at(random_at(shape->edges, shape->linked[ONLINE]), shape->linked[OFFLINE]);
    return bps_hash_cells(source->context, &((Dense *)source)->cells, found);
}

Source *bps_dense_source(Context *context, Cells *cells, uint64_t first) {
    static const SearchType STORED = {.thin = thin, .open = bps_open_dense_search};
    static const SearchType CALLED = {.open = bps_open_dense_search, .needs_own_thread = true};
    static const SourceType TYPES[] = {{scan_dense, release_dense, &STORED, fingerprint},
                                       {scan_dense, release_dense, &CALLED, fingerprint}};
    const Settings *settings = &context->settings;
    Dense *dense =
        max64(cells->rows, cells->columns) <= MAX_VERTICES ||
                BPS_BAD_INPUT(context, "%s: a side has at most 2^32 - 2 vertices", cells->label)
            ? bps_source_new(context, &TYPES[cells->fill != NULL], sizeof *dense, cells->rows,
                             cells->columns)
            : NULL;
    if (!dense) {
        bps_cells_release(cells);
        return NULL;
    }
    Source *source = &dense->source;
    dense->cells = *cells;
    *cells = (Cells){0};
    dense->kernels = bps_choose_kernels(settings->vector);
    dense->reads_values = reads_values(settings);
    dense->keeps_zeros = settings->keep_zeros;
    dense->cutoff = cutoff_of(settings);
    dense->forbidden = as_cells_hold(&settings->forbidden, dense->cells.type);
    dense->forbids_nan = bps_forbids_word(settings, "nan");
    source->gives_values = source->shape.has_values = keeps_values(settings);
    source->namings[ONLINE].first = source->namings[OFFLINE].first = first;
    source->magnitudes = &dense->magnitudes;
    source->has_no_gaps = true;
    source->search_bytes = bps_row_in_place(&dense->cells, 0)
                               ? 0
                               : bps_window_rows(dense) * dense->cells.columns * sizeof(double);
    if (!bps_measure_dense(dense)) {
        bps_source_free(source);
        return NULL;
    }
    return source;
}
