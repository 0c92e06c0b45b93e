#include "base/memory.h"
#include "base/pipeline.h"
#include "stream/points/dense.h"
#include "stream/repeats.h"

#include <inttypes.h>

enum { CHUNK = 512 };

/* One thread's. */
typedef struct {
    RowWindow window;
    Tally tally;
    Magnitudes magnitudes;
    uint64_t *linked;
    bool has_zero;
} Part;

typedef struct {
    const Dense *dense;
    Part *parts;
} Measuring;

/* Whether all are edges, by a test that is quick and most often enough. */
static bool are_ordinary(const Dense *dense, const double *values, size_t count) {
    uint64_t oddities = dense->forbidden.count || dense->cutoff.sign != 0 ? UINT64_MAX : 0;
    for (size_t at = 0; at < count; at++) {
        uint64_t size = bits_of(values[at]) << 1 >> 1;
        oddities |= (size - !dense->keeps_zeros) | (size + ((uint64_t)1 << 52));
    }
    return oddities >> 63 == 0;
}

static bool check_cell(const Dense *dense, double value, uint64_t row, uint64_t column,
                       Error *error) {
    const Settings *settings = &dense->source.context->settings;
    uint64_t first = dense->source.namings[ONLINE].first;
    return !dense->reads_values || means_something(settings, value) ||
           (isnan(value) && dense->forbids_nan) ||
           BPS_FAIL(error, BPSTREAM_BAD_INPUT,
                    "%s%srow %" PRIu64 " has the weight %g in column %" PRIu64
                    "; give a number, or %s for no edge",
                    dense->cells.is_file ? dense->cells.label : "",
                    dense->cells.is_file ? ": " : "", row + first, value, column + first,
                    settings->minimize ? "inf" : "-inf");
}

static bool measure_row(const Dense *dense, Part *part, uint64_t row, Error *error) {
    uint64_t degree = 0;
    for (uint64_t first = 0; first < dense->cells.columns; first += CHUNK) {
        const double *values = window_row(&part->window, row) + first;
        size_t count = min64(dense->cells.columns - first, CHUNK);
        double kept[CHUNK];
        if (are_ordinary(dense, values, count)) {
            for (size_t at = 0; at < count; at += 64) {
                part->linked[(first + at) / 64] |= UINT64_MAX >> (64 - min64(count - at, 64));
            }
        } else {
            size_t edges = 0;
            for (size_t at = 0; at < count; at++) {
                bool is_edge = is_edge_cell(dense, values[at]);
                if (!isfinite(values[at]) &&
                    !check_cell(dense, values[at], row, first + at, error)) {
                    return false;
                }
                part->has_zero |= values[at] == 0;
                bitset_add_if(part->linked, first + at, is_edge);
                kept[edges] = values[at];
                edges += is_edge;
            }
            values = kept;
            count = edges;
        }
        if (dense->reads_values) {
            bps_widen_range(&part->tally.range, values, count);
            bps_note_magnitudes(&part->magnitudes, values, count);
        }
        degree += count;
    }
    part->tally.edges += degree;
    part->tally.linked += degree > 0;
    part->tally.max_degree = max64(part->tally.max_degree, degree);
    return true;
}

static bool measure_rows(void *state, uint64_t task, unsigned thread, Error *error) {
    const Measuring *job = state;
    Part *part = &job->parts[thread];
    uint64_t first = task * part->window.room;
    uint64_t end = min64(first + part->window.room, job->dense->cells.rows);
    bool ok = bps_window_move(&part->window, first, end - first, error);
    for (uint64_t row = first; ok && row < end; row++) {
        ok = measure_row(job->dense, part, row, error);
    }
    return ok;
}

static void join_part(Dense *dense, Part *whole, const Part *part) {
    Shape *shape = &dense->source.shape;
    const ValueRange *range = &part->tally.range;
    shape->edges += part->tally.edges;
    shape->linked[ONLINE] += part->tally.linked;
    shape->max_degree = max64(shape->max_degree, part->tally.max_degree);
    bps_widen_range(&shape->range, (double[]){range->least + 0.0, range->most + 0.0},
                    range->has_any ? 2 : 0);
    shape->range.places = max64(shape->range.places, range->places);
    bps_join_magnitudes(&dense->magnitudes, &part->magnitudes);
    whole->has_zero |= part->has_zero;
    for (size_t word = 0; word < bitset_words(dense->cells.columns); word++) {
        whole->linked[word] |= part->linked[word];
    }
}

bool bps_measure_dense(Dense *dense) {
    Source *source = &dense->source;
    Context *context = source->context;
    const Cells *cells = &dense->cells;
    unsigned threads = bps_search_threads(source);
    Measuring job = {dense, NULL};
    bool ok = BPS_ALLOCATE(context, job.parts, threads);
    for (Part *part = job.parts; ok && part < job.parts + threads; part++) {
        ok = bps_window_init(&part->window, dense) &&
             BPS_ALLOCATE(context, part->linked, bitset_words(cells->columns));
    }
    uint64_t rows = bps_window_rows(dense);
    ok = ok && bps_run_tasks(context, &(Tasks){&job, (cells->rows + rows - 1) / rows, threads,
                                               measure_rows, "counting"});
    for (unsigned thread = 0; ok && thread < threads; thread++) {
        join_part(dense, job.parts, &job.parts[thread]);
    }
    if (ok) {
        source->shape.linked[OFFLINE] = bitset_count(job.parts->linked, cells->columns);
        source->measured = true;
    }
    if (ok && job.parts->has_zero && loses_zeros_unasked(&context->settings)) {
        bps_warn_of_input(context, "%s%swarning: " LOST_ZEROS, cells->is_file ? cells->label : "",
                          cells->is_file ? ": " : "");
    }
    for (Part *part = job.parts; part && part < job.parts + threads; part++) {
        bps_free(part->window.copy);
        bps_free(part->linked);
    }
    bps_free(job.parts);
    return ok;
}
