/* What a search offers, against a look at every pair. */
#include "stream/points/points.h"
#include "tests/support/support.h"

enum { ROWS = 40, COLUMNS = 300, MOST_DIMENSIONS = 20 };

typedef struct {
    double limits[ROWS];
    bool is_offered[ROWS][COLUMNS];
} Offers;

static void begin(Seeker *seeker) {
    seeker->limit = ((Offers *)seeker->search->state)->limits[seeker->vertex];
    seeker->hint = seeker->vertex % 2 ? NO_VERTEX : seeker->vertex * 7;
}

static void offer(Seeker *seeker, uint32_t other, double weight) {
    (void)weight;
    bool *is_offered = &((Offers *)seeker->search->state)->is_offered[seeker->vertex][other];
    cr_assert(!*is_offered);
    *is_offered = true;
}

static double draw(Random *random) {
    return (double)(random_next(random) >> 11) * 0x1p-53;
}

static double cost_between(const Points *points, uint32_t row, uint32_t column) {
    double ends[2][MOST_DIMENSIONS];
    Error error;
    cr_assert(bps_load_points(points, ONLINE, row, 1, ends[0], &error) &&
              bps_load_points(points, OFFLINE, column, 1, ends[1], &error));
    return points->sign *
           weight_between(points->space.form, ends[0], ends[1], points->space.dimensions);
}

/* Prices that nearly cancel one point's costs, as those of a solution do, and limits that lie just
 * above a sum. */
static void check_search(Source *source, Random *random) {
    const Points *points = (Points *)source;
    static Offers offers;
    double prices[COLUMNS];
    double noise = random_below(random, 2) ? 0 : fabs(cost_between(points, 1, 1)) / 50;
    memset(&offers, 0, sizeof offers);
    for (uint32_t column = 0; column < COLUMNS; column++) {
        prices[column] =
            column % 31 ? noise * draw(random) - cost_between(points, 0, column) : INFINITY;
    }
    for (uint32_t row = 0; row < ROWS; row++) {
        uint32_t column = 1 + (uint32_t)random_below(random, 30);
        offers.limits[row] =
            nextafter(cost_between(points, row, column) + prices[column], INFINITY);
    }
    const Search search = {.prices = prices,
                           .sign = points->sign,
                           .ceiling = INFINITY,
                           .state = &offers,
                           .begin = begin,
                           .offer = offer};
    cr_assert(bps_search(source, &search));
    for (uint32_t cell = 0; cell < ROWS * COLUMNS; cell++) {
        uint32_t row = cell / COLUMNS;
        uint32_t column = cell % COLUMNS;
        cr_assert_eq(offers.is_offered[row][column],
                     cost_between(points, row, column) + prices[column] < offers.limits[row],
                     "%s in %zu dimensions", bps_metric_name(points->space.metric),
                     points->space.dimensions);
    }
}

Test(search, offers_just_the_edges_below_the_limit) {
    static double values[(ROWS + COLUMNS) * MOST_DIMENSIONS];
    static const uint32_t DIMENSIONS[] = {1, 2, 3, 4, MOST_DIMENSIONS};
    Random random = {7, 0};
    for (unsigned turn = 0; turn < 4 * COUNT_OF(DIMENSIONS) * DEFAULT_METRIC; turn++) {
        Metric metric = turn % DEFAULT_METRIC;
        uint32_t dimensions =
            metric == HAVERSINE ? 2 : DIMENSIONS[turn / DEFAULT_METRIC % COUNT_OF(DIMENSIONS)];
        double width =
            metric == HAVERSINE ? 80 * pow(1e-4, draw(&random)) : pow(1e30, draw(&random) - 0.5);
        double shifts[2] = {width * (double)random_below(&random, 2), -width * draw(&random)};
        shifts[0] *= metric == HAVERSINE ? 0.1 : random_below(&random, 2) ? 1e5 : 1;
        for (size_t at = 0; at < (size_t)(ROWS + COLUMNS) * dimensions; at++) {
            values[at] = width * draw(&random) + shifts[at >= (size_t)ROWS * dimensions];
        }
        Context *context = new_context("points=yes metric=%s", bps_metric_name(metric));
        PointSet sets[2] = {
            {.cells = cells_of_doubles(values, ROWS, dimensions)},
            {.cells = cells_of_doubles(values + (size_t)ROWS * dimensions, COLUMNS, dimensions)}};
        Source *source = bps_points_source(context, sets);
        cr_assert(source, "%s", bpstream_message(context));
        const uint32_t *orders[2];
        const SearchType *type = source->type->search;
        check_search(type->arrange ? type->arrange(source, orders) : source, &random);
        bps_source_free(source);
        bpstream_context_free(context);
    }
}
