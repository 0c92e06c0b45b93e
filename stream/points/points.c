#include "stream/points/points.h"

#include "base/helper.h"
#include "base/memory.h"
#include "base/random.h"
#include "stream/cut.h"
#include "stream/points/listing.h"
#include "stream/points/names.h"
#include "stream/points/order.h"
#include "stream/points/product.h"
#include "stream/points/statistics.h"
#include "stream/points/tree.h"

#include <inttypes.h>

enum { ALWAYS_FEW_DIMENSIONS = 4, POINTS_FOR_A_THREAD = 1 << 13, MOST_DIMENSIONS = 1 << 22 };

void bps_point_set_free(PointSet *set) {
    bps_cells_release(&set->cells);
    bps_list_free(&set->names);
    bps_list_free(&set->titles);
}

/* A tree must be able to split every axis a few times. */
bool bps_has_few_dimensions(const Points *points) {
    size_t dimensions = points->space.dimensions;
    uint64_t count = max64(points->cells[ONLINE].rows, points->cells[OFFLINE].rows);
    return dimensions <= ALWAYS_FEW_DIMENSIONS ||
           (dimensions <= MOST_TREE_DIMENSIONS && dimensions + 6 <= bit_length(count));
}

bool bps_load_points(const Points *points, int side, uint64_t first, size_t count, double *loaded,
                     Error *error) {
    const Cells *cells = &points->cells[side];
    if (!bps_read_cells(cells, whole_rows(cells, first, count), loaded, error)) {
        return false;
    }
    if (!points->is_moved) {
        bps_embed(&points->space, loaded, count);
    }
    return true;
}

static void release_points(Source *source) {
    Points *points = (Points *)source;
    bps_source_free(points->arranged);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        bps_free(points->orders[side]);
        if (!points->borrows || points->is_moved) {
            bps_cells_release(&points->cells[side]);
        }
        bps_free(points->borrows ? NULL : points->statistics.means[side]);
    }
    if (!points->borrows) {
        bps_space_free(&points->space);
    }
}

static bool fingerprint(Source *source, uint64_t *found) {
    const Points *points = (Points *)source;
    *found =
        random_at(random_at(points->space.metric, bits_of(points->sign)), bits_of(points->ceiling));
    return bps_hash_cells(source->context, &points->cells[ONLINE], found) &&
           bps_hash_cells(source->context, &points->cells[OFFLINE], found);
}

static Source *arrange(Source *source, const uint32_t *orders[2]);
static Source *thin(Source *source, const uint32_t steps[2]);

static const SearchType IN_ANY_ORDER = {.arrange = arrange};
static const SearchType BY_TREE = {
    .thin = thin, .open = bps_open_tree_search, .searches_either_side = true};
static const SearchType BY_PRODUCT = {.thin = thin, .open = bps_open_product_search};

static const SourceType FEW_DIMENSIONS = {bps_scan_pairs, release_points, &IN_ANY_ORDER,
                                          fingerprint};
static const SourceType ARRANGED = {bps_scan_pairs, release_points, &BY_TREE, fingerprint};
static const SourceType MANY_DIMENSIONS = {bps_scan_pairs, release_points, &BY_PRODUCT,
                                           fingerprint};

/* The same space, without the cells. */
static Points *derive(const Points *points, const SourceType *type) {
    Points *derived = bps_source_new(points->source.context, type, sizeof *derived, 0, 0);
    if (derived) {
        derived->source.shape = points->source.shape;
        derived->source.measured = derived->source.gives_values = derived->source.is_implicit =
            true;
        derived->source.has_cutoff = points->source.has_cutoff;
        derived->source.lies_on_a_line =
            points->space.dimensions == 1 && points->space.form != PRODUCT;
        derived->space = points->space;
        derived->statistics = points->statistics;
        derived->sign = points->sign;
        derived->ceiling = points->ceiling;
        derived->borrows = true;
    }
    return derived;
}

/* Gives `copy` these points, embedded and end to end. */
static bool copy_side(Context *context, const Points *points, Points *copy, int side) {
    uint64_t count = points->cells[side].rows;
    double *values = bps_allocate(context, count * points->space.dimensions, sizeof *values);
    copy->cells[side] = cells_of_doubles(values, count, points->space.dimensions);
    copy->cells[side].owned = values;
    return values && bps_load_points(points, side, 0, count, values, &context->error);
}

typedef struct {
    Points *points;
    Points *arranged;
    int side;
} Arranging;

static bool arrange_side(Context *context, void *state) {
    const Arranging *job = state;
    const Cells *cells = &job->arranged->cells[job->side];
    uint32_t **order = &job->points->orders[job->side];
    return copy_side(context, job->points, job->arranged, job->side) &&
           (*order || BPS_ALLOCATE(context, *order, cells->rows)) &&
           bps_order_points(context, cells->owned, cells->columns, (uint32_t)cells->rows, *order);
}

static Source *arrange(Source *source, const uint32_t *orders[2]) {
    Points *points = (Points *)source;
    if (!points->arranged) {
        Points *arranged = derive(points, &ARRANGED);
        if (!arranged) {
            return NULL;
        }
        arranged->is_moved = true;
        arranged->source.origin = source;
        if (!bps_run_both(source->context, arrange_side, &(Arranging){points, arranged, ONLINE},
                          &(Arranging){points, arranged, OFFLINE},
                          points->cells[ONLINE].rows >= POINTS_FOR_A_THREAD)) {
            bps_source_free(&arranged->source);
            return NULL;
        }
        points->arranged = &arranged->source;
    }
    orders[ONLINE] = points->orders[ONLINE];
    orders[OFFLINE] = points->orders[OFFLINE];
    return points->arranged;
}

/* A group's centre leaves less noise in the prices than any one member. */
static void move_to_centres(const Points *points, int side, uint32_t step, double *centres) {
    const Cells *cells = &points->cells[side];
    size_t dimensions = cells->columns;
    for (uint64_t first = 0; first < cells->rows; first += step, centres += dimensions) {
        uint64_t count = min64(step, cells->rows - first);
        const double *group = bps_row_in_place(cells, first);
        for (size_t axis = 0; axis < dimensions; axis++) {
            double shift = 0;
            for (size_t at = 1; at < count; at++) {
                shift += group[at * dimensions + axis] - group[axis];
            }
            centres[axis] += shift / (double)count;
        }
        double length = sqrt(sum_over(PRODUCT, centres, centres, dimensions));
        for (size_t axis = 0; points->space.form == ARC && axis < dimensions; axis++) {
            centres[axis] = length > 0.1 ? centres[axis] / length : group[axis];
        }
    }
}

static Source *thin(Source *source, const uint32_t steps[2]) {
    Points view = *(Points *)source;
    Points *fewer = derive(&view, source->type);
    if (!fewer) {
        return NULL;
    }
    bool ok = true;
    fewer->is_moved = view.is_moved;
    fewer->ceiling = INFINITY;
    for (int side = ONLINE; side <= OFFLINE; side++) {
        view.cells[side] = bps_thin_cells(&view.cells[side], steps[side], 1);
        if (view.is_moved) {
            ok = ok && copy_side(source->context, &view, fewer, side);
            if (ok && steps[side] > 1) {
                move_to_centres((Points *)source, side, steps[side], fewer->cells[side].owned);
            }
        } else {
            fewer->cells[side] = view.cells[side];
        }
    }
    make_complete(&fewer->source.shape, view.cells[ONLINE].rows, view.cells[OFFLINE].rows);
    if (!ok) {
        bps_source_free(&fewer->source);
    }
    return ok ? &fewer->source : NULL;
}

static bool check_settings(Context *context) {
    const Settings *settings = &context->settings;
    const char *option = settings->columns[0][0]              ? "columns"
                         : settings->weight_column[0]         ? "weight-column"
                         : settings->offline_weights[0]       ? "offline-weights"
                         : settings->ranks                    ? "ranks"
                         : settings->symmetric                ? "symmetric"
                         : settings->drop_zeros               ? "drop-zeros"
                         : settings->forbidden.list[0]        ? "forbid"
                         : settings->format != FORMAT_UNKNOWN ? "format"
                                                              : NULL;
    return !option || BPS_BAD_USAGE(context, "--%s has no meaning for points; leave it out%s",
                                    option, settings->columns[0][0] ? ", or give --features" : "");
}

static bool check_sets(Context *context, const PointSet sets[2]) {
    const Cells *online = &sets[ONLINE].cells;
    const Cells *offline = &sets[OFFLINE].cells;
    if (online->columns != offline->columns) {
        return BPS_BAD_INPUT(context,
                             "%s: a point has %" PRIu64 " column%s here, but %" PRIu64
                             " in %s; give both the same, or choose them with --features",
                             offline->label, offline->columns, offline->columns == 1 ? "" : "s",
                             online->columns, online->label);
    }
    if (context->settings.metric == HAVERSINE && online->columns != 2) {
        return BPS_BAD_INPUT(context,
                             "%s: has %" PRIu64 " columns, and haversine takes two; choose the "
                             "latitude and the longitude with --features",
                             online->label, online->columns);
    }
    return (online->columns > 0 && online->columns <= MOST_DIMENSIONS &&
            max64(online->rows, offline->rows) <= MAX_VERTICES) ||
           BPS_BAD_INPUT(context, "%s: give 1 to 2^22 columns, and at most 2^32 - 2 points a side",
                         online->label);
}

/* A cut-off that leaves every pair is none. */
static bool cut_off(Points *points) {
    Source *source = &points->source;
    ValueRange *range = &source->shape.range;
    double *worst = points->sign > 0 ? &range->most : &range->least;
    if (source->shape.edges == 0 || points->sign * *worst <= points->ceiling) {
        points->ceiling = INFINITY;
        return true;
    }
    *worst = points->sign * (range->places == 0 ? floor(points->ceiling) : points->ceiling);
    *worst = points->sign > 0 ? fmax(*worst, range->least) : fmin(*worst, range->most);
    if (range->least == 0 && range->most == 0) {
        range->places = 0;
    } else if (fmax(range->most, -range->least) < LEAST_RANGE) {
        *worst = points->sign * LEAST_RANGE;
    }
    source->has_cutoff = true; /* before anything is derived from it */
    return bps_count_pairs(source);
}

static void take_names(Source *source, PointSet *set, int side) {
    NameList *names = &set->names;
    source->namings[side] = (Naming){.first = names->first};
    if (names->entries) {
        source->namings[side] = (Naming){.holder = source, .are_loaded = true};
        source->names[side] = *names;
        *names = (NameList){0};
    }
}

Source *bps_points_source(Context *context, PointSet sets[2]) {
    const Settings *settings = &context->settings;
    Points *points = check_settings(context) && check_sets(context, sets) &&
                             bps_settle_point_names(context, &sets[ONLINE], ONLINE) &&
                             bps_settle_point_names(context, &sets[OFFLINE], OFFLINE)
                         ? bps_source_new(context, &MANY_DIMENSIONS, sizeof *points, 0, 0)
                         : NULL;
    Source *source = (Source *)points;
    if (points) {
        const Cutoff cutoff = cutoff_of(settings);
        for (int side = ONLINE; side <= OFFLINE; side++) {
            points->cells[side] = sets[side].cells;
            sets[side].cells = (Cells){0};
        }
        points->space = bps_space_of(metric_of(settings), points->cells->columns);
        points->sign = settings->minimize ? 1 : -1;
        points->ceiling = settings->cutoff.is_set ? -cutoff.least : INFINITY;
        source->type = bps_has_few_dimensions(points) ? &FEW_DIMENSIONS : &MANY_DIMENSIONS;
        source->has_no_gaps = source->measured = source->is_implicit = source->shape.has_values =
            true;
        source->is_shared = context->ranks != NULL;
        source->gives_values = settings->weights || settings->asks_to_minimize;
        source->search_bytes = source->type == &FEW_DIMENSIONS ? 0 : bps_product_bytes(points);
        make_complete(&source->shape, points->cells[ONLINE].rows, points->cells[OFFLINE].rows);
    }
    if (points && bps_measure_points(points, sets) && cut_off(points)) {
        take_names(source, &sets[ONLINE], ONLINE);
        take_names(source, &sets[OFFLINE], OFFLINE);
    } else {
        bps_source_free(source);
        source = NULL;
    }
    bps_point_set_free(&sets[ONLINE]);
    bps_point_set_free(&sets[OFFLINE]);
    return source;
}

void bps_describe_points(const Source *source, char *description, size_t capacity) {
    const Points *points = (const Points *)source;
    uint64_t columns = points->cells->columns;
    bps_format(description, capacity, "points, by %s in %" PRIu64 " dimension%s",
               bps_metric_name(points->space.metric), columns, columns == 1 ? "" : "s");
}
