#include "passes/checkpoint/identity.h"

#include "base/random.h"

/* In the order of the file. Options come before the graph, as some of them change that too. */
static const char *const NAMES[MARK_COUNT] = {
    "choice of --minimize",
    "choice of --weights",
    "choice of --most-pairs or --cost-limit",
    "--cost-limit",
    "--cutoff",
    "--metric",
    "graph",
    "--offline-weights",
    "--online-capacity",
    "--capacity",
    "--online-min-load",
    "--min-load",
    "choice of --exact",
    "choice of --explain",
    "--within",
    "--algorithm",
    "number of --passes, or of --max-reads that cuts them",
    "--seed",
    "choice of -o"};

static uint64_t mark_of_value(OptionalValue value) {
    return value.is_set ? ~bits_of(value.value) : 0;
}

static uint64_t mark_of_loads(Loads loads, uint64_t count) {
    uint64_t sum = 0;
    for (uint64_t vertex = 0; vertex < count; vertex++) {
        sum += random_at(random_at(0, vertex), load_in(loads, vertex));
    }
    return sum;
}

bool bps_identify(const Problem *problem, const Plan *plan, Identity *identity) {
    Source *source = problem->source;
    const Settings *settings = &source->context->settings;
    const uint64_t *numbers = source->shape.numbers;
    uint64_t graph;
    if (!bps_fingerprint(source, &graph)) {
        return false;
    }
    const double *weights = problem->offline_weights;
    *identity = (Identity){{
        problem->minimize,
        problem->has_weights,
        problem->most_pairs,
        mark_of_value(problem->cost_limit),
        mark_of_value(settings->cutoff),
        settings->points ? 1 + metric_of(settings) : 0,
        random_at(random_at(graph, numbers[ONLINE]), numbers[OFFLINE]),
        weights ? bps_checksum(weights, numbers[OFFLINE] * sizeof *weights) : 0,
        mark_of_loads(problem->capacities[ONLINE], numbers[ONLINE]),
        mark_of_loads(problem->capacities[OFFLINE], numbers[OFFLINE]),
        mark_of_loads(problem->minimums[ONLINE], numbers[ONLINE]) + problem->absent[ONLINE].need,
        mark_of_loads(problem->minimums[OFFLINE], numbers[OFFLINE]) + problem->absent[OFFLINE].need,
        plan->exact,
        plan->explain,
        settings->within.billionths,
        plan->algorithm,
        plan->passes,
        plan->seed,
        plan->keep_pairs,
    }};
    /* Without weights, it still tells which way a cut-off goes. */
    identity->marks[0] |= settings->cutoff.is_set && settings->minimize;
    return true;
}

void bps_serialise_identity(Serialiser *serialiser, const Identity *identity) {
    for (size_t at = 0; at < MARK_COUNT; at++) {
        uint64_t mark = identity->marks[at];
        SERIALISE(serialiser, mark);
        serialiser->ok = serialiser->ok &&
                         (mark == identity->marks[at] ||
                          BPS_BAD_INPUT(serialiser->context,
                                        "%s: is the checkpoint of a job with another %s; give the "
                                        "same, or remove it to start again",
                                        serialiser->label, NAMES[at]));
    }
}
