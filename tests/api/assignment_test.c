/* Weights through a callback, capacities as arrays, and the walk over the pairs. */
#include "tests/support/support.h"

#include <math.h>

static int replay(void *user, bpstream_records *records) {
    const double *last = user;
    return bpstream_emit_weighted(records, (uint32_t[]){2, 0, 1, 0}, (double[]){1, 3, 2.5, 4}, 4) ||
           bpstream_emit_weighted(records, NULL, NULL, 0) ||
           bpstream_emit_weighted(records, (uint32_t[]){0, 2}, (double[]){5, *last}, 2);
}

Test(assignment, a_vertex_with_several_pairs) {
    Context *context = new_context("weights=yes exact=yes repeats=max");
    bpstream_graph *graph;
    bpstream_result *result;
    MUST(context, bpstream_open_callback(context, 3, 3, replay, &(double){-INFINITY}, &graph));
    MUST(context, bpstream_graph_set_capacities(graph, BPSTREAM_ONLINE, (uint32_t[]){3, 1, 2}));
    MUST(context, bpstream_graph_set_capacities(graph, BPSTREAM_OFFLINE, (uint32_t[]){2, 1, 0}));
    MUST(context, bpstream_match(graph, NULL, &result));
    cr_assert(bpstream_result_weight(result, BPSTREAM_WEIGHT) == 11.5 &&
              bpstream_result_get(result, BPSTREAM_OPTIMAL));
    uint64_t cursor = 0;
    uint32_t online[2];
    uint32_t offline[2];
    double weights[2];
    cr_assert(bpstream_result_pairs(result, &cursor, 2, online, offline, weights) == 2 &&
              online[1] == 0 && offline[0] == 0 && offline[1] == 1 && weights[0] == 4);
    cr_assert(bpstream_result_pairs(result, &cursor, 2, online, offline, NULL) == 1 &&
              online[0] == 2);
    cr_assert_eq(bpstream_result_pairs(result, &cursor, 2, online, offline, NULL), 0);
    cr_assert(bpstream_result_partner(result, 2) == 0 &&
              bpstream_result_partner(result, 1) == NO_VERTEX);
    bpstream_result_free(result);
    configure(context, "capacity=2");
    cr_assert_eq(bpstream_match(graph, NULL, &result), BPSTREAM_BAD_USAGE);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}

Test(assignment, a_callback_with_nan_is_refused) {
    Context *context = new_context("weights=yes");
    bpstream_graph *graph;
    bpstream_result *result;
    MUST(context, bpstream_open_callback(context, 3, 3, replay, &(double){NAN}, &graph));
    cr_assert(bpstream_match(graph, NULL, &result) == BPSTREAM_BAD_INPUT &&
              strstr(bpstream_message(context), "record 2"));
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}

static void cancel_while_solving(void *user, const char *stage, const char *unit, uint64_t done,
                                 uint64_t total) {
    (void)unit;
    (void)done;
    (void)total;
    if (strcmp(stage, "solving") == 0) {
        bpstream_cancel(user);
    }
}

Test(assignment, the_kernel_reports_progress_and_can_be_cancelled) {
    Context *context = new_context("minimize=yes");
    bpstream_graph *graph = generate(context, "uniform n=20000 degree=8 weights=product");
    bpstream_result *result;
    bpstream_on_progress(context, cancel_while_solving, context);
    cr_assert_eq(bpstream_match(graph, NULL, &result), BPSTREAM_CANCELLED);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}

Test(assignment, an_arrival_with_several_choices) {
    Context *context = new_context("weights=yes online-capacity=2");
    bpstream_online *matcher;
    const char *const names[] = {"z", "y", "x"};
    size_t count = 3;
    MUST(context, bpstream_online_new(context, NULL, &matcher));
    MUST(context, bpstream_online_assign(matcher, NULL, names, (double[]){3, 1, 2}, &count));
    cr_assert(count == 2 && !bpstream_online_choice(matcher, 2) &&
              bpstream_online_weight(matcher) == 5);
    cr_assert_str_eq(bpstream_online_choice(matcher, 0), "x");
    cr_assert_str_eq(bpstream_online_choice(matcher, 1), "z");
    bpstream_online_free(matcher);
    bpstream_context_free(context);
}

Test(assignment, minimums_as_an_array_that_cannot_be_met) {
    Context *context = new_context("weights=yes repeats=max");
    bpstream_graph *graph;
    bpstream_result *result;
    MUST(context, bpstream_open_callback(context, 3, 3, replay, &(double){-7}, &graph));
    MUST(context, bpstream_graph_set_minimums(graph, BPSTREAM_OFFLINE, (uint32_t[]){0, 1, 1}));
    MUST(context, bpstream_graph_set_minimums(graph, BPSTREAM_ONLINE, (uint32_t[]){0, 1, 0}));
    MUST(context, bpstream_match(graph, NULL, &result));
    MUST(context, bpstream_graph_set_minimums(graph, BPSTREAM_ONLINE, (uint32_t[]){0, 2, 0}));
    cr_assert(bpstream_result_weight(result, BPSTREAM_WEIGHT) == -4.5 &&
              bpstream_result_get(result, BPSTREAM_OPTIMAL) &&
              bpstream_result_get(result, BPSTREAM_SHORTFALL) == 1);
    cr_assert(bpstream_result_side(result, BPSTREAM_ONLINE, BPSTREAM_NEEDY_VERTICES) == 1 &&
              bpstream_result_part(result, BPSTREAM_ONLINE, 1) == BPSTREAM_NEEDY);
    uint8_t marks[2][3];
    MUST(context, bpstream_result_unmatched(result, BPSTREAM_ONLINE, marks[ONLINE]));
    MUST(context, bpstream_result_unmatched(result, BPSTREAM_OFFLINE, marks[OFFLINE]));
    cr_assert_arr_eq(marks, ((uint8_t[]){0, 1, 0, 1, 0, 0}), sizeof marks);
    cr_assert_null(bpstream_result_edgeless(result, BPSTREAM_ONLINE, 0, NULL));
    bpstream_result_free(result);
    cr_assert(bpstream_match(graph, NULL, &result) == BPSTREAM_BAD_INPUT &&
              strstr(bpstream_message(context), "online vertex '1'"));
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}

Test(assignment, a_cutoff_counts_only_if_it_is_set_before_opening) {
    Context *context = new_context("cutoff=2.5 repeats=max");
    bpstream_graph *graph;
    bpstream_result *result;
    uint64_t edges;
    MUST(context, bpstream_open_callback(context, 3, 3, replay, &(double){2}, &graph));
    MUST(context, bpstream_graph_get(graph, BPSTREAM_EDGES, &edges));
    cr_assert(edges == 3 && !bpstream_aims_for(context, BPSTREAM_AIM_WEIGHT));
    configure(context, "cutoff=3");
    cr_assert_eq(bpstream_match(graph, NULL, &result), BPSTREAM_BAD_USAGE);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}
