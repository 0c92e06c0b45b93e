/* Threads and ranks change no result, and one rank's failure ends them all alike. */
#include "tests/support/faults.h"
#include "tests/support/jobs.h"
#include "tests/support/thread_ranks.h"

SUITE_WITH_FILES(ranks);

static void prepare(ThreadRanks *ranks, unsigned size, unsigned threads, const SampleJob *job) {
    for (Rank *rank = ranks->each; rank < ranks->each + size; rank++) {
        *rank = (Rank){.context = new_context("threads=%u %s", threads, job->settings),
                       .paths = {job->paths[0], job->paths[1]}};
    }
}

static void dissolve(ThreadRanks *ranks, bpstream_graph *graph) {
    stop_ranks(ranks);
    bpstream_graph_free(graph);
    for (unsigned rank = 0, size = ranks->each->ranks.size; rank < size; rank++) {
        bpstream_context_free(ranks->each[rank].context);
    }
}

Test(ranks, every_job_gives_the_answer_of_one_thread) {
    static const unsigned SHAPES[][2] = {{1, 4}, {2, 1}, {MOST_RANKS, 2}};
    make_sample_inputs();
    for (const SampleJob *job = SAMPLE_JOBS; job->settings; job++) {
        const Answer alone = plain_answer(job);
        bpstream_verdict verdicts[COUNT_OF(SHAPES)];
        for (size_t shape = 0; shape < COUNT_OF(SHAPES); shape++) {
            ThreadRanks ranks;
            prepare(&ranks, SHAPES[shape][0], SHAPES[shape][1], job);
            Context *context = ranks.each->context;
            bpstream_graph *graph = start_ranks(&ranks, SHAPES[shape][0]);
            cr_assert(graph, "%s", bpstream_message(context));
            bpstream_result *result;
            MUST(context, bpstream_match(graph, NULL, &result));
            const Answer answer = answer_of(result);
            cr_assert(answer.digest == alone.digest && answer.reads == alone.reads,
                      "%s %s on %u ranks", job->paths[0], job->settings, SHAPES[shape][0]);
            cr_assert(shape == 0 || ranks.each->ranks.bytes_in > 0, "%s", job->settings);
            verdicts[shape] = verdict_on(graph);
            cr_assert(verdicts[shape] == verdicts[0] &&
                          (!bpstream_aims_for(context, BPSTREAM_AIM_PROOF) ||
                           verdicts[shape] == BPSTREAM_MAXIMUM),
                      "%s", job->settings);
            bpstream_result_free(result);
            dissolve(&ranks, graph);
        }
    }
}

/* Of rank 0, for a whole job of two ranks, by online vertex and read. */
static double bytes_a_vertex(const char *settings, unsigned degree) {
    Context *context = new_context("block-edges=16384");
    bpstream_graph *graph = generate(context, "uniform n=4000 degree=%u weights=uniform", degree);
    save(graph, "packed", "graph.zst");
    bpstream_graph_free(graph);
    bpstream_context_free(context);
    ThreadRanks ranks;
    prepare(&ranks, 2, 1, &(SampleJob){{"graph.zst"}, settings});
    graph = start_ranks(&ranks, 2);
    bpstream_result *result;
    MUST(ranks.each->context, bpstream_match(graph, NULL, &result));
    double bytes = (double)(ranks.each->ranks.bytes_in + ranks.each->ranks.bytes_out) / 4000 /
                   (double)bpstream_result_get(result, BPSTREAM_READS);
    bpstream_result_free(result);
    dissolve(&ranks, graph);
    return bytes;
}

/* Its edges alone would take 3,000 bytes or more. */
Test(ranks, a_pricing_read_sends_little_of_a_dense_graph) {
    cr_assert(bytes_a_vertex("weights=yes exact=yes", 600) < 700);
}

static void expect_failure(ThreadRanks *ranks, bpstream_status status, const char *words) {
    Context *context = ranks->each->context;
    bpstream_graph *graph = start_ranks(ranks, 3);
    bpstream_result *result = NULL;
    cr_assert((graph ? bpstream_match(graph, NULL, &result) : context->error.status) == status &&
                  strstr(bpstream_message(context), words),
              "%s", bpstream_message(context));
    dissolve(ranks, graph);
}

Test(ranks, a_rank_with_another_graph_or_none_is_named) {
    make_sample_inputs();
    ThreadRanks ranks;
    prepare(&ranks, 3, 1, SAMPLE_JOBS);
    ranks.each[2].paths[0] = "hubs.zst";
    expect_failure(&ranks, BPSTREAM_BAD_INPUT, "rank 2: sees another graph");
    prepare(&ranks, 3, 1, SAMPLE_JOBS);
    ranks.each[1].paths[0] = "missing.zst";
    expect_failure(&ranks, BPSTREAM_IO_ERROR, "rank 1: missing.zst: cannot open");
    prepare(&ranks, 3, 1, &(SampleJob){{"here.csv", "there.csv"}, "points=yes cutoff=900"});
    ranks.each[1].paths[1] = "here.csv";
    expect_failure(&ranks, BPSTREAM_BAD_INPUT, "rank 1: sees another graph");
}

/* Also where a share begins, at which a rank passes over a block that it cannot read. */
Test(ranks, damage_to_any_block_is_found) {
    static SmallFile file;
    Context *context = new_context("block-edges=40");
    bpstream_graph *graph = generate(context, "uniform n=400 degree=10");
    save(graph, "packed", "sound.zst");
    bpstream_graph_free(graph);
    bpstream_context_free(context);
    read_file("sound.zst", &file);
    for (size_t at = 100; at < file.length - 300; at += 131) {
        file.bytes[at] ^= 4;
        write_file("damaged.zst", file.bytes, file.length);
        file.bytes[at] ^= 4;
        ThreadRanks ranks;
        prepare(&ranks, 3, 1, &(SampleJob){{"damaged.zst"}, "passes=1"});
        expect_failure(&ranks, BPSTREAM_BAD_INPUT, "damaged.zst: block ");
    }
}

Test(ranks, any_rank_may_run_out_of_memory_at_any_point) {
    static const SampleJob JOBS[] = {
        {{"never.zst"}, "minimize=yes kernel-edges=1"},
        {{"never.zst"}, "weights=yes passes=2"},
        {{"never.zst"}, "explain=yes capacity=2 kernel-edges=1"},
        {{"here.csv", "there.csv"}, "points=yes features=a max-reads=1"}};
    make_sample_inputs();
    for (const SampleJob *job = JOBS; job < JOBS + COUNT_OF(JOBS); job++) {
        const Answer alone = plain_answer(job);
        bool has_struck = true;
        for (long call = 0; has_struck; call += 1 + call / 12) {
            long held = resources_held();
            ThreadRanks ranks;
            prepare(&ranks, 3, 1, job);
            bpstream_graph *graph = start_ranks(&ranks, 3);
            bpstream_result *result;
            arm_fault(FAIL_ALLOCATION, call);
            bpstream_status status = bpstream_match(graph, NULL, &result);
            has_struck = fault_struck();
            cr_assert(status == BPSTREAM_OK ? answer_of(result).digest == alone.digest
                                            : has_struck && status == BPSTREAM_NO_MEMORY,
                      "%s, call %ld: %s", job->settings, call,
                      bpstream_message(ranks.each->context));
            bpstream_result_free(result);
            dissolve(&ranks, graph);
            cr_assert(resources_held() == held, "%s, call %ld", job->settings, call);
        }
    }
}
