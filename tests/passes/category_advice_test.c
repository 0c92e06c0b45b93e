#include "tests/support/support.h"

SUITE_WITH_FILES(category_advice);

enum { MOST = 160 };

/* Algorithm 1 of the paper: each arrival takes its free neighbour that comes first in `order`. */
static void ranking(const Adjacency *graph, const uint32_t *order, uint32_t *partners) {
    uint32_t rank[MOST];
    bool taken[MOST] = {false};
    for (uint32_t place = 0; place < graph->columns; place++) {
        rank[order[place]] = place;
    }
    for (uint32_t online = 0; online < graph->rows; online++) {
        uint32_t best = NO_VERTEX;
        for (uint64_t edge = graph->starts[online]; edge < graph->starts[online + 1]; edge++) {
            uint32_t offline = graph->targets[edge];
            if (!taken[offline] && (best == NO_VERTEX || rank[offline] < rank[best])) {
                best = offline;
            }
        }
        partners[online] = best;
        if (best != NO_VERTEX) {
            taken[best] = true;
        }
    }
}

static int by_category(const void *left, const void *right, void *state) {
    const int *category = state;
    uint32_t a = *(const uint32_t *)left;
    uint32_t b = *(const uint32_t *)right;
    if (category[a] != category[b]) {
        return category[a] < category[b] ? -1 : 1;
    }
    return a < b ? -1 : 1;
}

/* Algorithm 2 of the paper, with every pass run. */
static void category_advice(const Adjacency *graph, int passes, uint32_t *partners) {
    int category[MOST];
    uint32_t order[MOST];
    for (uint32_t offline = 0; offline < graph->columns; offline++) {
        category[offline] = INT_MIN;
        order[offline] = offline;
    }
    for (int pass = 1; pass <= passes; pass++) {
        qsort_r(order, graph->columns, sizeof *order, by_category, category);
        ranking(graph, order, partners);
        for (uint32_t online = 0; online < graph->rows; online++) {
            if (partners[online] != NO_VERTEX && category[partners[online]] == INT_MIN) {
                category[partners[online]] = -pass;
            }
        }
    }
}

/* Returns the most passes that ran. */
static uint64_t check_every_k(bpstream_graph *graph, const Adjacency *rows) {
    Context *context = graph->source->context;
    uint64_t maximum = maximum_by_btf(rows);
    uint64_t ran = 0;
    for (int passes = 1; passes <= 8; passes++) {
        uint32_t expected[MOST];
        category_advice(rows, passes, expected);
        for (int way = 0; way < 6; way++) {
            configure(context, "passes=%d threads=%c vector=%s", passes, "125"[way / 2],
                      way % 2 ? "yes" : "no");
            bpstream_result *result;
            MUST(context, bpstream_match(graph, NULL, &result));
            bool same = bpstream_result_get(result, BPSTREAM_UPPER_BOUND) >= maximum;
            for (uint32_t online = 0; online < rows->rows; online++) {
                same = same && bpstream_result_partner(result, online) == expected[online];
            }
            cr_assert(same, "%d passes, way %d", passes, way);
            ran = bpstream_result_get(result, BPSTREAM_PASSES);
            bpstream_result_free(result);
        }
    }
    return ran;
}

Test(category_advice, makes_the_pairs_of_the_pseudocode) {
    Random random = {.key = 1};
    uint64_t deep = 0;
    for (int trial = 0; trial < 60; trial++) {
        Context *context =
            new_context("block-edges=%d", (const int[]){3, 17, 200, 32768}[trial % 4]);
        Adjacency rows = random_graph(context, &random, trial % 4 ? MOST : MOST / 4);
        bpstream_graph *graph = repack(open_rows(context, &rows));
        deep += check_every_k(graph, &rows) >= 4;
        bpstream_graph_free(graph);
        bps_adjacency_free(&rows);
        bpstream_context_free(context);
    }
    cr_assert_geq(deep, 3, "too few graphs needed several categories");
}

Test(category_advice, makes_the_pairs_of_the_pseudocode_on_its_worst_case) {
    Context *context = new_context("block-edges=50");
    bpstream_graph *graph = repack(generate(context, "fibonacci k=5"));
    Adjacency rows = load_rows(graph);
    cr_assert_geq(check_every_k(graph, &rows), 6);
    bps_adjacency_free(&rows);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}

Test(category_advice, meets_the_fibonacci_bound_exactly) {
    static const uint64_t VERTICES[] = {2, 5, 13, 34, 89, 233, 610};
    static const uint64_t EDGES[] = {3, 12, 60, 354, 2279, 15239, 103457};
    static const uint64_t MATCHED[] = {1, 3, 8, 21, 55, 144, 377};
    for (int k = 1; k <= 7; k++) {
        Context *context = new_context("passes=%d", k);
        bpstream_graph *graph = generate(context, "fibonacci k=%d", k);
        const Shape *shape = &graph->source->shape;
        cr_assert_eq(matched(graph, NULL), MATCHED[k - 1]);
        cr_assert(shape->numbers[ONLINE] == VERTICES[k - 1] &&
                  shape->numbers[OFFLINE] == VERTICES[k - 1] && shape->edges == EDGES[k - 1]);
        for (int more = 1; more <= 243; more *= 3) {
            configure(context, "passes=%d", k + more);
            cr_assert_eq(matched(graph, NULL), MATCHED[k - 1] + 1);
        }
        bpstream_graph_free(graph);
        bpstream_context_free(context);
    }
}
