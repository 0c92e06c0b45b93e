#include "passes/cardinality/kernel_rounds.h"
#include "passes/cardinality/maximum.h"
#include "passes/run.h"
#include "tests/support/support.h"

SUITE_WITH_FILES(exact);

/* Checks the pairs and the cover against the rows, and that both have the sizes claimed. */
static void check_claims(const bpstream_result *result, const Adjacency *rows) {
    bool *used = calloc(rows->columns + 1, sizeof *used);
    uint64_t pairs = 0;
    uint64_t cover = 0;
    bool sound = used != NULL;
    for (uint32_t online = 0; sound && online < rows->rows; online++) {
        uint32_t partner = bpstream_result_partner(result, online);
        bool covered = bpstream_result_covers(result, BPSTREAM_ONLINE, online);
        bool is_edge = false;
        for (uint64_t edge = rows->starts[online]; edge < rows->starts[online + 1]; edge++) {
            is_edge |= rows->targets[edge] == partner;
            sound &=
                covered || bpstream_result_covers(result, BPSTREAM_OFFLINE, rows->targets[edge]);
        }
        if (partner != NO_VERTEX) {
            sound &= is_edge && !used[partner];
            used[partner] = true;
            pairs++;
        }
        cover += covered;
    }
    for (uint32_t offline = 0; offline < rows->columns; offline++) {
        cover += (uint64_t)bpstream_result_covers(result, BPSTREAM_OFFLINE, offline);
    }
    free(used);
    cr_assert(sound && pairs == bpstream_result_get(result, BPSTREAM_MATCHED) &&
              cover == bpstream_result_get(result, BPSTREAM_UPPER_BOUND));
}

/* What the callbacks saw of one run. */
typedef struct {
    uint64_t maximum;
    uint64_t false_bounds;
    uint64_t rounds;
    uint64_t label_rounds;
    uint64_t kernels;
    bool is_whole;
} Course;

static void watch_round(void *user, uint64_t reads, uint64_t matched, uint64_t upper_bound) {
    Course *course = user;
    course->false_bounds += matched > course->maximum || upper_bound < course->maximum;
    course->rounds = reads;
    course->label_rounds = course->kernels ? course->label_rounds : reads;
}

static void watch_stage(void *user, const char *message) {
    Course *course = user;
    course->kernels++;
    course->is_whole = strstr(message, "holding all") != NULL;
}

static Course check_maximum(bpstream_graph *graph, const Adjacency *rows) {
    Context *context = graph->source->context;
    Course course = {.maximum = maximum_by_btf(rows)};
    bpstream_result *result;
    bpstream_on_round(context, watch_round, &course);
    bpstream_on_stage(context, watch_stage, &course);
    MUST(context, bpstream_match(graph, NULL, &result));
    bpstream_on_round(context, NULL, NULL);
    bpstream_on_stage(context, NULL, NULL);
    check_claims(result, rows);
    cr_assert(bpstream_result_get(result, BPSTREAM_MATCHED) == course.maximum &&
              bpstream_result_get(result, BPSTREAM_UPPER_BOUND) == course.maximum &&
              course.false_bounds == 0);
    bpstream_result_free(result);
    return course;
}

Test(exact, agrees_with_btf_on_random_graphs_at_any_kernel_size) {
    static const char *const STARTS[] = {"exact=yes", "exact=yes passes=2",
                                         "exact=yes algorithm=ranking", "max-reads=8000",
                                         "exact=yes algorithm=push-relabel passes=1"};
    Random random = {.key = 1};
    uint64_t many_rounds = 0;
    uint64_t by_labels = 0;
    uint64_t by_whole = 0;
    for (int trial = 0; trial < 2000; trial++) {
        Context *context = new_context("%s kernel-edges=%d block-edges=%d", STARTS[trial % 5],
                                       (const int[]){1, 1, 400, 100000}[trial % 4], 5 + trial % 53);
        Adjacency rows = random_graph(context, &random, 120);
        bpstream_graph *graph = open_rows(context, &rows);
        uint64_t in_memory;
        const Course course = check_maximum(graph, &rows);
        many_rounds += course.rounds > course.label_rounds + 3;
        by_labels += course.kernels == 0;
        by_whole += course.is_whole;
        cr_assert(bps_maximum_size(context, &rows, &in_memory) && in_memory == course.maximum);
        bpstream_graph_free(graph);
        bps_adjacency_free(&rows);
        bpstream_context_free(context);
    }
    cr_assert(many_rounds > 10 && by_labels > 500 && by_whole > 50, "%zu %zu %zu",
              (size_t)many_rounds, (size_t)by_labels, (size_t)by_whole);
}

static Course follow(const char *recipe, const char *settings) {
    Context *context = new_context("exact=yes %s", settings);
    bpstream_graph *graph = repack(generate(context, "%s shuffle=1", recipe));
    Adjacency rows = load_rows(graph);
    Course course = check_maximum(graph, &rows);
    bps_adjacency_free(&rows);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
    return course;
}

Test(exact, each_stage_hands_over_when_it_should) {
    Course course = follow("uniform n=20000 degree=16", "");
    cr_assert(course.kernels == 0 && course.rounds > 2 && course.rounds < 12);
    course = follow("geometric n=8000 degree=16", "");
    cr_assert(course.label_rounds > 2 && course.is_whole &&
              course.rounds == course.label_rounds + 1);
    course = follow("geometric n=8000 degree=16", "kernel-edges=50000");
    cr_assert(course.kernels == 1 && !course.is_whole && course.rounds < 40);
    course = follow("uniform n=20000 degree=32", "max-reads=8 kernel-edges=120000");
    cr_assert(course.label_rounds == 0 && !course.is_whole);
    course = follow("band n=3000 width=8", "max-reads=3");
    cr_assert(course.label_rounds == 2 && course.is_whole);
}

Test(exact, a_stalled_kernel_grows_within_its_budget) {
    Context *context = new_context("exact=yes");
    bpstream_graph *graph = repack(generate(context, "band n=6000 width=24 shuffle=1"));
    Source *source = graph->source;
    Course course = {.maximum = 6000};
    bpstream_on_round(context, watch_round, &course);
    bpstream_on_stage(context, watch_stage, &course);
    Matching matching;
    cr_assert(bps_run((Problem[]){plain_problem(source)},
                      &(Plan){PUSH_RELABEL, 1, .keep_pairs = true}, &matching));
    KernelNeeds needs = bps_kernel_needs(source);
    needs.useful = needs.usual = needs.whole = 14000;
    cr_assert(bps_kernel_rounds((Problem[]){plain_problem(source)}, &needs, false, &matching));
    cr_assert(matching.size == 6000 && matching.upper_bound == 6000 && course.kernels > 1 &&
              course.false_bounds == 0);
    bps_matching_free(&matching);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}

Test(exact, push_relabel_keeps_to_its_reads_and_proves_its_bound) {
    Random random = {.key = 4};
    uint64_t unproven = 0;
    for (uint64_t trial = 0; trial < 600; trial++) {
        uint64_t reads = 1 + trial % 6;
        Context *context =
            new_context("algorithm=push-relabel passes=%d block-edges=9", (int)reads);
        Adjacency rows = random_graph(context, &random, 120);
        bpstream_graph *graph = open_rows(context, &rows);
        bpstream_result *result;
        MUST(context, bpstream_match(graph, NULL, &result));
        check_claims(result, &rows);
        bool is_proven = bpstream_result_get(result, BPSTREAM_MATCHED) ==
                         bpstream_result_get(result, BPSTREAM_UPPER_BOUND);
        uint64_t taken = bpstream_result_get(result, BPSTREAM_READS);
        cr_assert(is_proven ? taken <= reads : taken == reads);
        unproven += !is_proven;
        bpstream_result_free(result);
        bpstream_graph_free(graph);
        bps_adjacency_free(&rows);
        bpstream_context_free(context);
    }
    cr_assert(unproven > 50 && unproven < 400);
}

Test(exact, agrees_with_btf_on_shuffled_families_with_the_least_kernel) {
    static const char *const RECIPES[] = {"triangular n=300",
                                          "fibonacci k=6",
                                          "besser-poloczek b=10",
                                          "band n=400 width=8",
                                          "h n=200 k=50",
                                          "grid n=900 reach=3",
                                          "dag n=900 degree=6 span=20",
                                          "geometric n=900 degree=8",
                                          "windows n=900 degree=6",
                                          "rmat n=2000 degree=6",
                                          "goel-mehta L=8 N=20",
                                          "min-degree-trap L=4 N=6 K=5",
                                          "uniform n=3000 degree=5",
                                          "skewed n=3000 degree=8",
                                          "local n=3000 degree=5",
                                          "uniform n=30 degree=200 offline=3000",
                                          "skewed n=3000 degree=3 offline=30"};
    for (size_t index = 0; index < COUNT_OF(RECIPES); index++) {
        Context *context = new_context(
            "exact=yes algorithm=push-relabel passes=2 kernel-edges=1 block-edges=500 threads=3");
        bpstream_graph *graph = repack(generate(context, "%s shuffle=1", RECIPES[index]));
        Adjacency rows = load_rows(graph);
        check_maximum(graph, &rows);
        bps_adjacency_free(&rows);
        bpstream_graph_free(graph);
        bpstream_context_free(context);
    }
}

Test(exact, a_bound_is_true_wherever_the_solver_stops) {
    Random random = {.key = 2};
    uint64_t stopped = 0;
    for (int trial = 0; trial < 600; trial++) {
        uint64_t limit = 1 + (uint64_t)trial % 5;
        Context *context =
            new_context("kernel-edges=1 %s=%d", trial % 2 ? "within" : "max-reads", (int)limit);
        Adjacency rows = random_graph(context, &random, 120);
        bpstream_graph *graph = open_rows(context, &rows);
        bpstream_result *result;
        MUST(context, bpstream_match(graph, NULL, &result));
        check_claims(result, &rows);
        uint64_t bound = bpstream_result_get(result, BPSTREAM_UPPER_BOUND);
        uint64_t gap = bound - bpstream_result_get(result, BPSTREAM_MATCHED);
        cr_assert(trial % 2 ? 100 * gap <= limit * bound
                            : bpstream_result_get(result, BPSTREAM_READS) <= limit &&
                                  bpstream_result_get(result, BPSTREAM_OUT_OF_READS) == (gap > 0));
        stopped += gap > 0;
        bpstream_result_free(result);
        bpstream_graph_free(graph);
        bps_adjacency_free(&rows);
        bpstream_context_free(context);
    }
    cr_assert_gt(stopped, 50);
}

enum { LONG = 300000 };

/* Greedy takes every wrong edge, which leaves one augmenting path through all vertices. */
static size_t path(uint32_t online, uint32_t *neighbours) {
    neighbours[0] = online + 1 < LONG ? online : 0;
    neighbours[1] = online + 1 < LONG ? online + 1 : 0;
    return 2;
}

/* Each level sees both of the next, so a search that forgets where it failed takes 2^depth steps.
 */
static size_t ladder(uint32_t online, uint32_t *neighbours) {
    neighbours[0] = online + 4 < LONG ? online : 0;
    neighbours[1] = online + 6 < LONG ? online / 2 * 2 + 2 : neighbours[0];
    neighbours[2] = online + 6 < LONG ? online / 2 * 2 + 3 : neighbours[0];
    return 3;
}

static size_t hub(uint32_t online, uint32_t *neighbours) {
    for (uint32_t offline = 0; offline < (online ? 1 : LONG); offline++) {
        neighbours[offline] = offline;
    }
    return online ? 1 : LONG;
}

/* In each five: two arrivals want one vertex, two make a small trap, and one is isolated. */
static size_t components(uint32_t online, uint32_t *neighbours) {
    neighbours[0] = online / 5 * 5 + (online % 5 < 2 ? 0 : 1);
    neighbours[1] = neighbours[0] + 1;
    return (const size_t[]){1, 1, 2, 1, 0}[online % 5];
}

typedef struct {
    size_t (*record)(uint32_t online, uint32_t *neighbours);
    uint64_t maximum;
} Hard;

static int replay_hard(void *user, bpstream_records *records) {
    static uint32_t neighbours[LONG];
    for (uint32_t online = 0; online < LONG; online++) {
        bpstream_emit(records, neighbours, ((Hard *)user)->record(online, neighbours));
    }
    return 0;
}

Test(exact, solves_shapes_that_break_depth_first_search) {
    Hard shapes[] = {
        {path, LONG}, {ladder, LONG - 4}, {hub, 2}, {components, (uint64_t)LONG / 5 * 3}};
    for (size_t index = 0; index < COUNT_OF(shapes); index++) {
        Context *context = new_context("exact=yes");
        bpstream_graph *graph;
        MUST(context,
             bpstream_open_callback(context, LONG, LONG, replay_hard, &shapes[index], &graph));
        cr_assert_eq(matched(graph, NULL), shapes[index].maximum, "shape %zu", index);
        bpstream_graph_free(graph);
        bpstream_context_free(context);
    }
}
