/* The kernels, for whatever vectors the including file is compiled for. It defines KERNELS, their
 * name; VECTOR_BYTES; MULTIPLY_ADD; and ANY, which tells whether a comparison held anywhere. */
#include "stream/points/kernels.h"

typedef float Floats __attribute__((vector_size(VECTOR_BYTES)));
typedef double Doubles __attribute__((vector_size(VECTOR_BYTES)));

enum {
    FLOATS = VECTOR_BYTES / sizeof(float),
    DOUBLES = VECTOR_BYTES / sizeof(double),
    /* Twelve sums, two operands and a factor fill the registers. */
    TILE_ROWS = 6,
    TILE_COLUMNS = 2 * FLOATS,
    STRIP_DEPTH = 256
};

static double weigh(Form form, const double *first, const double *second, size_t dimensions) {
    return form == BLOCKS    ? weight_between(BLOCKS, first, second, dimensions)
           : form == PRODUCT ? weight_between(PRODUCT, first, second, dimensions)
                             : weight_of_sum(form, sum_over(SQUARES, first, second, dimensions));
}

typedef struct {
    Floats columns[STRIP_DEPTH][2];
    size_t column;
    size_t width;
    size_t start;
    size_t depth;
} Strip;

static void multiply_tile(const Multiplication *job, const Strip *strip, size_t first) {
    const float *rows[TILE_ROWS];
    Floats sums[TILE_ROWS][2] = {{{0}}};
    for (size_t row = 0; row < TILE_ROWS; row++) {
        rows[row] = job->left + min64(first + row, job->rows - 1) * job->depth + strip->start;
    }
    for (size_t at = 0; at < strip->depth; at++) {
#pragma GCC unroll 6
        for (size_t row = 0; row < TILE_ROWS; row++) {
            Floats factor = rows[row][at] - (Floats){0};
            sums[row][0] = MULTIPLY_ADD(factor, strip->columns[at][0], sums[row][0]);
            sums[row][1] = MULTIPLY_ADD(factor, strip->columns[at][1], sums[row][1]);
        }
    }
    float tile[TILE_ROWS][TILE_COLUMNS];
#pragma GCC unroll 6
    for (size_t row = 0; row < TILE_ROWS; row++) {
        const Floats halves[2] = {sums[row][0], sums[row][1]};
        memcpy(tile[row], halves, sizeof halves);
    }
    for (size_t row = 0; row < min64(TILE_ROWS, job->rows - first); row++) {
        float *products = job->products + (first + row) * job->columns + strip->column;
        for (size_t at = 0; at < strip->width; at++) {
            products[at] += tile[row][at];
        }
    }
}

static void multiply(const Multiplication *job) {
    Strip strip;
    memset(job->products, 0, job->rows * job->columns * sizeof *job->products);
    for (strip.start = 0; strip.start < job->depth; strip.start += STRIP_DEPTH) {
        strip.depth = min64(job->depth - strip.start, STRIP_DEPTH);
        for (strip.column = 0; strip.column < job->columns; strip.column += TILE_COLUMNS) {
            strip.width = min64(job->columns - strip.column, TILE_COLUMNS);
            for (size_t column = 0; column < TILE_COLUMNS; column++) {
                const float *point = job->right + strip.start +
                                     (strip.column + min64(column, strip.width - 1)) * job->depth;
                for (size_t at = 0; at < strip.depth; at++) {
                    strip.columns[at][column / FLOATS][column % FLOATS] = point[at];
                }
            }
            for (size_t row = 0; row < job->rows; row += TILE_ROWS) {
                multiply_tile(job, &strip, row);
            }
        }
    }
}

static void unfold(const Unfolding *unfolding, const float *products, size_t count,
                   double *restrict costs) {
    const Unfolding fixed = *unfolding;
    for (size_t at = 0; at < count; at++) {
        costs[at] = fixed.factor * products[at] + fixed.row_term + fixed.column_terms[at];
    }
    for (size_t at = 0; fixed.takes_root && at < count; at++) {
        costs[at] = sqrt(0.5 * (costs[at] + fabs(costs[at])));
    }
    for (size_t at = 0; fixed.ceiling < INFINITY && at < count; at++) {
        costs[at] = costs[at] > fixed.ceiling ? INFINITY : costs[at];
    }
}

static inline Doubles sums_at(const double *values, double sign, const double *addends, size_t at) {
    Doubles loaded[2];
    memcpy(&loaded[0], values + at, sizeof *loaded);
    memcpy(&loaded[1], addends + at, sizeof *loaded);
    return sign * loaded[0] + loaded[1];
}

static size_t find_below(const double *values, double sign, const double *addends, double limit,
                         size_t from, size_t count) {
    for (; from + 2 * (size_t)DOUBLES <= count; from += 2 * (size_t)DOUBLES) {
        if (ANY((sums_at(values, sign, addends, from) < limit) |
                (sums_at(values, sign, addends, from + DOUBLES) < limit))) {
            break;
        }
    }
    while (from < count && !(sign * values[from] + addends[from] < limit)) {
        from++;
    }
    return from;
}

static double narrow(const double *point, const double *origin, double scale, size_t dimensions,
                     float *restrict narrowed) {
    for (size_t at = 0; at < dimensions; at++) {
        narrowed[at] = (float)((point[at] - origin[at]) * scale);
    }
    return sum_over(SQUARES, point, origin, dimensions);
}

const Kernels KERNELS = {weigh, multiply, unfold, find_below, narrow};
