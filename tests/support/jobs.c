#include "tests/support/jobs.h"

#include <stdio.h>
#include <unistd.h>

const SampleJob SAMPLE_JOBS[] = {
    {{"dense.zst"}, "passes=1"},
    {{"stairs.zst"}, "passes=7"},
    {{"band.zst"}, "passes=5"},
    {{"hubs.zst"}, "passes=5 cutoff=3"},
    {{"dense.zst"}, "algorithm=ranking"},
    {{"hubs.zst"}, "algorithm=min-degree"},
    {{"dense.zst"}, "algorithm=push-relabel"},
    {{"hubs.zst"}, "passes=4 capacity=2 online-capacity=3"},
    {{"dense.zst"}, "algorithm=balance capacity=2"},
    {{"dense.zst"}, "weights=yes algorithm=greedy online-capacity=2"},
    {{"dense.zst"}, "weights=yes"},
    {{"dense.zst"}, "weights=yes passes=1"},
    {{"hubs.zst"}, "weights=yes capacity=3 online-capacity=2"},
    {{"dense.zst"}, "exact=yes"},
    {{"hubs.zst"}, "explain=yes"},
    {{"band.zst"}, "explain=yes kernel-edges=2500"},
    {{"triangle.zst"}, "exact=yes kernel-edges=2000"},
    {{"dense.zst"}, "exact=yes capacity=2 online-capacity=2 kernel-edges=1"},
    {{"hubs.zst"}, "min-load=1 online-min-load=1 kernel-edges=1"},
    {{"dense.zst"}, "weights=yes exact=yes kernel-edges=5000"},
    {{"hubs.zst"}, "minimize=yes cutoff=4 capacity=2 kernel-edges=5000"},
    {{"hubs.zst"}, "weights=yes online-min-load=1 explain=yes kernel-edges=5000"},
    {{"near.zst"},
     "weights=yes min-load=2 capacity=3 online-min-load=1 online-capacity=2 explain=yes "
     "kernel-edges=1"},
    {{"dense.zst"}, "offline-weights=worth.csv exact=yes kernel-edges=4000"},
    {{"never.zst"}, "minimize=yes kernel-edges=1"},
    {{"here.csv", "there.csv"}, "points=yes features=a,b kernel-edges=5000"},
    {{"here.csv", "there.csv"}, "points=yes kernel-edges=5000"},
    {{"here.csv", "there.csv"}, "points=yes cutoff=900 kernel-edges=5000"},
    {{"here.csv", "there.csv"}, "points=yes features=a,b cutoff=80 passes=4"},
    {{"here.csv", "there.csv"}, "points=yes cutoff=700 passes=4"},
    {{NULL}, NULL},
};

static void pack_family(Context *context, const char *path, const char *recipe) {
    bpstream_graph *graph = generate(context, "%s", recipe);
    save(graph, "packed", path);
    bpstream_graph_free(graph);
}

static void write_points(const char *path, uint64_t key) {
    FILE *file = fopen(path, "w");
    cr_assert(file && fputs("a,b,c,d,e,f\n", file) >= 0);
    for (uint64_t cell = 0; cell < 6 * (uint64_t)380; cell++) {
        cr_assert(fprintf(file, "%.2f%c", (double)(random_at(key, cell) % 100000) / 100,
                          cell % 6 == 5 ? '\n' : ',') > 0);
    }
    cr_assert(fclose(file) == 0);
}

/* Cents beside a huge cost that must be paid, which takes a second grid. */
static void pack_huge_costs(void) {
    FILE *file = fopen("never.adj", "w");
    cr_assert(file && fputs("lone: far=1e30\n", file) >= 0);
    for (uint64_t cell = 0; cell < 60 * (uint64_t)60; cell++) {
        cr_assert((cell % 60 || fprintf(file, "\nr%d:", (int)(cell / 60)) > 0) &&
                  fprintf(file, " c%d=%.2f", (int)(cell % 60), (double)(mix64(cell) % 9999) / 100) >
                      0);
    }
    cr_assert(fclose(file) == 0);
    Context *context = new_context("block-edges=100 minimize=yes");
    bpstream_graph *graph = open_path(context, "never.adj");
    save(graph, "packed", "never.zst");
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}

void make_sample_inputs(void) {
    Context *context = new_context("block-edges=250");
    pack_family(context, "dense.zst", "uniform n=400 degree=100 weights=uniform");
    pack_family(context, "hubs.zst", "rmat n=1024 degree=48 weights=stars");
    pack_family(context, "near.zst", "geometric n=2000 degree=8 weights=nearness");
    pack_family(context, "band.zst", "band n=600 width=30 shuffle=1");
    pack_family(context, "triangle.zst", "triangular n=300 shuffle=1");
    pack_family(context, "stairs.zst", "fibonacci k=6");
    bpstream_context_free(context);
    pack_huge_costs();
    write_points("here.csv", 1);
    write_points("there.csv", 2);
    write_text("worth.csv", "name,weight\n3,7.5\n40,2\n399,11\n");
}

Answer answer_of(const bpstream_result *result) {
    const uint64_t *numbers = result->source->shape.numbers;
    const Matching *matching = &result->matching;
    uint64_t digest = bps_checksum(matching->pass_sizes, matching->passes * sizeof(uint64_t));
    const uint64_t facts[] = {matching->upper_bound, bits_of(matching->weight),
                              bits_of(matching->weight_bound), total_shortfall(matching)};
    digest = random_at(digest, bps_checksum(facts, sizeof facts));
    uint32_t ends[2];
    for (uint64_t cursor = 0;
         bpstream_result_pairs(result, &cursor, 1, &ends[0], &ends[1], NULL);) {
        digest = random_at(digest, (uint64_t)ends[0] << 32 | ends[1]);
    }
    for (bpstream_side side = BPSTREAM_ONLINE; side <= BPSTREAM_OFFLINE; side++) {
        for (uint32_t vertex = 0; vertex < numbers[side]; vertex++) {
            digest = random_at(digest, 2 * bpstream_result_part(result, side, vertex) +
                                           (unsigned)bpstream_result_covers(result, side, vertex));
        }
    }
    return (Answer){digest,
                    bpstream_result_get(result, BPSTREAM_READS) +
                        bpstream_result_get(result, BPSTREAM_EARLIER_READS),
                    bpstream_result_get(result, BPSTREAM_OUT_OF_READS)};
}

bpstream_graph *open_job(Context *context, const SampleJob *job) {
    bpstream_graph *graph;
    MUST(context, bpstream_open(context, job->paths, job->paths[1] ? 2 : 1, &graph));
    return graph;
}

static void write_one(const bpstream_result *result, const char *path,
                      bpstream_status (*write)(const bpstream_result *, bpstream_output *)) {
    Context *context = result->source->context;
    Output *output;
    MUST(context, bpstream_output_open(context, path, &output));
    MUST(context, write(result, output));
    MUST(context, bpstream_output_commit(output));
    bpstream_output_free(output);
}

void write_result(const bpstream_result *result) {
    unlink("cover");
    write_one(result, "pairs", bpstream_result_write_pairs);
    if (result->matching.cover[ONLINE] || result->matching.prices.count > 0) {
        write_one(result, "cover", bpstream_result_write_cover);
    }
}

bpstream_verdict verdict_on(bpstream_graph *graph) {
    bpstream_verdict verdict;
    MUST(graph->source->context,
         bpstream_verify(graph, "pairs", file_exists("cover") ? "cover" : NULL, &verdict, NULL,
                         NULL));
    return verdict;
}

Answer plain_answer(const SampleJob *job) {
    Context *context = new_context("threads=1 %s", job->settings);
    bpstream_graph *graph = open_job(context, job);
    bpstream_result *result;
    MUST(context, bpstream_match(graph, NULL, &result));
    const Answer answer = answer_of(result);
    write_result(result);
    bpstream_result_free(result);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
    return answer;
}
