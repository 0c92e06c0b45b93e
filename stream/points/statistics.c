#include "stream/points/statistics.h"

#include "base/memory.h"

#include <inttypes.h>

enum { BLOCK_VALUES = 1 << 15, QUOTED_BYTES = 96 };

/* Squares of distances, and bonuses on them, stay far from overflow. */
#define GREATEST_COORDINATE 1e100
/* Of a column's variance, the share that the columns before it must leave unexplained. */
#define LEAST_OWN_VARIANCE 2e-13

typedef struct Pass Pass;

struct Pass {
    Points *points;
    const PointSet *sets;
    bool (*visit)(Pass *pass, int side, uint64_t row, double *point);
    bool embeds;
    double *lows[2]; /* by side and dimension */
    double *highs[2];
    double *sums;
    bool has_fraction;
};

static Context *context_of(const Pass *pass) {
    return pass->points->source.context;
}

static bool pass_over(Pass *pass) {
    const Points *points = pass->points;
    Context *context = context_of(pass);
    size_t width = pass->embeds ? points->space.dimensions : points->cells->columns;
    size_t rows =
        min64(BLOCK_VALUES / width, max64(points->cells[0].rows, points->cells[1].rows)) + 1;
    double *block = NULL;
    bool ok = BPS_ALLOCATE(context, block, rows * width);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        const Cells *cells = &points->cells[side];
        for (uint64_t first = 0; ok && first < cells->rows; first += rows) {
            size_t count = min64(rows, cells->rows - first);
            ok = (pass->embeds ? bps_load_points(points, side, first, count, block, &context->error)
                               : bps_read_cells(cells, whole_rows(cells, first, count), block,
                                                &context->error)) &&
                 bps_progress(context, "reading", "points", first + count, cells->rows);
            for (size_t at = 0; ok && at < count; at++) {
                ok = pass->visit(pass, side, first + at, block + at * width);
            }
        }
    }
    bps_free(block);
    return ok;
}

/* "row 7" or "row 'ann'". Columns without titles are counted as the rows are. */
static const char *quote(const char *noun, Name name, char quoted[QUOTED_BYTES]) {
    char text[BPSTREAM_MAX_NAME + 1];
    bps_format(quoted, QUOTED_BYTES, name.text ? "%s '%.80s'" : "%s %s", noun,
               bps_name_text(name, text));
    return quoted;
}

static const char *quote_column(const PointSet *set, size_t column, char quoted[QUOTED_BYTES]) {
    return quote("column", name_at(&set->titles, column), quoted);
}

static bool check_point(Pass *pass, int side, uint64_t row, double *point) {
    const PointSet *set = &pass->sets[side];
    const Cells *cells = &pass->points->cells[side];
    Metric metric = pass->points->space.metric;
    char quoted[2][QUOTED_BYTES];
    bool is_zero = true;
    for (size_t at = 0; at < cells->columns; at++) {
        if (!(fabs(point[at]) <= GREATEST_COORDINATE)) {
            return BPS_BAD_INPUT(context_of(pass), "%s: %s has %g in %s; %s", cells->label,
                                 quote("row", name_at(&set->names, row), quoted[0]), point[at],
                                 quote_column(set, at, quoted[1]),
                                 isfinite(point[at])
                                     ? "scale the coordinates down below 1e100"
                                     : "give a finite number, or leave the row out");
        }
        is_zero &= point[at] == 0;
        pass->sums[at] += point[at];
    }
    if (metric == COSINE && is_zero) {
        return BPS_BAD_INPUT(context_of(pass),
                             "%s: %s is all zeros, and so has no direction for the cosine; leave "
                             "it out, or choose another --metric",
                             cells->label, quote("row", name_at(&set->names, row), quoted[0]));
    }
    return metric != HAVERSINE || fabs(point[0]) <= 90 ||
           BPS_BAD_INPUT(context_of(pass),
                         "%s: %s has the latitude %.10g in %s, which is beyond 90; haversine takes "
                         "the latitude and then the longitude, in degrees",
                         cells->label, quote("row", name_at(&set->names, row), quoted[0]), point[0],
                         quote_column(set, 0, quoted[1]));
}

static void widen_box(Pass *pass, int side, const double *point) {
    double *restrict lows = pass->lows[side];
    double *restrict highs = pass->highs[side];
    for (size_t at = 0, end = pass->points->space.dimensions; at < end; at++) {
        lows[at] = point[at] < lows[at] ? point[at] : lows[at];
        highs[at] = point[at] > highs[at] ? point[at] : highs[at];
    }
}

static void empty_boxes(Pass *pass) {
    for (size_t at = 0; at < pass->points->space.dimensions; at++) {
        pass->lows[ONLINE][at] = pass->lows[OFFLINE][at] = INFINITY;
        pass->highs[ONLINE][at] = pass->highs[OFFLINE][at] = -INFINITY;
    }
}

static bool add_deviations(Pass *pass, int side, uint64_t row, double *point) {
    (void)side;
    (void)row;
    const Space *space = &pass->points->space;
    widen_box(pass, ONLINE, point);
    for (size_t at = 0; at < space->dimensions; at++) {
        point[at] -= space->centre[at];
        space->scales[at] += point[at] * point[at];
    }
    for (size_t at = 0; space->factor && at < space->dimensions; at++) {
        double *restrict sums = space->factor + at * space->dimensions;
        for (size_t other = 0; other <= at; other++) {
            sums[other] += point[at] * point[other];
        }
    }
    return true;
}

static bool refuse_column(const Pass *pass, size_t column, const char *fault) {
    char quoted[QUOTED_BYTES];
    return BPS_BAD_INPUT(context_of(pass),
                         "%s %s, so the covariance is singular; leave that column out with "
                         "--features, or choose another --metric",
                         quote_column(pass->sets, column, quoted), fault);
}

/* Turns sums of products into Cholesky's factor of the correlations. */
static bool factorise(const Pass *pass, double freedom) {
    const Space *space = &pass->points->space;
    for (size_t at = 0; at < space->dimensions; at++) {
        double *row = space->factor + at * space->dimensions;
        for (size_t other = 0; other <= at; other++) {
            const double *above = space->factor + other * space->dimensions;
            double rest = row[other] / freedom * space->scales[at] * space->scales[other] -
                          sum_over(PRODUCT, row, above, other);
            if (other == at && !(rest > LEAST_OWN_VARIANCE)) {
                return refuse_column(
                    pass, at,
                    "follows from the columns before it, unless an outlier swamps them all");
            }
            row[other] = other == at ? sqrt(rest) : rest / above[other];
        }
    }
    return true;
}

/* Over both sets together, as SciPy's cdist has it. */
static bool fit_variances(Pass *pass) {
    Space *space = &pass->points->space;
    Context *context = context_of(pass);
    double count = (double)(pass->points->cells[ONLINE].rows + pass->points->cells[OFFLINE].rows);
    if (!BPS_ALLOCATE(context, space->centre, space->dimensions) ||
        !BPS_ALLOCATE(context, space->scales, space->dimensions) ||
        (space->metric == MAHALANOBIS &&
         !BPS_ALLOCATE(context, space->factor, (uint64_t)space->dimensions * space->dimensions))) {
        return false;
    }
    for (size_t at = 0; at < space->dimensions; at++) {
        space->centre[at] = pass->sums[at] / count;
    }
    empty_boxes(pass);
    pass->visit = add_deviations;
    if (!pass_over(pass)) {
        return false;
    }
    for (size_t at = 0; at < space->dimensions; at++) {
        if (pass->lows[ONLINE][at] == pass->highs[ONLINE][at] || space->scales[at] == 0) {
            return refuse_column(pass, at, "is the same for all points");
        }
        space->scales[at] = 1 / sqrt(space->scales[at] / (count - 1));
    }
    return !space->factor || factorise(pass, count - 1);
}

static bool add_to_statistics(Pass *pass, int side, uint64_t row, double *point) {
    (void)row;
    size_t dimensions = pass->points->space.dimensions;
    widen_box(pass, side, point);
    for (size_t at = 0; at < dimensions; at++) {
        pass->points->statistics.means[side][at] += point[at];
    }
    for (size_t at = 0; !pass->has_fraction && at < dimensions; at++) {
        pass->has_fraction = !is_decimal(point[at], 1);
    }
    return true;
}

/* By the corners of the two boxes. */
static ValueRange range_of(const Pass *pass) {
    const Space *space = &pass->points->space;
    double sum = 0;
    for (size_t at = 0; at < space->dimensions; at++) {
        double most = 0;
        for (int corner = 0; corner < 4; corner++) {
            most = fmax(
                most, fabs(term_of(space->form, (corner & 1 ? pass->lows : pass->highs)[ONLINE][at],
                                   (corner & 2 ? pass->lows : pass->highs)[OFFLINE][at])));
        }
        sum += most;
    }
    bool is_whole = !pass->has_fraction && sum < 0x1p50 &&
                    (space->form == SQUARES || space->form == BLOCKS || space->form == PRODUCT);
    double most = weight_of_sum(space->form, is_whole ? sum : sum * (1 + 0x1p-20));
    most = space->form == HALF_SQUARES ? fmin(most, 2 + 0x1p-20) : most;
    most = most > 0 ? fmax(most, LEAST_RANGE) : 0;
    return (ValueRange){space->form == PRODUCT ? -most : 0, most,
                        is_whole || most == 0 ? 0 : NO_PLACES, true};
}

static bool find_statistics(Pass *pass) {
    Points *points = pass->points;
    PointStatistics *statistics = &points->statistics;
    empty_boxes(pass);
    pass->visit = add_to_statistics;
    pass->embeds = true;
    if (!pass_over(pass)) {
        return false;
    }
    for (int side = ONLINE; side <= OFFLINE; side++) {
        for (size_t at = 0; at < points->space.dimensions; at++) {
            double mean = statistics->means[side][at] /= (double)points->cells[side].rows;
            statistics->spreads[side] =
                fmax(statistics->spreads[side],
                     fmax(pass->highs[side][at] - mean, mean - pass->lows[side][at]));
        }
    }
    points->source.shape.range = range_of(pass);
    return true;
}

bool bps_measure_points(Points *points, const PointSet sets[2]) {
    Context *context = points->source.context;
    size_t dimensions = points->space.dimensions;
    Metric metric = points->space.metric;
    Pass pass = {.points = points, .sets = sets, .visit = check_point};
    bool ok = BPS_ALLOCATE(context, pass.sums, 5 * (uint64_t)dimensions);
    for (int side = ONLINE; ok && side <= OFFLINE; side++) {
        pass.lows[side] = pass.sums + (size_t)(1 + side) * dimensions;
        pass.highs[side] = pass.sums + (size_t)(3 + side) * dimensions;
        ok = BPS_ALLOCATE(context, points->statistics.means[side], dimensions);
    }
    ok = ok && pass_over(&pass) &&
         (points->cells[ONLINE].rows == 0 || points->cells[OFFLINE].rows == 0 ||
          (((metric != SEUCLIDEAN && metric != MAHALANOBIS) || fit_variances(&pass)) &&
           find_statistics(&pass)));
    bps_free(pass.sums);
    return ok;
}
