/* Seeds are fixed, so these pass or fail the same way every time. */
#include "tests/support/support.h"

#include <math.h>

SUITE_WITH_FILES(randomised);

/* A chi-squared test at about four standard deviations, which a fair source fails once in 1,000. */
static void assert_uniform(const uint32_t *counts, size_t cells, double draws) {
    double statistic = 0;
    for (size_t cell = 0; cell < cells; cell++) {
        statistic += pow(counts[cell] - draws / (double)cells, 2) / (draws / (double)cells);
    }
    cr_assert_lt(statistic, (double)cells - 1 + 4 * sqrt(2 * ((double)cells - 1)),
                 "chi-squared is %.1f", statistic);
}

/* Four arrivals that each see four vertices take them in an order, which is numbered 0 to 23. */
static size_t order_number(const uint32_t taken[4]) {
    size_t number = 0;
    for (size_t at = 0; at < 4; at++) {
        number *= 4 - at;
        for (size_t later = at + 1; later < 4; later++) {
            number += taken[later] < taken[at];
        }
    }
    return number;
}

Test(randomised, every_order_of_a_biclique_is_equally_likely) {
    enum { SEEDS = 2400 };
    static const char *const ALGORITHMS[] = {"ranking", "random", "min-greedy", "min-ranking"};
    Context *context = new_context("block-edges=16");
    bpstream_graph *graph = generate(context, "goel-mehta L=4 N=1");
    for (size_t index = 0; index < COUNT_OF(ALGORITHMS); index++) {
        uint32_t counts[24] = {0};
        for (int seed = 0; seed < SEEDS; seed++) {
            configure(context, "algorithm=%s seed=%d", ALGORITHMS[index], seed);
            bpstream_result *result;
            MUST(context, bpstream_match(graph, NULL, &result));
            uint32_t taken[4];
            for (uint32_t online = 0; online < 4; online++) {
                taken[online] = bpstream_result_partner(result, online);
            }
            counts[order_number(taken)]++;
            bpstream_result_free(result);
        }
        assert_uniform(counts, 24, SEEDS);
    }
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}

Test(randomised, the_online_matcher_is_fair_to_texts_and_to_repeats) {
    enum { SEEDS = 2400 };
    static const char *const NAMES[] = {"a", "b", "cc", "d", "a", "a"};
    Context *context = new_context("seed=1");
    for (int algorithm = 0; algorithm < 2; algorithm++) {
        uint32_t counts[24] = {0};
        for (int seed = 0; seed < SEEDS; seed++) {
            configure(context, "algorithm=%s seed=%d", algorithm ? "random" : "ranking", seed);
            bpstream_online *matcher;
            MUST(context, bpstream_online_new(context, NULL, &matcher));
            uint32_t taken[4];
            for (size_t arrival = 0; arrival < 4; arrival++) {
                const char *choice;
                taken[arrival] = bpstream_online_arrive(matcher, NAMES, COUNT_OF(NAMES), &choice) ==
                                             BPSTREAM_OK &&
                                         choice
                                     ? (uint32_t)*choice
                                     : 0;
            }
            counts[order_number(taken)]++;
            bpstream_online_free(matcher);
        }
        assert_uniform(counts, 24, SEEDS);
    }
    bpstream_context_free(context);
}

static double ratio_on(const char *recipe, const char *settings, Algorithm algorithm) {
    Context *context = new_context("%s", settings);
    bpstream_graph *graph = generate(context, "%s", recipe);
    bpstream_comparison *comparison;
    MUST(context, bpstream_compare(graph, &comparison));
    double ratio = bpstream_comparison_get(comparison, algorithm, BPSTREAM_RATIO);
    bpstream_comparison_free(comparison);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
    return ratio;
}

/* Each tolerance is some four standard errors of its mean, plus the gap to the limit at this size.
 */
#define ASSERT_NEAR(value, expected, tolerance)                                                    \
    do {                                                                                           \
        double measured = (value);                                                                 \
        cr_assert_float_eq(measured, expected, tolerance, "measured %.4f", measured);              \
    } while (0)

Test(randomised, the_triangular_graph) {
    ASSERT_NEAR(ratio_on("triangular n=400", "trials=30", RANKING), 1 - exp(-1), 0.008);
    ASSERT_NEAR(ratio_on("triangular n=400", "trials=2", MIN_GREEDY), 1, 1e-12);
}

Test(randomised, greedy_on_goel_mehta) {
    ASSERT_NEAR(ratio_on("goel-mehta L=20 N=50", "trials=20 order=iid", GREEDY), 1 - exp(-1), 0.03);
}

Test(randomised, min_degree_on_its_trap) {
    ASSERT_NEAR(ratio_on("min-degree-trap L=10 N=20 K=20", "trials=10 order=iid", MIN_DEGREE),
                0.689, 0.012);
}

Test(randomised, min_degree_on_its_larger_trap) {
    ASSERT_NEAR(ratio_on("min-degree-trap L=20 N=30 K=40", "trials=1 order=iid", MIN_DEGREE), 0.669,
                0.012);
}

Test(randomised, the_besser_poloczek_graph) {
    ASSERT_NEAR(ratio_on("besser-poloczek b=50", "trials=6", MIN_RANKING), 0.713, 0.01);
    ASSERT_NEAR(ratio_on("besser-poloczek b=50", "trials=6", MIN_GREEDY), 0.557, 0.01);
    ASSERT_NEAR(ratio_on("besser-poloczek b=50", "trials=1", MIN_DEGREE), 0.529, 0.001);
}

Test(randomised, min_ranking_uses_n_over_e_parallel_edges) {
    enum { N = 500, SEEDS = 20 };
    Context *context = new_context("algorithm=min-ranking");
    bpstream_graph *graph = generate(context, "h n=%d k=%d", N, N);
    double parallel = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
        bpstream_result *result;
        configure(context, "seed=%d", seed);
        MUST(context, bpstream_match(graph, NULL, &result));
        for (uint32_t online = 0; online < N; online++) {
            parallel += bpstream_result_partner(result, online) == N + online;
        }
        bpstream_result_free(result);
    }
    ASSERT_NEAR(parallel / N / SEEDS, exp(-1), 0.015);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}

Test(randomised, the_interval_covers_the_true_ratio_about_95_times_in_100) {
    /* Greedy on two types that see {0, 1} and {0}: the four draws match 2, 1, 2, 1 of 2, 2, 2, 1.
     */
    enum { SEEDS = 300 };
    int covered = 0;
    for (int seed = 0; seed < SEEDS; seed++) {
        Context *context = new_context("order=iid trials=60 block-edges=8 seed=%d", seed);
        bpstream_graph *graph = generate(context, "fibonacci k=1");
        bpstream_comparison *comparison;
        MUST(context, bpstream_compare(graph, &comparison));
        covered += fabs(bpstream_comparison_get(comparison, GREEDY, BPSTREAM_RATIO) - 6.0 / 7) <=
                   bpstream_comparison_get(comparison, GREEDY, BPSTREAM_CI95);
        bpstream_comparison_free(comparison);
        bpstream_graph_free(graph);
        bpstream_context_free(context);
    }
    ASSERT_NEAR((double)covered / SEEDS, 0.95, 0.04);
}
