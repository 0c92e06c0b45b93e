/* Bound  Say that none of an online vertex's other edges has an excess above some limit. Then its
 * best edges have at most its capacity times that limit, and what its pairs have beyond it. */
#include "passes/check/point_audit.h"

#include "base/memory.h"
#include "base/sorter.h"
#include "passes/check/inquiry.h"
#include "passes/check/suspects.h"

#include <stdlib.h>

static const Points *points_of(const Audit *audit) {
    return (const Points *)audit->problem->source;
}

bool bps_scan_claimed_pairs(const Audit *audit, RecordFunction *visit, void *state) {
    const Points *points = points_of(audit);
    Context *context = points->source.context;
    size_t dimensions = points->space.dimensions;
    uint32_t most = 0;
    for (uint64_t vertex = 0; audit->pair_count && vertex < points->cells[ONLINE].rows; vertex++) {
        most = (uint32_t)max64(most, audit->loads[ONLINE][vertex]);
    }
    double *ends = NULL;
    double *weights = NULL;
    uint32_t *neighbours = NULL;
    bool ok = BPS_ALLOCATE(context, ends, 2 * dimensions) && BPS_ALLOCATE(context, weights, most) &&
              BPS_ALLOCATE(context, neighbours, most);
    for (uint64_t at = 0; ok && at < audit->pair_count;) {
        Record record = {(uint32_t)(audit->pairs[at].key >> 32), 0, neighbours, .values = weights};
        ok = bps_keep_going(context) &&
             bps_load_points(points, ONLINE, record.online, 1, ends, &context->error);
        for (uint64_t end = at + audit->loads[ONLINE][record.online]; ok && at < end; at++) {
            uint32_t offline = neighbours[record.degree] = (uint32_t)audit->pairs[at].key;
            ok = bps_load_points(points, OFFLINE, offline, 1, ends + dimensions, &context->error);
            double weight = weights[record.degree] =
                weight_between(points->space.form, ends, ends + dimensions, dimensions) + 0.0;
            record.degree += points->sign * weight <= points->ceiling;
        }
        ok = ok && visit(state, &record);
    }
    bps_free(ends);
    bps_free(weights);
    bps_free(neighbours);
    return ok;
}

static bool is_claimed(const Audit *audit, uint32_t online, uint32_t offline) {
    uint64_t key = pair_key(online, offline);
    uint64_t at = bps_first_pair_from(audit, key);
    return at < audit->pair_count && audit->pairs[at].key == key;
}

typedef struct {
    const Audit *audit;
    const Bound *bound;
    double *prices[2];
    Inquiry inquiry;
    AuditCopy copy;
} Job;

static void link_inquiry(Job *job) {
    job->inquiry.points = points_of(job->audit);
    job->inquiry.prices[ONLINE] = job->prices[ONLINE];
    job->inquiry.prices[OFFLINE] = job->prices[OFFLINE];
    job->inquiry.state = job;
}

/* The caller frees the job, on failure too. */
static bool open_job(Job *job) {
    const Points *points = points_of(job->audit);
    Context *context = points->source.context;
    bool ok = BPS_ALLOCATE(context, job->prices[ONLINE], points->cells[ONLINE].rows) &&
              BPS_ALLOCATE(context, job->prices[OFFLINE], points->cells[OFFLINE].rows) &&
              BPS_ALLOCATE(context, job->inquiry.limits, points->cells[ONLINE].rows);
    job->inquiry.ceiling = points->ceiling;
    return ok;
}

static void free_job(Job *job) {
    bps_free(job->prices[ONLINE]);
    bps_free(job->prices[OFFLINE]);
    bps_free(job->inquiry.limits);
}

/* A price that at least half of a sample are no lower than, and half no higher. */
static uint64_t usual_vertex(const Job *job) {
    enum { SAMPLE = 25 };
    const Problem *problem = job->audit->problem;
    const ClaimedPrices *prices = &job->audit->prices[OFFLINE];
    uint64_t count = problem->source->shape.numbers[OFFLINE];
    uint64_t step = count / SAMPLE + 1;
    uint64_t usual = 0;
    int least_tilt = SAMPLE + 1;
    for (uint64_t vertex = 0; vertex < count; vertex += step) {
        int tilt = 0;
        for (uint64_t other = 0; other < count; other += step) {
            double difference = rough_price(prices, other) - rough_price(prices, vertex);
            tilt +=
                capacity_of(problem, OFFLINE, other) == 0 ? 0 : (difference > 0) - (difference < 0);
        }
        if (capacity_of(problem, OFFLINE, vertex) > 0 && abs(tilt) < least_tilt) {
            least_tilt = abs(tilt);
            usual = vertex;
        }
    }
    return usual;
}

/* What most prices share, and the bonus, is taken out before any digit is lost. */
static bool approximate_prices(const Job *job) {
    const Problem *problem = job->audit->problem;
    const ClaimedPrices *claimed = job->audit->prices;
    uint64_t usual = usual_vertex(job);
    for (int side = ONLINE; side <= OFFLINE; side++) {
        for (uint64_t vertex = 0; vertex < problem->source->shape.numbers[side]; vertex++) {
            Sum sum;
            sum_clear(&sum);
            add_price(&sum, &claimed[side], vertex, 1);
            add_price(&sum, &claimed[OFFLINE], usual, side == ONLINE ? 1 : -1);
            if (side == ONLINE) {
                bps_sum_add(&sum, -signed_digits(job->bound->bonus), job->bound->bonus.exponent);
            }
            double price = bps_sum_value(&sum);
            if (!(fabs(price) < 1e280)) {
                return BPS_FAIL(&problem->source->context->error, BPSTREAM_REJECTED,
                                "the prices are beyond 1e280, and so no proof for any points");
            }
            job->prices[side][vertex] = capacity_of(problem, side, vertex) == 0
                                            ? INFINITY
                                            : price - fabs(price) * SLOPPINESS / 2;
        }
    }
    return true;
}

static void find_excess(const Job *job, uint32_t online, uint32_t offline, double weight,
                        Sum *sum) {
    sum_clear(sum);
    bps_add_excess(job->bound, online, offline,
                   bps_shortest_decimal(merit_of(job->audit->problem, weight)), 1, sum);
}

/* A double whose shortest decimal is no less than the sum. */
static double rounded_up(Sum *sum) {
    double value = bps_sum_value(sum);
    sum_add_decimal(sum, bps_shortest_decimal(-value));
    return bps_sum_sign(sum) > 0 ? nextafter(value, INFINITY) : value;
}

static double judge_excess(const Inquiry *inquiry, uint32_t online, uint32_t offline,
                           double weight) {
    const Job *job = inquiry->state;
    if (is_claimed(job->audit, online, offline)) {
        return 0;
    }
    Sum excess;
    find_excess(job, online, offline, weight, &excess);
    return rounded_up(&excess);
}

static double judge_opening(const Inquiry *inquiry, uint32_t online, uint32_t offline,
                            double weight) {
    const Audit *audit = ((const Job *)inquiry->state)->audit;
    return pays(audit->problem, weight) && !is_claimed(audit, online, offline) ? INFINITY : 0;
}

static bool run_inquiry(Source *source, void *state) {
    Job *job = state;
    const Points *points = (const Points *)source;
    link_inquiry(job);
    job->inquiry.judge = job->inquiry.seeks_openings ? judge_opening : judge_excess;
    return points->cells[ONLINE].rows == 0 || points->cells[OFFLINE].rows == 0 ||
           ((bps_has_few_dimensions(points) ? bps_inquire_by_balls
                                            : bps_inquire_by_cosines)(&job->inquiry) &&
            bps_merge_highest(source->context, job->inquiry.limits, points->cells[ONLINE].rows));
}

static void serialise_inquiry(Serialiser *serialiser, Source *source, void *state) {
    Job *job = state;
    const uint64_t *numbers = source->shape.numbers;
    bps_serialise_audit(serialiser, source, &job->copy, &job->audit, &job->bound);
    SERIALISE_RAW(serialiser, job->inquiry);
    SERIALISE_ARRAY(serialiser, job->prices[ONLINE], numbers[ONLINE]);
    SERIALISE_ARRAY(serialiser, job->prices[OFFLINE], numbers[OFFLINE]);
    if (serialiser->is_reading) {
        job->inquiry.limits = bps_new_array(serialiser, numbers[ONLINE], sizeof(double));
    }
}

const RemoteRead bps_inquiry_remote_read = {sizeof(Job), serialise_inquiry, run_inquiry, BY_SEARCH};

static bool inquire(Job *job) {
    return bps_run_remote_read(job->audit->problem->source, &bps_inquiry_remote_read, job);
}

static void add_limits(const Job *job, Bound *bound) {
    const Audit *audit = job->audit;
    const Problem *problem = audit->problem;
    const uint64_t *numbers = problem->source->shape.numbers;
    const KeyedValue *pair = audit->pairs;
    for (uint32_t online = 0; online < numbers[ONLINE]; online++) {
        const Decimal limit = bps_shortest_decimal(job->inquiry.limits[online]);
        Sum sum;
        sum_clear(&sum);
        sum_add_decimal(&sum, limit);
        bps_sum_add_times(&bound->with_best, &sum,
                          (int64_t)min64(capacity_of(problem, ONLINE, online), numbers[OFFLINE]));
        for (uint32_t left = audit->pair_count ? audit->loads[ONLINE][online] : 0; left > 0;
             left--, pair++) {
            find_excess(job, online, (uint32_t)pair->key, value_of(pair->value), &sum);
            bps_sum_add(&sum, -signed_digits(limit), limit.exponent);
            bps_sum_add_times(&bound->with_best, &sum, bps_sum_sign(&sum) > 0);
        }
    }
}

bool bps_bound_points(const Audit *audit, Bound *bound) {
    const Problem *problem = audit->problem;
    Job job = {audit, bound, .inquiry.nothing = bound->least_excess};
    if (problem->range.places == NO_PLACES) {
        double negligible = bps_negligible_rounding(problem, audit->pairs, audit->pair_count, 0);
        job.inquiry.tolerance = fmin(negligible / 2 / (double)max64(problem->rooms[ONLINE], 1),
                                     CHECKED_LEEWAY * bps_scale_of(finest_exponent(audit->prices)));
    }
    bool ok = open_job(&job) && approximate_prices(&job) && inquire(&job);
    if (ok) {
        add_limits(&job, bound);
    }
    free_job(&job);
    return ok;
}

/* At these prices, just the edges between vertices with room have an excess. */
bool bps_is_maximal_among_points(const Audit *audit, bool *is_maximal) {
    const Problem *problem = audit->problem;
    const uint64_t *numbers = problem->source->shape.numbers;
    Job job = {audit, .inquiry.seeks_openings = true};
    bool ok = open_job(&job);
    bool has_room[2] = {false, false};
    for (int side = ONLINE; ok && side <= OFFLINE; side++) {
        for (uint64_t vertex = 0; vertex < numbers[side]; vertex++) {
            bool is_open = audit->loads[side][vertex] < capacity_of(problem, side, vertex);
            job.prices[side][vertex] = is_open ? -1e250 : INFINITY;
            has_room[side] |= is_open;
        }
    }
    job.inquiry.ceiling = fmin(job.inquiry.ceiling, -break_even(problem));
    ok = ok && (!has_room[ONLINE] || !has_room[OFFLINE] || inquire(&job));
    *is_maximal = true;
    for (uint64_t online = 0; ok && online < numbers[ONLINE]; online++) {
        *is_maximal &= job.inquiry.limits[online] == 0;
    }
    free_job(&job);
    return ok;
}
