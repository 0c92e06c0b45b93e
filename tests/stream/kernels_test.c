/* The vector kernels against their plain twins, and both against sums written plainly. */
#include "stream/points/blas.h"
#include "tests/support/support.h"

enum { MOST = 300 };

static void fill(Random *random, double *values, size_t count) {
    for (size_t at = 0; at < count; at++) {
        values[at] = (double)random_below(random, 1 << 30) * 0x1p-29 - 1;
    }
}

Test(kernels, weigh_unfold_and_find_alike) {
    const Kernels *kernels[] = {&bps_plain_kernels, bps_choose_kernels(true)};
    Random random = {1, 0};
    for (size_t count = 1; count < MOST; count += 1 + count / 8) {
        double first[MOST];
        double second[MOST];
        fill(&random, first, count);
        fill(&random, second, count);
        for (Form form = SQUARES; form <= PRODUCT; form++) {
            cr_assert_eq(kernels[0]->weigh(form, first, second, count),
                         weight_between(form, first, second, count));
            cr_assert_eq(kernels[1]->weigh(form, first, second, count),
                         weight_between(form, first, second, count));
        }
        size_t expected = 1;
        while (expected < count && second[expected] - first[expected] >= -1.5) {
            expected++;
        }
        float narrowed[2][MOST];
        double costs[2][MOST];
        for (size_t twin = 0; twin < 2; twin++) {
            cr_assert_eq(kernels[twin]->find_below(first, -1, second, -1.5, 1, count), expected);
            cr_assert_eq(kernels[twin]->narrow(first, second, 0.5, count, narrowed[twin]),
                         weight_between(SQUARES, first, second, count));
            kernels[twin]->unfold(&(Unfolding){-2, 0.5, second, true, 1.25}, narrowed[twin], count,
                                  costs[twin]);
        }
        for (size_t at = 0; at < count; at++) {
            double cost = sqrt(fmax(-2.0 * narrowed[0][at] + 0.5 + second[at], 0));
            cr_assert_eq(costs[0][at], cost > 1.25 ? INFINITY : cost);
            cr_assert_eq(costs[1][at], costs[0][at]);
        }
    }
}

static void check_product(const Multiplier *multiplier, size_t rows, size_t columns, size_t depth) {
    static float left[20 * MOST];
    static float right[20 * MOST];
    static float products[20 * 20];
    Random random = {depth, 0};
    for (size_t at = 0; at < COUNT_OF(left); at++) {
        left[at] = (float)random_below(&random, 1 << 20) * 0x1p-20F;
        right[at] = (float)random_below(&random, 1 << 20) * 0x1p-19F - 1;
    }
    bps_multiply(multiplier, &(Multiplication){left, right, rows, columns, depth, products});
    for (size_t cell = 0; cell < rows * columns; cell++) {
        double sum = 0;
        double squares = 0;
        for (size_t at = 0; at < depth; at++) {
            double ends[2] = {left[cell / columns * depth + at],
                              right[cell % columns * depth + at]};
            sum += ends[0] * ends[1];
            squares += ends[0] * ends[0] + ends[1] * ends[1];
        }
        cr_assert_leq(fabs(products[cell] - sum), product_error(depth) * squares / 2);
    }
}

Test(kernels, every_product_is_within_its_error) {
    for (int way = 0; way < 3; way++) {
        Context *context = new_context("vector=%s", way ? "yes" : "no");
        Multiplier multiplier;
        bps_multiplier_open(&multiplier, context, way == 2 ? 1e12 : 0, 2);
        cr_assert_eq(multiplier.blas.sgemm != NULL, way == 2, "these tests need OpenBLAS");
        for (size_t depth = 1; depth < MOST; depth += 1 + depth / 2) {
            check_product(&multiplier, 1 + depth % 19, 1 + depth * 7 % 20, depth);
        }
        check_product(&multiplier, 13, 17, MOST);
        bps_multiplier_close(&multiplier);
        bpstream_context_free(context);
    }
}
