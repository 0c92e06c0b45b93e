/* A guard on the tuning of both exact solvers. Each job has the reads and the counted work that it
 * takes today, and may take half as much again. A change that pays should lower its figures, which
 * the suite prints under --verbose. */
#include "tests/support/families.h"

#include <inttypes.h>

typedef struct {
    const char *family;
    uint32_t online;
    uint32_t offline;
    const char *settings;
    uint64_t reads;
    uint64_t work; /* in thousands of edges */
} Job;

static void check_effort(const Job *jobs, size_t count) {
    for (const Job *job = jobs; job < jobs + count; job++) {
        Context *context = new_context("exact=yes %s", job->settings);
        Instance instance = open_instance(context, job->family, job->online, job->offline);
        bpstream_result *result;
        MUST(context, bpstream_match(instance.graph, NULL, &result));
        uint64_t reads = bpstream_result_get(result, BPSTREAM_READS);
        uint64_t work = context->work / 1000;
        char report[320];
        bps_format(report, sizeof report, "%s, %s: %" PRIu64 " reads and %" PRIu64 " of work",
                   job->family, job->settings, reads, work);
        cr_log_info("%s", report);
        cr_expect(bpstream_result_get(result, BPSTREAM_OPTIMAL), "%s", report);
        cr_expect(2 * reads <= 3 * job->reads + 1 && 2 * work <= 3 * job->work, "%s", report);
        bpstream_result_free(result);
        close_instance(&instance);
        bpstream_context_free(context);
    }
}

/* A kernel of a few edges a vertex, as a large graph would get. */
#define SMALL_KERNEL "kernel-edges=150000"

Test(effort, cardinality) {
    static const Job JOBS[] = {
        {"uniform n=32768 degree=4", 0, 0, "", 13, 0},
        {"uniform n=16384 degree=32", 0, 0, "", 4, 0},
        {"skewed n=32768 degree=4", 0, 0, "", 10, 0},
        {"rmat n=16384 degree=32", 0, 0, "", 9, 0},
        {"band n=16384 width=32 shuffle=1", 0, 0, "", 6, 6216},
        {"band n=16384 width=32 shuffle=1", 0, 0, SMALL_KERNEL, 11, 2319},
        {"grid n=16384 shuffle=1", 0, 0, SMALL_KERNEL, 9, 3760},
        {"dag n=16384 degree=32 span=200 shuffle=1", 0, 0, SMALL_KERNEL, 12, 4084},
        {"geometric n=16384 degree=32 shuffle=1", 0, 0, SMALL_KERNEL, 8, 1817},
        {"windows n=16384 degree=32 shuffle=1", 0, 0, SMALL_KERNEL, 9, 1437},
        {"local n=16384 degree=32", 0, 0, SMALL_KERNEL, 17, 102},
        {"triangular n=1024 shuffle=1", 0, 0, "kernel-edges=10000", 4, 45},
        {"skewed n=16384 degree=32", 0, 0, "explain=yes " SMALL_KERNEL, 9, 0},
        {"band n=16384 width=32 shuffle=1", 0, 0, "capacity=2 online-capacity=2 " SMALL_KERNEL, 8,
         4905},
        {"skewed n=32768 offline=256 degree=16", 0, 0, "capacity=150 min-load=100 " SMALL_KERNEL, 1,
         791},
    };
    check_effort(JOBS, COUNT_OF(JOBS));
}

Test(effort, weights) {
    static const Job JOBS[] = {
        {"uniform n=8192 degree=64 weights=uniform", 0, 0, "weights=yes", 4, 1055},
        {"uniform n=8192 degree=64 weights=product", 0, 0, "weights=yes", 8, 4745},
        {"uniform n=8192 degree=64 weights=product", 0, 0, "minimize=yes", 10, 11020},
        {"uniform n=4096 degree=320 weights=product", 0, 0, "weights=yes", 16, 6126},
        {"skewed n=8192 degree=64 weights=stars", 0, 0, "weights=yes", 3, 512},
        {"geometric n=8192 degree=64 weights=nearness", 0, 0, "weights=yes", 5, 1452},
        {"geometric n=8192 degree=64 weights=nearness", 0, 0, "weights=yes most-pairs=yes", 8,
         25840},
        {"skewed n=16384 offline=128 degree=32 weights=uniform", 0, 0, "weights=yes capacity=100",
         3, 1085},
        {"skewed n=16384 offline=128 degree=32 weights=uniform", 0, 0,
         "minimize=yes capacity=150 min-load=100", 3, 900},
        {"skewed n=16384 offline=64 degree=32 weights=uniform", 0, 0,
         "weights=yes capacity=300 min-load=256", 3, 975},
        {"band n=8192 width=32 weights=uniform shuffle=1", 0, 0, "minimize=yes", 21, 10660},
        {"uniform n=4096 offline=1024 degree=128 weights=stars", 0, 0,
         "weights=yes online-capacity=3 capacity=12", 2, 581},
    };
    check_effort(JOBS, COUNT_OF(JOBS));
}

Test(effort, costs) {
    static const Job JOBS[] = {
        {"high", 16384, 16384, "minimize=yes", 5, 3451},
        {"high", 8192, 16384, "minimize=yes", 3, 246},
        {"high", 16384, 16384, "minimize=yes cost-limit=10000000", 3, 273},
        {"high", 8192, 8192, "minimize=yes kernel-edges=40000", 13, 4739},
        {"low", 16384, 16384, "minimize=yes", 5, 2497},
        {"two", 16384, 16384, "minimize=yes", 2, 514},
        {"product", 16384, 16384, "minimize=yes", 8, 10567},
        {"wild", 8192, 8192, "minimize=yes", 33, 80756},
        {"near", 16384, 16384, "minimize=yes", 7, 8198},
        {"dense uniform", 1000, 1000, "minimize=yes", 8, 1988},
        {"dense uniform", 20000, 20, "minimize=yes", 3, 322},
        {"dense product", 700, 700, "minimize=yes", 19, 3125},
        {"dense wild", 500, 500, "minimize=yes", 19, 3966},
        {"dense shifted", 1000, 1000, "minimize=yes", 16, 4699},
    };
    check_effort(JOBS, COUNT_OF(JOBS));
}

Test(effort, points) {
    static const Job JOBS[] = {
        {"square", 16384, 16384, "metric=sqeuclidean", 5, 19242},
        {"square", 8192, 8192, "metric=euclidean", 7, 17614},
        {"square", 4096, 4096, "metric=cityblock", 7, 8564},
        {"square", 4096, 16384, "metric=euclidean", 3, 3277},
        {"square", 4096, 4096, "cutoff=0.1", 10, 17716},
        {"square", 32768, 100, "metric=sqeuclidean capacity=360 min-load=300", 3, 18456},
        {"line", 4096, 4096, "metric=euclidean", 7, 31109},
        {"line", 2048, 2048, "metric=sqeuclidean", 5, 2686},
        {"square", 128, 16384, "metric=sqeuclidean online-capacity=128", 4, 7990},
        {"cube", 8192, 8192, "metric=sqeuclidean", 5, 12275},
        {"normals", 8192, 8192, "metric=sqeuclidean", 9, 29044},
        {"shifted", 4096, 4096, "metric=euclidean", 13, 74842},
        {"towns", 8192, 8192, "metric=haversine", 10, 38030},
        {"lattice", 8192, 8192, "metric=sqeuclidean", 7, 12210},
        {"embeddings", 2048, 2048, "metric=cosine", 6, 801},
    };
    check_effort(JOBS, COUNT_OF(JOBS));
}
