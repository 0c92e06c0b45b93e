/* Nested balls around the offline points, each with a plane under its prices. Every cost is convex,
 * and so above its tangent at a ball's centre. That is all the geometry that a proof rests on: a
 * poor order of the points or a poor slope can cost only time. */
#include "base/memory.h"

#include "base/batches.h"
#include "base/pipeline.h"
#include "passes/check/inquiry.h"
#include "stream/points/order.h"

enum { MOST_AXES = 16, LEAF = 8, SAMPLE = 24, ROWS_A_TASK = 2048, DEEPEST = 40 };

/* A ball is an array of doubles: these, its centre, and its slopes. */
enum { RADIUS, CHEAPEST, HEIGHT, CENTRE };

/* Ball 1 has all the points, and ball b those of 2b and 2b + 1. Ball `leaves` + i has the i-th run
 * of LEAF. */
typedef struct {
    const Inquiry *inquiry;
    Form form;
    size_t axes;
    size_t count;
    size_t leaves;
    uint32_t *order;
    double *points; /* in that order */
    double *prices;
    double *balls;
    double *online;
} Balls;

static double *ball_at(const Balls *balls, size_t ball) {
    return balls->balls + ball * (CENTRE + 2 * balls->axes);
}

static inline double dot(const double *first, const double *second, size_t axes) {
    double sum = 0;
    for (size_t axis = 0; axis < axes; axis++) {
        sum += first[axis] * second[axis];
    }
    return sum;
}

/* Least squares by conjugate gradients, on offsets and residuals that have the mean 0. */
static void fit_slopes(double offsets[][MOST_AXES], double *residuals, size_t count, size_t axes,
                       double *slopes) {
    double direction[MOST_AXES] = {0};
    double before = INFINITY;
    double first = 0;
    for (size_t turn = 0; turn <= axes; turn++) {
        double gradient[MOST_AXES] = {0};
        for (size_t at = 0; at < count * axes; at++) {
            gradient[at % axes] += offsets[at / axes][at % axes] * residuals[at / axes];
        }
        double square = dot(gradient, gradient, axes);
        first = turn ? first : square;
        for (size_t axis = 0; axis < axes; axis++) {
            direction[axis] = gradient[axis] + square / before * direction[axis];
        }
        double rises[SAMPLE];
        for (size_t at = 0; at < count; at++) {
            rises[at] = dot(offsets[at], direction, axes);
        }
        double step = square / dot(rises, rises, count);
        if (!(square > first * 0x1p-90) || !isfinite(step)) {
            return;
        }
        for (size_t axis = 0; axis < axes; axis++) {
            slopes[axis] += step * direction[axis];
        }
        for (size_t at = 0; at < count; at++) {
            residuals[at] -= step * rises[at];
        }
        before = square;
    }
}

static void choose_centre_and_slopes(const Balls *balls, size_t first, size_t end, double *ball) {
    size_t axes = balls->axes;
    double *centre = ball + CENTRE;
    const double *anchor = balls->points + first * axes;
    double offsets[SAMPLE][MOST_AXES];
    double residuals[SAMPLE];
    double sums[MOST_AXES] = {0};
    double rise = 0;
    size_t count = 0;
    for (size_t at = first; at < end; at += (end - first) / SAMPLE + 1) {
        if (balls->prices[at] == INFINITY) {
            continue;
        }
        for (size_t axis = 0; axis < axes; axis++) {
            sums[axis] += offsets[count][axis] = balls->points[at * axes + axis] - anchor[axis];
        }
        rise += residuals[count++] = balls->prices[at] - ball[CHEAPEST];
    }
    double share = 1 / (double)max64(count, 1);
    for (size_t at = 0; at < count; at++) {
        residuals[at] -= rise * share;
        for (size_t axis = 0; axis < axes; axis++) {
            offsets[at][axis] -= sums[axis] * share;
        }
    }
    for (size_t axis = 0; axis < axes; axis++) {
        centre[axis] = anchor[axis] + sums[axis] * share;
    }
    double length = sqrt(dot(centre, centre, axes));
    for (size_t axis = 0; balls->form == ARC && axis < axes; axis++) {
        centre[axis] = length > 0.1 ? centre[axis] / length : anchor[axis];
    }
    fit_slopes(offsets, residuals, count, axes, centre + axes);
}

static void fit_ball(const Balls *balls, size_t index) {
    size_t axes = balls->axes;
    size_t width = LEAF * balls->leaves >> highest_bit(index);
    size_t first = (index - ((size_t)1 << highest_bit(index))) * width;
    size_t end = min64(first + width, balls->count);
    double *ball = ball_at(balls, index);
    ball[CHEAPEST] = ball[HEIGHT] = INFINITY;
    for (size_t at = first; at < end; at++) {
        ball[CHEAPEST] = balls->prices[at] < ball[CHEAPEST] ? balls->prices[at] : ball[CHEAPEST];
    }
    if (ball[CHEAPEST] == INFINITY) {
        return;
    }
    choose_centre_and_slopes(balls, first, end, ball);
    double square = 0;
    for (size_t at = first; at < end; at++) {
        double offset[MOST_AXES];
        for (size_t axis = 0; axis < axes; axis++) {
            offset[axis] = balls->points[at * axes + axis] - ball[CENTRE + axis];
        }
        double height = balls->prices[at] - dot(offset, ball + CENTRE + axes, axes);
        double reach = balls->prices[at] < INFINITY ? dot(offset, offset, axes) : 0;
        ball[HEIGHT] = height >= ball[HEIGHT] ? ball[HEIGHT] : height;
        square = reach > square ? reach : square;
    }
    ball[RADIUS] = sqrt(square) * (1 + 8 * SLOPPINESS) + 0x1p-500;
    double steepness = sqrt(dot(ball + CENTRE + axes, ball + CENTRE + axes, axes));
    ball[HEIGHT] -= (fabs(ball[HEIGHT]) + (double)axes * steepness * ball[RADIUS]) * SLOPPINESS;
    if (!isfinite(ball[HEIGHT])) {
        ball[HEIGHT] = ball[CHEAPEST];
        memset(ball + CENTRE + axes, 0, axes * sizeof *ball);
    }
}

static bool fit_balls(void *state, uint64_t task, unsigned thread, Error *error) {
    (void)thread;
    (void)error;
    const Balls *balls = state;
    for (size_t ball = max64(task * ROWS_A_TASK, 1);
         ball < min64((task + 1) * ROWS_A_TASK, 2 * balls->leaves); ball++) {
        fit_ball(balls, ball);
    }
    return true;
}

/* At an offset y from a centre, the cost is at least value + gradient.y + curve |y|^2. */
typedef struct {
    double value;
    double size; /* of what was rounded */
    double curve;
    double gradient[MOST_AXES];
} Tangent;

static inline void find_tangent(const Balls *balls, const double *point, const double *ball,
                                const double *slopes, Tangent *tangent) {
    size_t axes = balls->axes;
    Form form = balls->form;
    double *gradient = tangent->gradient;
    double value = 0;
    double size = 0;
    for (size_t axis = 0; axis < axes; axis++) {
        double away = ball[CENTRE + axis] - point[axis];
        double slope = slopes && fabs(away) < ball[RADIUS] ? -slopes[axis] : copysign(1, away);
        gradient[axis] = form == PRODUCT  ? balls->inquiry->points->sign * point[axis]
                         : form == BLOCKS ? (fabs(slope) < 1 ? slope : copysign(1, slope))
                                          : away;
        double term = gradient[axis] * (form == PRODUCT ? ball[CENTRE + axis] : away);
        value += term;
        size += fabs(term);
    }
    double factor = form == SQUARES ? 2 : 1;
    tangent->curve = form == SQUARES ? 1 : form == HALF_SQUARES ? 0.5 : 0;
    if (form == ROOT || form == ARC) {
        double length = sqrt(value);
        /* The arc is steep near the far pole, so its tangent is taken a little short of that. */
        double at = form == ARC && length > 1.99 ? 1.99 : length;
        double steepness = form == ARC ? EARTH_KM / sqrt(1 - at * at / 4) : 1;
        value =
            length > 0x1p-500 ? (form == ARC ? arc_over(at) + steepness * (length - at) : at) : 0;
        size = form == ARC ? value * steepness / EARTH_KM : value;
        factor = length > 0x1p-500 ? steepness / length : 0;
    }
    tangent->value = form == HALF_SQUARES ? value / 2 : value;
    tangent->size = size + factor * sqrt(dot(gradient, gradient, axes)) * ball[RADIUS];
    for (size_t axis = 0; axis < axes; axis++) {
        gradient[axis] *= factor;
    }
}

/* Of the tangent plus a plane through the centre, which may be NULL. */
static inline double least_in_ball(const Balls *balls, const double *ball, const Tangent *tangent,
                                   const double *slopes) {
    size_t axes = balls->axes;
    double radius = ball[RADIUS];
    double gradient[MOST_AXES];
    for (size_t axis = 0; axis < axes; axis++) {
        gradient[axis] = tangent->gradient[axis] + (slopes ? slopes[axis] : 0);
    }
    double fall = 0;
    if (balls->form == ARC) { /* on the unit sphere, centre.y is -|y|^2 / 2 */
        double outwards = dot(gradient, ball + CENTRE, axes);
        for (size_t axis = 0; axis < axes; axis++) {
            gradient[axis] -= outwards * ball[CENTRE + axis];
        }
        fall =
            (outwards > 0 ? outwards * radius * radius / 2 : 0) + fabs(outwards) * 2 * SLOPPINESS;
    }
    double steepness = sqrt(dot(gradient, gradient, axes));
    double way =
        steepness < 2 * tangent->curve * radius ? steepness / (2 * tangent->curve) : radius;
    fall += (steepness - tangent->curve * way) * way;
    return tangent->value - fall - (tangent->size + fall) * (1 + (double)axes / 4) * SLOPPINESS;
}

static bool settle_ball(const Balls *balls, uint32_t online, const double *ball) {
    const Inquiry *inquiry = balls->inquiry;
    const double *point = balls->online + online * balls->axes;
    const double *slopes = ball + CENTRE + balls->axes;
    if (ball[CHEAPEST] == INFINITY) {
        return true;
    }
    Tangent tangent;
    find_tangent(balls, point, ball, slopes, &tangent);
    double tilted = least_in_ball(balls, ball, &tangent, slopes) + ball[HEIGHT];
    if (tilted + inquiry->prices[ONLINE][online] > 0 && settle_edges(inquiry, online, tilted)) {
        return true;
    }
    if (balls->form == BLOCKS) {
        find_tangent(balls, point, ball, NULL, &tangent);
    }
    double cost = least_in_ball(balls, ball, &tangent, NULL);
    cost = balls->form != PRODUCT && cost < 0 ? 0 : cost;
    return cost > inquiry->ceiling ||
           settle_edges(inquiry, online, fmax(tilted, cost + ball[CHEAPEST]));
}

static void settle_point(const Balls *balls, uint32_t online) {
    size_t axes = balls->axes;
    const double *point = balls->online + online * axes;
    size_t stack[DEEPEST] = {1};
    for (size_t depth = 1; depth > 0;) {
        size_t ball = stack[--depth];
        if (settle_ball(balls, online, ball_at(balls, ball))) {
            continue;
        }
        if (ball < balls->leaves) {
            bool is_nearer = sum_over(SQUARES, point, ball_at(balls, 2 * ball + 1) + CENTRE, axes) <
                             sum_over(SQUARES, point, ball_at(balls, 2 * ball) + CENTRE, axes);
            stack[depth++] = 2 * ball + !is_nearer;
            stack[depth++] = 2 * ball + is_nearer;
            continue;
        }
        size_t first = (ball - balls->leaves) * LEAF;
        for (size_t at = first; at < min64(first + LEAF, balls->count); at++) {
            settle_edge(balls->inquiry, online, balls->order[at],
                        weight_between(balls->form, point, balls->points + at * axes, axes));
        }
    }
}

static bool settle_points(void *state, uint64_t from, uint64_t end, unsigned thread, Error *error) {
    (void)thread;
    const Balls *balls = state;
    const Points *points = balls->inquiry->points;
    for (uint64_t online = from; online < end; online++) {
        if (!bps_is_wanted(points->source.context, error)) {
            return false;
        }
        if (balls->inquiry->prices[ONLINE][online] < INFINITY) {
            settle_point(balls, (uint32_t)online);
        }
    }
    return true;
}

/* The points are loaded afresh, by an order that is checked to have each of them. */
static bool gather_points(Balls *balls) {
    const Points *points = balls->inquiry->points;
    Context *context = points->source.context;
    size_t axes = balls->axes;
    double *loaded = NULL;
    uint64_t *seen = NULL;
    bool ok = BPS_ALLOCATE(context, loaded, balls->count * axes) &&
              BPS_ALLOCATE(context, seen, bitset_words(balls->count)) &&
              bps_load_points(points, OFFLINE, 0, balls->count, loaded, &context->error) &&
              memcpy(balls->points, loaded, balls->count * axes * sizeof *loaded) &&
              bps_order_points(context, balls->points, axes, (uint32_t)balls->count, balls->order);
    for (size_t at = 0; ok && at < balls->count; at++) {
        memcpy(balls->points + at * axes, loaded + balls->order[at] * axes, axes * sizeof *loaded);
        balls->prices[at] = balls->inquiry->prices[OFFLINE][balls->order[at]];
        bitset_add(seen, balls->order[at]);
    }
    ok = ok && (bitset_count(seen, balls->count) == balls->count || bps_graph_changed(context));
    bps_free(loaded);
    bps_free(seen);
    return ok;
}

bool bps_inquire_by_balls(const Inquiry *inquiry) {
    const Points *points = inquiry->points;
    Context *context = points->source.context;
    uint64_t rows = points->cells[ONLINE].rows;
    Balls balls = {.inquiry = inquiry,
                   .form = points->space.form,
                   .axes = points->space.dimensions,
                   .count = points->cells[OFFLINE].rows};
    balls.leaves = (size_t)1 << bit_length((max64(balls.count, 1) - 1) / LEAF);
    unsigned threads = bps_threads(context);
    bool ok = BPS_ALLOCATE(context, balls.order, balls.count) &&
              BPS_ALLOCATE(context, balls.points, balls.count * balls.axes) &&
              BPS_ALLOCATE(context, balls.prices, balls.count) && gather_points(&balls) &&
              BPS_ALLOCATE(context, balls.balls, 2 * balls.leaves * (CENTRE + 2 * balls.axes)) &&
              BPS_ALLOCATE(context, balls.online, rows * balls.axes) &&
              bps_load_points(points, ONLINE, 0, rows, balls.online, &context->error) &&
              bps_run_tasks(context, &(Tasks){&balls, 2 * balls.leaves / ROWS_A_TASK + 1, threads,
                                              fit_balls, NULL}) &&
              bps_share_rows(context, &(RowTasks){&balls, rows, ROWS_A_TASK, threads, settle_points,
                                                  "verifying"});
    bps_free(balls.order);
    bps_free(balls.points);
    bps_free(balls.prices);
    bps_free(balls.balls);
    bps_free(balls.online);
    return ok;
}
