#include "tests/support/support.h"

SUITE_WITH_FILES(handles);

Test(handles, a_wrong_setting_is_refused_and_changes_nothing) {
    static const char *const WRONG[][2] = {
        {"passes", "0"},   {"passes", "251"},   {"passes", "-1"},
        {"passes", "3x"},  {"memory", "12Q"},   {"memory", ""},
        {"within", "101"}, {"within", "nan"},   {"algorithm", "best"},
        {"columns", "1"},  {"delimiter", "ab"}, {"seed", "18446744073709551616"},
        {"colour", "red"}};
    Context *context = new_context("passes=7 memory=1.5G within=0.25%%");
    for (size_t index = 0; index < COUNT_OF(WRONG); index++) {
        cr_assert_eq(bpstream_set(context, WRONG[index][0], WRONG[index][1]), BPSTREAM_BAD_USAGE);
        cr_assert(strstr(bpstream_message(context), WRONG[index][0]));
    }
    const Settings *settings = &context->settings;
    cr_assert(settings->passes == 7 && settings->memory == 1536 * MIB &&
              settings->within.billionths == 2500000);
    bpstream_context_free(context);
}

Test(handles, results_are_read_by_number_and_by_name) {
    write_text("graph.adj", "bob: tea\nann: tea\ncy: 7 milk\n");
    Context *context = new_context("exact=yes");
    bpstream_graph *graph = open_path(context, "graph.adj");
    bpstream_result *result;
    const char *name;
    MUST(context, bpstream_match(graph, NULL, &result));
    cr_assert_eq(bpstream_result_get(result, BPSTREAM_UPPER_BOUND), 2);
    MUST(context,
         bpstream_graph_name(graph, BPSTREAM_OFFLINE, bpstream_result_partner(result, 0), &name));
    cr_assert_str_eq(name, "tea");
    cr_assert(bpstream_result_covers(result, BPSTREAM_OFFLINE, 2) &&
              bpstream_result_covers(result, BPSTREAM_ONLINE, 2));
    cr_assert(bpstream_result_partner(result, 1) == BPSTREAM_NO_VERTEX &&
              bpstream_result_partner(result, 3) == BPSTREAM_NO_VERTEX);
    cr_assert_eq(bpstream_graph_name(graph, BPSTREAM_ONLINE, 3, &name), BPSTREAM_BAD_USAGE);
    bpstream_result_free(result);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}

static void cancel_halfway(void *user, const char *stage, const char *unit, uint64_t done,
                           uint64_t total) {
    cr_assert(*stage && *unit && done <= total);
    if (2 * done > total) {
        bpstream_cancel(user);
    }
}

Test(handles, a_cancelled_job_can_be_run_again) {
    Context *context = new_context("block-edges=64 threads=3");
    bpstream_graph *graph = repack(generate(context, "triangular n=100"));
    bpstream_result *result;
    bpstream_on_progress(context, cancel_halfway, context);
    cr_assert(bpstream_match(graph, NULL, &result) == BPSTREAM_CANCELLED && !result);
    bpstream_on_progress(context, NULL, NULL);
    cr_assert_eq(matched(graph, NULL), 100);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}

typedef struct {
    uint32_t records;
    uint32_t neighbour;
    uint32_t drift; /* added to the neighbour on each read */
    int status;
} Script;

static int replay_script(void *user, bpstream_records *records) {
    Script *script = user;
    for (uint32_t record = 0; record < script->records; record++) {
        bpstream_emit(records, (const uint32_t[]){script->neighbour, 0, script->neighbour},
                      record ? 3 : 0);
    }
    script->neighbour += script->drift;
    return script->status;
}

static bpstream_status run_script(Script script) {
    Context *context = new_context("algorithm=min-degree");
    bpstream_graph *graph;
    bpstream_result *result;
    MUST(context, bpstream_open_callback(context, 3, 5, replay_script, &script, &graph));
    bpstream_status status = bpstream_match(graph, NULL, &result);
    cr_assert(status || bpstream_result_get(result, BPSTREAM_MATCHED) == 2);
    bpstream_result_free(result);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
    return status;
}

Test(handles, a_callback_is_checked_like_any_input) {
    cr_assert_eq(run_script((Script){3, 4, 0, 0}), BPSTREAM_OK);
    cr_assert_eq(run_script((Script){2, 4, 0, 0}), BPSTREAM_BAD_INPUT);
    cr_assert_eq(run_script((Script){4, 4, 0, 0}), BPSTREAM_BAD_INPUT);
    cr_assert_eq(run_script((Script){3, 5, 0, 0}), BPSTREAM_BAD_INPUT);
    cr_assert_eq(run_script((Script){3, 1, 1, 0}), BPSTREAM_BAD_INPUT);
    cr_assert_eq(run_script((Script){3, 4, 0, 9}), BPSTREAM_CANCELLED);
}

Test(handles, a_warning_under_strict_fails_one_call_and_no_later_one) {
    write_text("doubtful.csv", "user,item,cost\nann,tea,1\n");
    write_text("broken.csv", "title\nuser,item,score\nann,tea,x\n");
    write_text("clear.csv", "user,item,score\nann,tea,1\n");
    Context *context = new_context("strict=yes weights=yes");
    bpstream_graph *graph;
    bpstream_result *result;
    cr_assert_eq(bpstream_open(context, (const char *[]){"broken.csv"}, 1, &graph),
                 BPSTREAM_BAD_INPUT);
    cr_assert(!graph && strstr(bpstream_message(context), "title"));
    graph = open_path(context, "doubtful.csv");
    cr_assert_eq(bpstream_match(graph, NULL, &result), BPSTREAM_BAD_INPUT);
    cr_assert(!result && strstr(bpstream_message(context), "--minimize"));
    bpstream_graph_free(graph);
    graph = open_path(context, "clear.csv");
    cr_assert_eq(matched(graph, NULL), 1);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}

Test(handles, a_callers_table_gets_its_columns_chosen) {
    static const char CELLS[] = "cost\0user\0note\0item\0"
                                "2.5\0ann\0\0tea";
    Context *context = new_context("minimize=yes columns=user,item");
    bpstream_edges *edges;
    bpstream_graph *graph;
    int uses[4];
    MUST(context, bpstream_edges_new(context, &edges));
    MUST(context, bpstream_edges_describe(edges, 4, 1, CELLS, uses));
    cr_assert_arr_eq(uses, ((int[]){BPSTREAM_VALUE_COLUMN, BPSTREAM_ONLINE_COLUMN, 0, 1}),
                     sizeof uses);
    MUST(context, bpstream_edges_add(edges, 1, NULL, "ann", NULL, "tea", &(double){2.5}));
    MUST(context, bpstream_edges_finish(edges, &graph));
    cr_assert_str_eq(bpstream_graph_first_edge(graph),
                     "ann (user) \u2192 tea (item), cost 2.5 (cost)");
    bpstream_edges_free(edges);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}
