/* Every call of a kind fails in turn, through jobs that use each part of the library. A job must
 * give the right output or a fitting error, leave no file behind, and hold nothing afterwards. */
#include "tests/support/faults.h"
#include "tests/support/support.h"

#include <dirent.h>
#include <stdio.h>
#include <unistd.h>

SUITE_WITH_FILES(faults);

typedef struct {
    Context *context;
    const char *path;
    Output *output;
    bpstream_graph *graph;
    bpstream_graph *derived;
    bpstream_result *result;
    bpstream_online *online;
    bpstream_comparison *comparison;
} Job;

static bool opens(Job *job) {
    return !bpstream_open(job->context, &job->path, 1, &job->graph);
}

static bool pack(Job *job) {
    return !bpstream_pack(job->context, &job->path, 1, job->output, &job->graph);
}

static bool match(Job *job) {
    return opens(job) && !bpstream_match(job->graph, NULL, &job->result) &&
           !bpstream_result_write_pairs(job->result, job->output);
}

static bool prove(Job *job) {
    return match(job) && !bpstream_result_write_cover(job->result, job->output);
}

static bool explain(Job *job) {
    return prove(job) && !bpstream_result_write_parts(job->result, job->output);
}

static bool account(Job *job) {
    return explain(job) && !bpstream_result_write_unmatched(job->result, job->output);
}

static bool resume(Job *job) {
    (void)unlink("saved");
    bool ok = !bpstream_set(job->context, "checkpoint", "saved") &&
              !bpstream_set(job->context, "time-limit", "0") && opens(job) &&
              !bpstream_match(job->graph, NULL, &job->result);
    bpstream_result_free(job->result);
    job->result = NULL;
    return ok && file_exists("saved") && !bpstream_set(job->context, "time-limit", NULL) &&
           !bpstream_match(job->graph, NULL, &job->result) &&
           !bpstream_result_write_pairs(job->result, job->output);
}

static bool decide(Job *job) {
    return opens(job) && !bpstream_online_new(job->context, job->graph, &job->online) &&
           !bpstream_online_run(job->online, &job->path, 1, job->output);
}

static bool sample(Job *job) {
    return opens(job) && !bpstream_sample(job->graph, 40, &job->derived) &&
           !bpstream_graph_write(job->derived, "adj", job->output);
}

static bool make(Job *job) {
    const char *const keys[] = {"n=20", "degree=3", "offline=900000", "shuffle=1"};
    return !bpstream_generate(job->context, "skewed", keys, COUNT_OF(keys), &job->graph) &&
           !bpstream_graph_write(job->graph, "mtx", job->output);
}

static bool verify(Job *job) {
    bpstream_verdict verdict;
    return opens(job) && !bpstream_verify(job->graph, "pairs", "cover", &verdict, NULL, NULL) &&
           bps_output_write(job->output, &verdict, sizeof verdict);
}

static bool check_joined(Job *job) {
    bpstream_verdict verdict;
    return opens(job) && !bpstream_verify(job->graph, "named-pairs", NULL, &verdict, NULL, NULL) &&
           !bpstream_graph_write(job->graph, "edges", job->output);
}

static bool compare(Job *job) {
    return opens(job) && !bpstream_compare(job->graph, &job->comparison) &&
           bps_output_write(job->output,
                            &(double){bpstream_comparison_get(job->comparison, 2, BPSTREAM_RATIO)},
                            sizeof(double));
}

static bool opens_points(Job *job) {
    return !bpstream_open(job->context, (const char *[]){job->path, "places.csv"}, 2, &job->graph);
}

static bool prove_points(Job *job) {
    return opens_points(job) && !bpstream_match(job->graph, NULL, &job->result) &&
           !bpstream_result_write_pairs(job->result, job->output) &&
           !bpstream_result_write_cover(job->result, job->output);
}

static bool verify_points(Job *job) {
    bpstream_verdict verdict;
    return opens_points(job) &&
           !bpstream_verify(job->graph, "place-pairs", "place-prices", &verdict, NULL, NULL) &&
           bps_output_write(job->output, &verdict, sizeof verdict);
}

/* Just enough for a coarser level. */
static bool solve_by_levels(Job *job) {
    enum { ROWS = 8300, COLUMNS = 16 };
    static float places[ROWS + COLUMNS];
    for (size_t at = 0; at < COUNT_OF(places); at++) {
        places[at] = (float)(mix64(at) % 9973);
    }
    bpstream_array *sets[2] = {NULL, NULL};
    bool ok = !bpstream_array_new(job->context, places, "f4", ROWS, 1, 4, 4, &sets[0]) &&
              !bpstream_array_new(job->context, places + ROWS, "f4", COLUMNS, 1, 4, 4, &sets[1]) &&
              !bpstream_open_points(sets[0], sets[1], &job->graph) &&
              !bpstream_match(job->graph, NULL, &job->result);
    bpstream_array_free(sets[0]);
    bpstream_array_free(sets[1]);
    return ok && bps_output_write(job->output,
                                  &(double){bpstream_result_weight(job->result, BPSTREAM_WEIGHT)},
                                  sizeof(double));
}

static bool from_stream(Job *job) {
    const void *const cells[] = {"x\0tea\0bob", "x\0y\0x", (const double[]){1, 2, 4}};
    ArrowStream stream;
    return !bpstream_arrow_export(job->context, 3, 3, (const char *[]){"user", "item", "cost"},
                                  (const char *[]){"u", "U", "g"}, cells, &stream) &&
           !bpstream_arrow_import(job->context, "stream", &stream, job->context->settings.exact) &&
           match(job);
}

static const struct {
    bool (*run)(Job *job);
    const char *path;
    const char *settings;
} JOBS[] = {
    {match, "blocks.zst", "threads=3"},
    {match, "blocks.zst", "algorithm=min-degree"},
    {match, "blocks.zst", "time-limit=1e6 checkpoint-every=0"},
    {resume, "blocks.zst", "capacity=2 online-capacity=3 exact=yes kernel-edges=1"},
    {resume, "weighted.adj", "weights=yes"},
    {resume, "never.adj", "minimize=yes"},
    {match, "names.csv", "algorithm=min-ranking"},
    {match, "names.csv.gz", "algorithm=ranking"},
    {match, "names.tar.xz", "passes=2"},
    {match, "blocks.zst.zst", "passes=1"},
    {prove, "blocks.zst", "exact=yes kernel-edges=1 threads=2"},
    {explain, "blocks.zst", "explain=yes"},
    {explain, "blocks.zst", "explain=yes max-reads=1"},
    {explain, "blocks.zst", "explain=yes algorithm=push-relabel passes=1 kernel-edges=200"},
    {prove, "weighted.adj", "weights=yes exact=yes kernel-edges=1 online-capacity=2"},
    {prove, "weighted.adj", "minimize=yes capacity=sizes block-edges=1"},
    {prove, "never.adj", "minimize=yes"},
    {prove, "blocks.zst", "exact=yes capacity=2 online-capacity=2 kernel-edges=1"},
    {explain, "names.adj", "explain=yes capacity=2 passes=2"},
    {account, "blocks.zst", "explain=yes min-load=1 online-min-load=1 kernel-edges=1"},
    {account, "never.adj", "explain=yes minimize=yes capacity=3 min-load=sizes"},
    {account, "matrix.rua", "explain=yes cutoff=1"},
    {pack, "weighted.adj", "cutoff=2 weights=yes"},
    {prove_points, "places.csv",
     "points=yes features=a,b capacity=sizes min-load=1 kernel-edges=1"},
    {prove_points, "places.csv", "points=yes cutoff=6 kernel-edges=1"},
    {prove_points, "cells.npy.gz", "points=yes features=3,2 metric=mahalanobis"},
    {verify_points, "places.csv", "points=yes features=a"},
    {verify_points, "places.csv", "points=yes"},
    {solve_by_levels, NULL, "points=yes metric=sqeuclidean capacity=4 kernel-edges=1 threads=1"},
    {prove, "cells.npy", "minimize=yes kernel-edges=1"},
    {match, "names.adj", "offline-weights=sizes algorithm=ranking"},
    {verify, "names.adj", "capacity=sizes"},
    {compare, "names.adj", "trials=1 online-capacity=sizes"},
    {decide, "names.adj", "algorithm=min-degree capacity=sizes"},
    {match, "parts", "passes=1"},
    {match, "names.csv.bz2", "passes=1"},
    {from_stream, "stream", "minimize=yes"},
    {from_stream, "names.adj", "capacity=stream exact=yes"},
    {pack, "lists.csv", "seed=1"},
    {pack, "matrix.csv", "seed=1"},
    {pack, "rows.jsonl", "seed=1"},
    {pack, "objects.jsonl", "minimize=yes"},
    {match, "choices.csv", "ranks=yes capacity=seats"},
    {pack, "network.net", "seed=1"},
    {pack, "matrix.rua", "drop-zeros=yes"},
    {pack, "names.adj", "block-edges=2"},
    {pack, "names.adj", "symmetric=yes"},
    {pack, "many.txt", "memory=256K"},
    {pack, "named.adj", "memory=256K symmetric=yes threads=1"},
    {check_joined, "named.zst", "memory=3M threads=1"},
    {pack, "problem.asn", "transpose=yes"},
    {decide, "names.adj", "algorithm=min-degree"},
    {sample, "names.adj", "memory=256K"},
    {make, NULL, "seed=3"},
    {verify, "names.adj", "seed=1"},
    {compare, "names.adj", "trials=2 order=iid"},
};

/* Just too many for the least memory. */
static void make_long_names(void) {
    FILE *named = fopen("named.adj", "w");
    for (int row = 0; named && row < 130; row++) {
        cr_assert(fprintf(named, "%d: %01000d\n", row, row) > 0);
    }
    cr_assert(named && fprintf(named, "x: y\n") > 0 && fclose(named) == 0);
    write_text("named-pairs", "x\ty\n");
    Context *context = new_context("seed=1");
    bpstream_graph *graph = open_path(context, "named.adj");
    save(graph, "packed", "named.zst");
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}

static void make_points(void) {
    static const char ARRAY[] =
        "\x93NUMPY\1\0\x36\0{'descr':'|u1','fortran_order':True,'shape':(5,4)}   \n"
        "the quick brown fox!";
    write_file("cells.npy", ARRAY, sizeof ARRAY - 1);
    write_text(
        "places.csv",
        "who,a,b,c,d,e\nx,1,2,3,4,5\ntea,2,7,1,8,2\nm,3,1,4,1,5\nn,9,2,6,5,3\no,5,8,9,7,9\n");
    write_text("place-pairs", "x\tm\n");
    write_text("place-prices", "online\tx\t1.5\n");
}

static void make_inputs(void) {
    make_points();
    Context *context = new_context("block-edges=16");
    bpstream_graph *graph = generate(context, "uniform n=60 degree=4");
    save(graph, "packed", "blocks.zst");
    bpstream_graph_free(graph);
    bpstream_context_free(context);
    write_text("names.csv", "user,item\nann,tea\nbob,tea\nbob,milk\n7,9000000000\n");
    write_text("names.adj", "3: 1 2\n1: 1\nann: 2 tea 70000000\n");
    write_text("weighted.adj", "a: x=3 y=2.5\nb: x=2\nc: x=4 y=1 z=1\n");
    write_text("never.adj", "a: x=3.25 y=1\nb: x=1 y=3\nc: z=1e30\n");
    write_text("sizes", "name,capacity\nx,2\ntea,3\n");
    write_text("problem.asn", "p asn 4 2\nn 1\nn 2\na 1 3 1\na 2 4 1\n");
    write_text("lists.csv", "user,items\n1,\"[1, 2]\"\n");
    write_text("matrix.csv", ",x,y,z\na,1,0,1\n");
    write_text("rows.jsonl", "[1, 2]\n[3, [4]]\n");
    write_text("objects.jsonl",
               "{\"user\": 1, \"item\": 2, \"cost\": 0.5, \"n\": NaN, \"n\": 1}\n");
    write_text("choices.csv", "who,pick1,pick2\nAnn,Tea,Gin\nbob,Tea,\ncy,,\n");
    write_text("seats", "id,drink,seats\n1,Tea,1\n2,gin,1\n");
    write_text("network.net", "*Vertices 2\n2 a\n1 b\n*Edges\n1 2\n");
    write_text("matrix.rua", "t\n3 1 1 1\nRUA 1 1 1\n(2I2)(2I2)(1E9.1)\n 1 2\n 1\n 1.0\n");
    write_text("pairs", "3\t2\n1\t1\nann\ttea\n");
    write_text("cover", "online\t3\nonline\t1\nonline\tann\n");
    FILE *many = fopen("many.txt", "w");
    for (int edge = 0; many && edge < 40000; edge++) {
        cr_assert(fprintf(many, "%d x%d\n", edge * 7 % 101, edge % 53) > 0);
    }
    cr_assert(many && fclose(many) == 0);
    make_long_names();
    // NOLINTNEXTLINE(cert-env33-c): the stock tools make the wrappers
    cr_assert(system("mkdir parts && cp names.csv parts && bzip2 -k names.csv && gzip -k names.csv "
                     "cells.npy "
                     "&& tar cJf names.tar.xz names.csv && zstd -q blocks.zst -o "
                     "blocks.zst.zst && mkdir out") == 0);
}

static size_t files_in(const char *path) {
    size_t count = 0;
    DIR *folder = opendir(path);
    cr_assert(folder);
    while (readdir(folder)) {
        count++;
    }
    closedir(folder);
    return count - 2;
}

/* Returns the status. `written` gets the output file, which held "older" before. */
static bpstream_status attempt(size_t index, Fault fault, long call, bool *struck,
                               SmallFile *written) {
    write_text("out/file", "older");
    long held = resources_held();
    Job job = {.context = new_context("tmpdir=out %s", JOBS[index].settings),
               .path = JOBS[index].path};
    arm_fault(fault, call);
    bool done = !bpstream_output_open(job.context, "out/file", &job.output) &&
                JOBS[index].run(&job) && !bpstream_output_commit(job.output);
    *struck = fault_struck();
    bpstream_status status = status_of(job.context, done);
    bool explained = done || (status != BPSTREAM_OK && *bpstream_message(job.context));
    bpstream_comparison_free(job.comparison);
    bpstream_online_free(job.online);
    bpstream_result_free(job.result);
    bpstream_graph_free(job.derived);
    bpstream_graph_free(job.graph);
    bpstream_output_free(job.output);
    bpstream_context_free(job.context);
    bool released = resources_held() == held;
    cr_assert(explained && released && files_in("out") == 1, "job %zu, call %ld", index, call);
    read_file("out/file", written);
    return status;
}

/* The sanitizers are too slow for all, and take one job and one call in so many. */
#ifdef BPS_HEAP_ONLY
enum { STRIDE = 3 };
#else
enum { STRIDE = 1 };
#endif

/* Returns how many attempts failed. */
static long sweep(Fault fault, bpstream_status fitting) {
    static SmallFile right;
    static SmallFile written;
    long failures = 0;
    make_inputs();
    for (size_t index = (size_t)fault % STRIDE; index < COUNT_OF(JOBS); index += STRIDE) {
        bool struck;
        cr_assert(attempt(index, NO_FAULT, 0, &struck, &right) == BPSTREAM_OK, "job %zu", index);
        struck = true;
        for (long call = 0; struck && (call == 0 || fault < STUTTER);
             call += 1 + (STRIDE - 1) * (call / 8)) {
            bpstream_status status = attempt(index, fault, call, &struck, &written);
            bool is_right = status
                                ? status == fitting && strcmp((char *)written.bytes, "older") == 0
                                : written.length == right.length &&
                                      memcmp(written.bytes, right.bytes, right.length) == 0;
            cr_assert(is_right, "job %zu, call %ld, status %d", index, call, status);
            failures += status != BPSTREAM_OK;
        }
    }
    return failures;
}

Test(faults, each_allocation_fails_in_turn) {
    cr_assert_gt(sweep(FAIL_ALLOCATION, BPSTREAM_NO_MEMORY), 500 / STRIDE / STRIDE);
}

Test(faults, each_read_fails_in_turn) {
    cr_assert_gt(sweep(FAIL_READ, BPSTREAM_IO_ERROR), 200 / STRIDE / STRIDE);
}

Test(faults, the_disk_fills_at_each_write_and_close) {
    cr_assert_gt(sweep(FAIL_WRITE, BPSTREAM_IO_ERROR), 40 / STRIDE / STRIDE);
}

Test(faults, a_thread_that_cannot_start_is_done_without) {
    cr_assert_eq(sweep(FAIL_THREAD, BPSTREAM_OK), 0);
}

Test(faults, short_and_interrupted_transfers_change_nothing) {
    cr_assert_eq(sweep(STUTTER, BPSTREAM_OK), 0);
}

Test(faults, an_output_is_copied_where_it_cannot_be_linked) {
    cr_assert_eq(sweep(NO_NAMELESS_LINK, BPSTREAM_OK), 0);
}

Test(faults, a_closed_pipe_is_a_status_and_no_signal) {
    int ends[2];
    char path[32];
    cr_assert(pipe(ends) == 0);
    bps_format(path, sizeof path, "/dev/fd/%d", ends[1]);
    Context *context = new_context("seed=1");
    bpstream_graph *graph = generate(context, "fibonacci k=3");
    Output *output;
    MUST(context, bpstream_output_open(context, path, &output));
    close(ends[0]);
    cr_assert_eq(bpstream_graph_write(graph, "adj", output), BPSTREAM_CLOSED_PIPE);
    bpstream_output_free(output);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}
