#include "base/memory.h"
#include "stream/points/dense.h"
#include "stream/points/sweep.h"

typedef struct {
    Searcher searcher;
    const Dense *dense;
    unsigned threads;
    RowWindow *windows;
} DenseSearch;

typedef struct {
    const Dense *dense;
    const double *values;
    bool *has_changed;
} Row;

static double weigh_cell(const void *state, size_t at) {
    const Row *row = state;
    const ValueRange *range = &row->dense->source.shape.range;
    double value = row->values[at];
    if (!is_edge_cell(row->dense, value)) {
        return NAN;
    }
    *row->has_changed |= value < range->least || value > range->most;
    return *row->has_changed ? NAN : value + 0.0;
}

static bool seek(Searcher *searcher, unsigned thread, Seeker *seekers, size_t count, Error *error) {
    const DenseSearch *job = (DenseSearch *)searcher;
    const Dense *dense = job->dense;
    RowWindow *window = &job->windows[thread];
    bool has_changed = false;
    if (!bps_window_move(window, seekers->vertex, count, error)) {
        return false;
    }
    for (Seeker *seeker = seekers; seeker < seekers + count; seeker++) {
        const Row row = {dense, window_row(window, seeker->vertex), &has_changed};
        if (takes_part(seeker)) {
            bps_sweep(&(Stretch){dense->kernels, 0, dense->cells.columns, row.values,
                                 seeker->search->sign, weigh_cell, &row},
                      thread, seeker);
        }
    }
    return !has_changed || BPS_FAIL(error, BPSTREAM_BAD_INPUT, GRAPH_CHANGED);
}

static void release(Searcher *searcher) {
    DenseSearch *job = (DenseSearch *)searcher;
    for (unsigned thread = 0; job->windows && thread < job->threads; thread++) {
        bps_free(job->windows[thread].copy);
    }
    bps_free(job->windows);
    bps_free(job);
}

Searcher *bps_open_dense_search(Source *source, const Search *search, unsigned threads) {
    (void)search;
    const Dense *dense = (Dense *)source;
    DenseSearch *job = bps_allocate(source->context, 1, sizeof *job);
    if (!job) {
        return NULL;
    }
    *job = (DenseSearch){{bps_window_rows(dense), seek, release}, dense, threads, NULL};
    bool ok = BPS_ALLOCATE(source->context, job->windows, threads);
    for (unsigned thread = 0; ok && thread < threads; thread++) {
        ok = bps_window_init(&job->windows[thread], dense);
    }
    if (!ok) {
        release(&job->searcher);
    }
    return ok ? &job->searcher : NULL;
}
