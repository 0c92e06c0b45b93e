/* Runs the pipeline in several contexts at once, and cancels from another thread. */
#include "api/handles.h"
#include "base/random.h"

#include <pthread.h>
#include <stdio.h>

typedef struct {
    const char *threads;
    Context *context;
    uint64_t digest; /* of the pairs of every algorithm */
    bool ok;
} Job;

static bool digest_pairs(Job *job, bpstream_graph *graph, const char *name, const char *value) {
    bpstream_result *result = NULL;
    Output *sink = bps_output_temporary(job->context);
    bool ok = sink && !bpstream_set(job->context, name, value) &&
              !bpstream_match(graph, NULL, &result) && !bpstream_result_write_pairs(result, sink);
    for (uint32_t online = 0; ok && online < graph->source->shape.numbers[ONLINE]; online++) {
        job->digest = job->digest * 1000003 + bpstream_result_partner(result, online);
    }
    bpstream_result_free(result);
    bpstream_output_free(sink);
    return ok;
}

static void *cancel(void *context) {
    bpstream_cancel(context);
    return NULL;
}

/* The cancellation lands in one of the runs, at whatever point. */
static bool is_cancelled(Job *job, bpstream_graph *graph) {
    pthread_t canceller;
    if (pthread_create(&canceller, NULL, cancel, job->context) != 0) {
        return false;
    }
    bpstream_status status;
    do {
        bpstream_result *result;
        status = bpstream_match(graph, NULL, &result);
        bpstream_result_free(result);
    } while (status == BPSTREAM_OK);
    return pthread_join(canceller, NULL) == 0 && status == BPSTREAM_CANCELLED;
}

/* Text names, in too little memory: one thread parses, and two find and spill the tickets. */
static bool digest_names(Job *job) {
    Output *text = bps_output_temporary(job->context);
    bpstream_graph *graph = NULL;
    char line[64];
    bool ok = text && !bpstream_set(job->context, "memory", "2M") &&
              !bpstream_set(job->context, "exact", "no");
    for (unsigned row = 0; ok && row < 50000; row++) {
        bps_format(line, sizeof line, "user%u,item%u\n", row * 7919 % 20011, row * 104729 % 20021);
        ok = bps_output_write(text, line, strlen(line));
    }
    bps_format(line, sizeof line, "/dev/fd/%d", ok ? text->fd : -1);
    ok = ok && bps_output_flush(text) &&
         !bpstream_open(job->context, (const char *[]){line}, 1, &graph) &&
         digest_pairs(job, graph, "memory", "1G");
    bpstream_graph_free(graph);
    bps_output_free(text);
    return ok;
}

/* By a tree, by a product, and as a matrix. */
static bool digest_points(Job *job) {
    enum { COUNT = 750, WIDE = 6 };
    float values[2 * COUNT * WIDE];
    for (size_t at = 0; at < COUNT_OF(values); at++) {
        values[at] = (float)(mix64(at) % 50 + 1);
    }
    bool ok = !bpstream_set(job->context, "algorithm", NULL) &&
              !bpstream_set(job->context, "minimize", "yes");
    for (uint32_t columns = 2; ok && columns <= WIDE + 4; columns += 4) {
        bool is_matrix = columns > WIDE;
        bpstream_array *sets[2] = {NULL, NULL};
        bpstream_graph *graph = NULL;
        ok = !bpstream_set(job->context, "points", is_matrix ? "no" : "yes");
        for (size_t side = 0; ok && side < 2; side++) {
            ok = !bpstream_array_new(job->context, values + side * COUNT * WIDE, "f4", COUNT,
                                     is_matrix ? COUNT : columns, is_matrix ? 16 : 4 * WIDE, 4,
                                     &sets[side]);
        }
        ok = ok &&
             !(is_matrix ? bpstream_open_dense(sets[0], &graph)
                         : bpstream_open_points(sets[0], sets[1], &graph)) &&
             digest_pairs(job, graph, "exact", "yes");
        bpstream_graph_free(graph);
        bpstream_array_free(sets[0]);
        bpstream_array_free(sets[1]);
    }
    return ok;
}

/* Each sifter that shares some state with the deciding thread, or with other sifters. */
static bool digest_dense(Job *job) {
    static const char *const KEYS[] = {"n=700", "degree=120", "weights=uniform"};
    Output *file = bps_output_temporary(job->context);
    bpstream_graph *made = NULL;
    bpstream_graph *graph = NULL;
    char path[32];
    bps_format(path, sizeof path, "/dev/fd/%d", file ? file->fd : -1);
    bool ok = file && !bpstream_generate(job->context, "uniform", KEYS, COUNT_OF(KEYS), &made) &&
              !bpstream_graph_write(made, "packed", file) &&
              !bpstream_open(job->context, (const char *[]){path}, 1, &graph) &&
              digest_pairs(job, graph, "vector", "no") &&
              digest_pairs(job, graph, "algorithm", "ranking") &&
              digest_pairs(job, graph, "algorithm", "push-relabel") &&
              !bpstream_set(job->context, "capacity", "2") &&
              digest_pairs(job, graph, "algorithm", "balance") &&
              !bpstream_set(job->context, "algorithm", NULL) &&
              !bpstream_set(job->context, "kernel-edges", "1") &&
              !bpstream_set(job->context, "online-capacity", "2") &&
              digest_pairs(job, graph, "exact", "yes") &&
              digest_pairs(job, graph, "weights", "yes") && digest_pairs(job, graph, "exact", "no");
    static const char *const CHANGED[] = {"vector", "capacity", "online-capacity", "kernel-edges",
                                          "weights"};
    for (size_t at = 0; at < COUNT_OF(CHANGED); at++) {
        ok = ok && !bpstream_set(job->context, CHANGED[at], NULL);
    }
    bpstream_graph_free(graph);
    bpstream_graph_free(made);
    bpstream_output_free(file);
    return ok;
}

static void *run_job(void *argument) {
    static const char *const KEYS[] = {"n=60000", "degree=13"};
    Job *job = argument;
    Context *context = job->context = bpstream_context_new();
    Output *file = context ? bps_output_temporary(context) : NULL;
    bpstream_graph *made = NULL;
    bpstream_graph *packed = NULL;
    char text[32];
    const char *path = text;
    bps_format(text, sizeof text, "/dev/fd/%d", file ? file->fd : -1);
    job->ok = file && !bpstream_set(context, "threads", job->threads) &&
              !bpstream_set(context, "block-edges", "700") && digest_dense(job) &&
              !bpstream_generate(context, "skewed", KEYS, COUNT_OF(KEYS), &made) &&
              !bpstream_graph_write(made, "packed", file) &&
              !bpstream_open(context, &path, 1, &packed) &&
              digest_pairs(job, packed, "algorithm", "category-advice") &&
              digest_pairs(job, packed, "algorithm", "ranking") &&
              digest_pairs(job, packed, "exact", "yes") && is_cancelled(job, packed) &&
              digest_names(job) && digest_points(job);
    bpstream_graph_free(packed);
    bpstream_graph_free(made);
    bpstream_output_free(file);
    bpstream_context_free(context);
    return NULL;
}

int main(void) {
    Job jobs[] = {{.threads = "1"}, {.threads = "2"}, {.threads = "5"}};
    pthread_t threads[COUNT_OF(jobs)];
    size_t passed = 0;
    for (size_t index = 0; index < COUNT_OF(jobs); index++) {
        if (pthread_create(&threads[index], NULL, run_job, &jobs[index]) != 0) {
            return 1;
        }
    }
    for (size_t index = 0; index < COUNT_OF(jobs); index++) {
        passed += pthread_join(threads[index], NULL) == 0 && jobs[index].ok &&
                  jobs[index].digest == jobs[0].digest;
    }
    printf("%zu passed, %zu failed\n", passed, COUNT_OF(jobs) - passed);
    return passed != COUNT_OF(jobs);
}
