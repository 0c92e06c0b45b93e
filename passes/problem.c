#include "passes/problem.h"

#include "base/memory.h"
#include "stream/joiner.h"

#include <inttypes.h>
#include <math.h>

/* Steps up to the largest magnitude. A decimal grid may get only a tenth of its limit. */
#define LEAST_STEP_LIMIT (10 * 0x1p31)
#define MOST_STEP_LIMIT 0x1p48
/* Three prices must add up within 64 bits. */
#define MOST_UNITS 0x1p61

enum { MOST_GRID_PLACES = 300 };

static uint64_t room_of_side(const Problem *problem, int side) {
    const Shape *shape = &problem->source->shape;
    const Capacities *capacities = &problem->capacities[side];
    uint64_t degree = side == ONLINE ? shape->max_degree : shape->linked[ONLINE];
    uint64_t room = capacities->each ? 0 : shape->linked[side] * min64(capacities->all, degree);
    for (uint64_t vertex = 0; capacities->each && vertex < shape->numbers[side]; vertex++) {
        room += min64(capacities->each[vertex], degree);
    }
    return room;
}

/* Without pow(), whose last digit differs between machines. */
static double power_of_ten(int exponent) {
    double power = 1;
    for (uint64_t left = (uint64_t)(exponent < 0 ? -exponent : exponent); left > 0;
         left -= min64(left, MOST_PLACES)) {
        power *= bps_power_of_ten(min64(left, MOST_PLACES));
    }
    return exponent < 0 ? 1 / power : power;
}

static ValueRange range_of(const Problem *problem) {
    ValueRange range = {0};
    if (problem->offline_weights) {
        bps_widen_range(&range, problem->offline_weights, problem->source->shape.numbers[OFFLINE]);
        return range;
    }
    return problem->has_weights ? problem->source->shape.range : (ValueRange){1, 1, 0, true};
}

static bool lay_grid(Problem *problem) {
    const ValueRange range = range_of(problem);
    Grid *grid = &problem->grid;
    double pairs = problem->most_pairs ? (double)problem->pair_limit : 0;
    double largest = fmax(problem->most_pairs ? -range.least : 0, fmax(range.most, 0));
    double steps = fmin(fmax(MOST_UNITS / (2 * pairs + 3), LEAST_STEP_LIMIT), MOST_STEP_LIMIT);
    int places = range.places == NO_PLACES ? MOST_GRID_PLACES : (int)range.places;
    while (largest * power_of_ten(places) > steps) {
        places--;
    }
    *grid = (Grid){.places = places,
                   .scale = power_of_ten(places) * (problem->minimize ? -1 : 1),
                   .lowest = problem->most_pairs ? -2 * MOST_STEP_LIMIT : -1,
                   .is_exact =
                       largest == 0 || (range.places != NO_PLACES && places == (int)range.places)};
    int64_t least = units_of(grid, problem->minimize ? range.most : range.least);
    int64_t most = units_of(grid, problem->minimize ? range.least : range.most);
    if (problem->most_pairs) {
        Total bonus = (Total)problem->pair_limit * (most - least) + (least < 0 ? -least : 0) + 1;
        if (bonus + most > (Total)MOST_UNITS) {
            return BPS_BAD_INPUT(problem->source->context,
                                 "%" PRIu64
                                 " pairs with weights this fine exceed 64-bit prices; round the "
                                 "weights to fewer digits",
                                 problem->pair_limit);
        }
        grid->bonus = (int64_t)bonus;
    }
    grid->least = least + grid->bonus;
    grid->most = most + grid->bonus;
    return true;
}

bool bps_settle_problem(Problem *problem) {
    if (!bps_measure(problem->source)) {
        return false;
    }
    problem->pair_limit =
        min64(min64(room_of_side(problem, ONLINE), room_of_side(problem, OFFLINE)),
              problem->source->shape.edges);
    return lay_grid(problem);
}

double bps_weight_of(const Grid *grid, Total units, uint64_t pairs) {
    return (double)(units - (Total)grid->bonus * pairs) / grid->scale + 0.0;
}

/* An edge is off by half a unit, and a little for the product of doubles. */
static double error_of_one_assignment(const Problem *problem) {
    return problem->grid.is_exact ? 0 : 0.65 * (double)problem->pair_limit / problem->grid.scale;
}

double bps_rounding_loss(const Problem *problem) {
    return 2 * fabs(error_of_one_assignment(problem));
}

void bps_warn_of_rounding(const Problem *problem, double weight) {
    double loss = bps_rounding_loss(problem);
    if (loss > 1e-4 * fabs(weight)) {
        bps_warn(problem->source->context,
                 "warning: the weights range so widely that rounding them may cost up to %.2g, "
                 "beside a total of %.6g; leave out edges whose values stand for 'never'",
                 loss * 1.05, weight);
    }
}

uint64_t bps_pair_bound(const Problem *problem, Total units) {
    Total pairs =
        problem->grid.least > 0 ? units / problem->grid.least : (Total)problem->pair_limit;
    return pairs < (Total)problem->pair_limit ? (uint64_t)pairs : problem->pair_limit;
}

double bps_weight_bound(const Problem *problem, Total units, uint64_t pairs) {
    const Grid *grid = &problem->grid;
    double bound = bps_weight_of(grid, units, pairs);
    if (problem->most_pairs && bps_pair_bound(problem, units) > pairs) {
        /* The prices then say little, but no pair is better than the best edge. */
        uint64_t count = grid->most > grid->bonus ? bps_pair_bound(problem, units) : pairs;
        bound = bps_weight_of(grid, (Total)grid->most * count, count);
    }
    return bound + error_of_one_assignment(problem);
}

typedef struct {
    const Problem *problem;
    RecordFunction *visit;
    void *state;
    double *weights; /* where the edges have none of their own */
    size_t capacity;
} Scan;

static bool supply_weights(Scan *scan, Record *record) {
    size_t known = scan->capacity;
    if (!BPS_RESERVE(scan->problem->source->context, scan->weights, scan->capacity,
                     record->degree)) {
        return false;
    }
    for (; known < scan->capacity; known++) {
        scan->weights[known] = 1;
    }
    const double *by_offline = scan->problem->offline_weights;
    for (uint32_t at = 0; by_offline && at < record->degree; at++) {
        scan->weights[at] = by_offline[record->neighbours[at]];
    }
    record->weights = scan->weights;
    return true;
}

static bool visit_records(void *state, const Block *block) {
    Scan *scan = state;
    const Problem *problem = scan->problem;
    bool has_own = problem->has_weights && !problem->offline_weights;
    for (uint32_t index = 0; index < block->records; index++) {
        uint32_t start = block->starts[index];
        Record record = {block->first + index, block->starts[index + 1] - start,
                         block->neighbours + start, has_own ? block->values + start : NULL};
        if (record.degree > problem->source->shape.max_degree) {
            return bps_graph_changed(problem->source->context);
        }
        if (!(has_own || supply_weights(scan, &record)) || !scan->visit(scan->state, &record)) {
            return false;
        }
    }
    return true;
}

bool bps_scan_records(const Problem *problem, const char *stage, RecordFunction *visit,
                      void *state) {
    Scan scan = {.problem = problem, .visit = visit, .state = state};
    bool ok =
        bps_scan_whole_records(problem->source, &(Visitor){stage, visit_records, &scan, NULL});
    bps_free(scan.weights);
    return ok;
}
