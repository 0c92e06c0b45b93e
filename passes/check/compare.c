#include "passes/check/compare.h"

#include "base/memory.h"
#include "base/random.h"
#include "passes/cardinality/maximum.h"
#include "passes/online/min_order.h"
#include "passes/online/one_pass.h"
#include "passes/run.h"

#include <math.h>

/* Running means and co-moments (Welford) of an algorithm's size and the optimum. */
typedef struct {
    double size;
    double optimum;
    double size_size;
    double size_optimum;
    double optimum_optimum;
    double seconds;
    double reads;
} Moments;

typedef struct {
    Context *context;
    const Problem *problem;
    uint32_t *capacities; /* NULL, or by arrival */
    Adjacency types;
    uint32_t *degrees;
    uint32_t *arrivals; /* the type of each */
    Moments moments[ALGORITHM_COUNT];
} Experiment;

static void draw_arrivals(Experiment *experiment, uint64_t seed) {
    Random random = {.key = random_key(seed, FOR_SAMPLES)};
    ArrivalOrder order = experiment->context->settings.order;
    uint32_t *arrivals = experiment->arrivals;
    for (uint32_t at = 0; at < experiment->types.rows; at++) {
        arrivals[at] =
            order == ORDER_IID ? (uint32_t)random_below(&random, experiment->types.rows) : at;
        if (order == ORDER_RANDOM) {
            uint64_t other = random_below(&random, (uint64_t)at + 1);
            arrivals[at] = arrivals[other];
            arrivals[other] = at;
        }
    }
}

static bool make_instance(const Experiment *experiment, Adjacency *instance) {
    const Adjacency *types = &experiment->types;
    uint64_t edges = 0;
    for (uint32_t at = 0; at < types->rows; at++) {
        edges += row_degree(types, experiment->arrivals[at]);
    }
    if (!bps_adjacency_new(experiment->context, instance, types->rows, types->columns, edges)) {
        return false;
    }
    for (uint32_t at = 0; at < types->rows; at++) {
        uint32_t type = experiment->arrivals[at];
        memcpy(instance->targets + instance->starts[at], types->targets + types->starts[type],
               row_degree(types, type) * sizeof(uint32_t));
        instance->starts[at + 1] = instance->starts[at] + row_degree(types, type);
    }
    return true;
}

static void observe(Moments *moments, double trials, double size, double optimum) {
    double size_step = size - moments->size;
    double optimum_step = optimum - moments->optimum;
    moments->size += size_step / trials;
    moments->optimum += optimum_step / trials;
    moments->size_size += size_step * (size - moments->size);
    moments->size_optimum += size_step * (optimum - moments->optimum);
    moments->optimum_optimum += optimum_step * (optimum - moments->optimum);
}

static bool is_compared(const Problem *problem, Algorithm algorithm) {
    return !has_traits(algorithm, NEEDS_WEIGHTS) &&
           (is_plain(problem) ? plain_form(algorithm) == algorithm
                              : has_traits(algorithm, TAKES_CAPACITIES));
}

/* An arrival has the capacity of its type. */
static bool pose_instance(const Experiment *experiment, Source *source, Problem *instance) {
    *instance = *experiment->problem;
    instance->source = source;
    instance->capacities[ONLINE].each = experiment->capacities;
    for (uint32_t at = 0; experiment->capacities && at < experiment->types.rows; at++) {
        experiment->capacities[at] =
            capacity_of(experiment->problem, ONLINE, experiment->arrivals[at]);
    }
    return bps_settle_problem(instance);
}

static bool find_optimum(const Problem *instance, const Adjacency *graph, uint64_t *optimum) {
    if (is_plain(instance)) {
        return bps_maximum_size(instance->source->context, graph, optimum);
    }
    const Plan plan =
        bps_plan(&(Settings){.algorithm = DEFAULT_ALGORITHM, .exact = true}, instance);
    Matching matching;
    bool ok = bps_run(instance, &plan, &matching);
    *optimum = matching.size;
    bps_matching_free(&matching);
    return ok;
}

static bool run_algorithms(Experiment *experiment, const Problem *instance, uint64_t trial,
                           uint64_t seed, uint64_t optimum) {
    for (Algorithm algorithm = 0; algorithm < ALGORITHM_COUNT; algorithm++) {
        if (!is_compared(instance, algorithm)) {
            continue;
        }
        uint64_t passes = experiment->context->settings.passes;
        Plan plan =
            bps_plan(&(Settings){.algorithm = algorithm, .passes = passes, .seed = seed}, instance);
        plan.degrees = has_traits(algorithm, NEEDS_TYPES) ? experiment->degrees : NULL;
        Matching matching;
        double start = bps_now();
        bool ok = bps_run(instance, &plan, &matching);
        Moments *moments = &experiment->moments[algorithm];
        moments->seconds += bps_now() - start;
        moments->reads += matching.passes + has_traits(algorithm, NEEDS_TYPES);
        observe(moments, (double)trial + 1, (double)matching.size, (double)optimum);
        bps_matching_free(&matching);
        if (!ok) {
            return false;
        }
    }
    return true;
}

/* A trial is one step of progress, so the runs inside it report none. */
static bool run_trial(Experiment *experiment, uint64_t trial, uint64_t *optimum) {
    Context *context = experiment->context;
    bpstream_progress_fn *on_progress = context->on_progress;
    bpstream_round_fn *on_round = context->on_round;
    context->on_progress = NULL;
    context->on_round = NULL;

    uint64_t seed = random_at(random_key(context->settings.seed, FOR_TRIALS), trial);
    draw_arrivals(experiment, seed);
    Adjacency instance = {0};
    bool same_optimum = trial > 0 && context->settings.order != ORDER_IID;
    Source *source =
        make_instance(experiment, &instance) ? bps_adjacency_source(context, &instance) : NULL;
    Problem problem;
    bool ok = source && pose_instance(experiment, source, &problem) &&
              (same_optimum || find_optimum(&problem, &instance, optimum)) &&
              run_algorithms(experiment, &problem, trial, seed, *optimum);
    bps_source_free(source);
    bps_adjacency_free(&instance);

    context->on_progress = on_progress;
    context->on_round = on_round;
    return ok;
}

/* The 97.5% quantile of Student's t: tabulated at first, then by Fisher's expansion. */
static double student_quantile(uint64_t freedom) {
    static const double FIRST[] = {12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262};
    double inverse = 1 / (double)freedom;
    return freedom <= COUNT_OF(FIRST)
               ? FIRST[freedom - 1]
               : 1.95996 + inverse * (2.3723 + inverse * (2.8225 + inverse * 2.556));
}

/* The interval of a ratio of means, by the delta method. */
static Score score(const Moments *moments, uint64_t trials) {
    double count = (double)trials;
    Score result = {moments->size, 1, 0, moments->seconds / count, moments->reads / count};
    if (moments->optimum > 0) {
        double ratio = result.ratio = moments->size / moments->optimum;
        double spread = moments->size_size - 2 * ratio * moments->size_optimum +
                        ratio * ratio * moments->optimum_optimum;
        if (trials > 1 && spread > 0) {
            result.ci95 = student_quantile(trials - 1) * sqrt(spread / (count - 1) / count) /
                          moments->optimum;
        }
    }
    return result;
}

bool bps_compare(const Problem *problem, Comparison *comparison) {
    Source *source = problem->source;
    Context *context = source->context;
    const Shape *shape = &source->shape;
    if (!bps_measure(source) ||
        !bps_require_memory(
            context, "compare, which holds the graph,",
            PROGRAM_BYTES +
                2 * adjacency_bytes(shape->numbers[ONLINE] + shape->numbers[OFFLINE],
                                    shape->edges) +
                bps_min_order_bytes(shape))) {
        return false;
    }
    Experiment experiment = {
        .context = context, .problem = problem, .degrees = bps_offline_degrees(source)};
    bool ok = experiment.degrees && bps_adjacency_load(source, &experiment.types) &&
              BPS_ALLOCATE(context, experiment.arrivals, shape->numbers[ONLINE]) &&
              (!problem->capacities[ONLINE].each ||
               BPS_ALLOCATE(context, experiment.capacities, shape->numbers[ONLINE]));
    uint64_t optimum = 0;
    comparison->trials = context->settings.trials;
    for (uint64_t trial = 0; ok && trial < comparison->trials; trial++) {
        ok = bps_progress(context, "comparing", "trials", trial, comparison->trials) &&
             run_trial(&experiment, trial, &optimum);
    }
    for (Algorithm algorithm = 0; algorithm < ALGORITHM_COUNT; algorithm++) {
        if (is_compared(problem, algorithm)) {
            comparison->algorithms[comparison->rows] = algorithm;
            comparison->scores[comparison->rows++] =
                score(&experiment.moments[algorithm], comparison->trials);
        }
    }
    comparison->mean_optimum = experiment.moments[0].optimum;
    bps_free(experiment.degrees);
    bps_free(experiment.arrivals);
    bps_free(experiment.capacities);
    bps_adjacency_free(&experiment.types);
    return ok;
}
