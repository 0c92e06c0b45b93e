/* A job that is stopped and started again ends as if it had run through. */
#include "passes/run.h"
#include "tests/support/jobs.h"

#include <unistd.h>

SUITE_WITH_FILES(checkpoint);

typedef struct {
    Context *context;
    long steps_left; /* before it is stopped */
    bool by_the_clock;
    uint64_t last_round;
} Stopper;

static void note_round(void *user, uint64_t reads, uint64_t matched, uint64_t upper_bound) {
    (void)matched, (void)upper_bound;
    ((Stopper *)user)->last_round = reads;
}

/* The clock strikes by a count, so that the test depends on no timing. */
static void count_down(void *user, const char *stage, const char *unit, uint64_t done,
                       uint64_t total) {
    (void)stage, (void)unit, (void)done, (void)total;
    Stopper *stopper = user;
    Context *context = stopper->context;
    if (stopper->by_the_clock && context->deadline > 0 && stopper->steps_left-- <= 0) {
        context->deadline = 1e-9;
    } else if (!stopper->by_the_clock && stopper->steps_left-- == 0) {
        bpstream_cancel(context);
    }
}

/* `answer` stays as it is if the job is cancelled. */
static void run_once(const SampleJob *job, const char *settings, Stopper *stopper, Answer *answer) {
    Context *context = stopper->context = new_context("%s %s", job->settings, settings);
    bpstream_graph *graph = open_job(context, job);
    bpstream_result *result;
    bpstream_on_progress(context, count_down, stopper);
    bpstream_on_round(context, note_round, stopper);
    bpstream_status status = bpstream_match(graph, NULL, &result);
    bpstream_on_progress(context, NULL, NULL);
    cr_assert(status == BPSTREAM_OK || (status == BPSTREAM_CANCELLED && !stopper->by_the_clock),
              "%s: %s", job->settings, bpstream_message(context));
    if (result) {
        *answer = answer_of(result);
        cr_assert(bpstream_result_get(result, BPSTREAM_OUT_OF_TIME) == answer->is_unfinished);
    }
    if (result && stopper->by_the_clock && !result->problem.has_minimums) {
        write_result(result);
        cr_assert(verdict_on(graph) >= BPSTREAM_VALID);
    }
    bpstream_result_free(result);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}

Test(checkpoint, a_job_that_stops_after_every_read_ends_as_one_that_does_not) {
    make_sample_inputs();
    for (const SampleJob *job = SAMPLE_JOBS; job->settings; job++) {
        const Answer alone = plain_answer(job);
        Answer answer = {.is_unfinished = true};
        for (unsigned runs = 0; answer.is_unfinished; runs++) {
            cr_assert(runs <= alone.reads && file_exists("saved") == (runs > 0), "%s",
                      job->settings);
            run_once(job,
                     runs % 2 ? "threads=1 checkpoint=saved time-limit=0"
                              : "threads=3 checkpoint=saved time-limit=0",
                     &(Stopper){.steps_left = -1}, &answer);
        }
        cr_assert(answer.digest == alone.digest && answer.reads == alone.reads &&
                      !file_exists("saved"),
                  "%s %s", job->paths[0], job->settings);
    }
}

Test(checkpoint, so_does_one_that_is_cancelled_at_any_moment) {
    Random random = {.key = 7};
    make_sample_inputs();
    for (const SampleJob *job = SAMPLE_JOBS; job->settings; job++) {
        const Answer alone = plain_answer(job);
        Answer answer = {.is_unfinished = true};
        for (uint64_t most = 64; answer.is_unfinished; most *= 3) {
            run_once(job, "checkpoint=saved checkpoint-every=0",
                     &(Stopper){.steps_left = (long)random_below(&random, most)}, &answer);
        }
        cr_assert(answer.digest == alone.digest && answer.reads == alone.reads, "%s %s",
                  job->paths[0], job->settings);
    }
}

/* The first checkpoint is always saved, and here no later one is due. */
Test(checkpoint, a_limit_within_a_round_gives_the_last_saved_result) {
    make_sample_inputs();
    for (const SampleJob *job = SAMPLE_JOBS; job->settings; job++) {
        Answer first = {0};
        Answer stopped = {0};
        run_once(job, "time-limit=0", &(Stopper){.steps_left = -1}, &first);
        run_once(job, "time-limit=1e6 checkpoint-every=1e6",
                 &(Stopper){.steps_left = 0, .by_the_clock = true}, &stopped);
        cr_assert(!first.is_unfinished || !stopped.is_unfinished ||
                      (stopped.digest == first.digest && stopped.reads == first.reads),
                  "%s %s", job->paths[0], job->settings);
        cr_assert(stopped.is_unfinished || stopped.digest == plain_answer(job).digest);
        cr_assert(stopped.is_unfinished || plain_answer(job).reads <= first.reads + 2, "%s",
                  job->settings);
    }
}

Test(checkpoint, a_limit_at_any_moment_gives_the_result_of_the_last_whole_read) {
    Random random = {.key = 11};
    make_sample_inputs();
    for (const SampleJob *job = SAMPLE_JOBS; job->settings; job++) {
        const Answer alone = plain_answer(job);
        Answer answer = {.is_unfinished = true};
        for (uint64_t before = 0; answer.is_unfinished; before = answer.reads) {
            Stopper stopper = {.steps_left = (long)random_below(&random, 40), .by_the_clock = true};
            run_once(job, "checkpoint=saved time-limit=1e6", &stopper, &answer);
            cr_assert(answer.reads > before && answer.reads >= stopper.last_round, "%s",
                      job->settings);
        }
        cr_assert(answer.digest == alone.digest, "%s %s", job->paths[0], job->settings);
    }
}

/* Gives each optional field a name that no release knows, as a change of its content would. */
static void rename_optional_fields(const char *path) {
    enum { WORD = 8, HEADER = 16 };
    static SmallFile file;
    read_file(path, &file);
    bool begins_field = true;
    /* The version, and then each checksum, lies just before what the next checksum sums. */
    for (uint8_t *frame = file.bytes + HEADER; frame < file.bytes + file.length;) {
        uint64_t length = load64(frame);
        if (begins_field && frame[WORD] == '~') {
            frame[WORD + 1] = '?';
        }
        store64(frame + WORD + length, bps_checksum(frame - WORD, length + HEADER));
        begins_field = length == 0;
        frame += length + HEADER;
    }
    write_file(path, file.bytes, file.length);
}

/* Without a stop, so the proof must be whole. */
static void finish_job(const SampleJob *job, uint64_t *pairs, double *weight) {
    Context *context = new_context("%s checkpoint=saved", job->settings);
    bpstream_graph *graph = open_job(context, job);
    bpstream_result *result;
    MUST(context, bpstream_match(graph, NULL, &result));
    bool is_exact = bps_plan(&context->settings, NULL).exact;
    *pairs = is_exact && result->problem.has_weights ? total_shortfall(&result->matching)
                                                     : result->matching.size;
    *weight = result->matching.weight;
    write_result(result);
    cr_assert(!is_exact || verdict_on(graph) == BPSTREAM_MAXIMUM, "%s", job->settings);
    bpstream_result_free(result);
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}

Test(checkpoint, the_required_fields_alone_lead_to_as_good_a_result) {
    make_sample_inputs();
    for (const SampleJob *job = SAMPLE_JOBS; job->settings; job++) {
        uint64_t counts[2];
        double weights[2];
        finish_job(job, &counts[0], &weights[0]);
        Answer answer = {.is_unfinished = true};
        for (unsigned stops = 1; answer.is_unfinished; stops += (stops + 1) / 2) {
            for (unsigned stop = 0; answer.is_unfinished && stop < stops; stop++) {
                run_once(job, "checkpoint=saved time-limit=0", &(Stopper){.steps_left = -1},
                         &answer);
            }
            if (answer.is_unfinished) {
                rename_optional_fields("saved");
                finish_job(job, &counts[1], &weights[1]);
                cr_assert(counts[1] == counts[0] &&
                              fabs(weights[1] - weights[0]) <= 1e-12 * fabs(weights[0]),
                          "%s %s, after %u stops", job->paths[0], job->settings, stops);
            }
        }
    }
}

static void expect_refusal(const SampleJob *job, const char *settings, const char *words) {
    Context *context = new_context("checkpoint=saved %s %s", job->settings, settings);
    bpstream_graph *graph = open_job(context, job);
    bpstream_result *result;
    cr_assert(bpstream_match(graph, NULL, &result) == BPSTREAM_BAD_INPUT &&
                  strstr(bpstream_message(context), words) && file_exists("saved"),
              "%s: %s", words, bpstream_message(context));
    bpstream_graph_free(graph);
    bpstream_context_free(context);
}

Test(checkpoint, that_of_another_job_is_refused_by_name) {
    static const char *const CHANGES[][2] = {{"minimize=yes", "--minimize"},
                                             {"weights=no", "--weights"},
                                             {"most-pairs=yes", "--most-pairs"},
                                             {"cutoff=5", "--cutoff"},
                                             {"capacity=2", "another --capacity"},
                                             {"online-capacity=2", "--online-capacity"},
                                             {"min-load=1", "another --min-load"},
                                             {"online-min-load=1", "--online-min-load"},
                                             {"exact=no", "--exact"},
                                             {"within=1", "--within"},
                                             {"algorithm=greedy", "--algorithm"},
                                             {"passes=2", "--passes"},
                                             {"seed=2", "--seed"},
                                             {"transpose=yes", "another graph"}};
    const SampleJob job = {{"dense.zst"}, "weights=yes exact=yes kernel-edges=5000"};
    make_sample_inputs();
    run_once(&job, "checkpoint=saved time-limit=0", &(Stopper){.steps_left = -1}, &(Answer){0});
    for (size_t at = 0; at < COUNT_OF(CHANGES); at++) {
        expect_refusal(&job, CHANGES[at][0], CHANGES[at][1]);
    }
    expect_refusal(&(SampleJob){{"hubs.zst"}, job.settings}, "seed=1", "another graph");
}

Test(checkpoint, every_cut_and_altered_byte_is_refused) {
    static SmallFile file;
    const SampleJob job = {{"graph.zst"}, "passes=3"};
    Context *context = new_context("seed=1");
    bpstream_graph_free(repack(generate(context, "fibonacci k=3")));
    bpstream_context_free(context);
    run_once(&job, "checkpoint=saved time-limit=0", &(Stopper){.steps_left = -1}, &(Answer){0});
    read_file("saved", &file);
    for (size_t at = 1; at <= file.length + 1; at++) {
        if (at != file.length) {
            write_file("saved", file.bytes, at);
            expect_refusal(&job, "seed=1", "checkpoint");
        }
        file.bytes[at - 1] ^= 1;
        write_file("saved", file.bytes, max64(at, file.length));
        expect_refusal(&job, "seed=1", "checkpoint");
        file.bytes[at - 1] ^= 1;
    }
}
