#include "tools/cli/summary.h"

#include <inttypes.h>

/* NULL stands for the exact solver, whose needs do not depend on the algorithm before it. */
static bool predict(Run *run, const char *algorithm, bool pairs, uint64_t *bytes) {
    return check(run, bpstream_set(run->context, "algorithm", algorithm)) &&
           check(run, bpstream_set(run->context, "exact", algorithm ? "no" : "yes")) &&
           check(run, bpstream_set(run->context, "pairs", pairs ? "yes" : "no")) &&
           check(run, bpstream_graph_get(run->graph, BPSTREAM_MEMORY_NEEDED, bytes));
}

static bool summarise_memory(Run *run, bool pairs) {
    static const char *const PLAIN[] = {
        "exact",      "category-advice", "greedy",      "ranking",      "random",
        "min-degree", "min-greedy",      "min-ranking", "push-relabel", NULL};
    static const char *const WEIGHTED[] = {"exact", "auction", "greedy", NULL};
    const char *const *names = has_weights(run) ? WEIGHTED : PLAIN;
    json(run, ", \"%s\": {", pairs ? "memory_bytes_with_pairs" : "memory_bytes");
    for (size_t index = 0; names[index]; index++) {
        uint64_t bytes[2];
        const char *algorithm = index ? names[index] : NULL;
        if (!predict(run, algorithm, false, &bytes[0]) ||
            !predict(run, algorithm, true, &bytes[1])) {
            return false;
        }
        json(run, "\"%s\": %" PRIu64 "%s", names[index], bytes[pairs],
             names[index + 1] ? ", " : "}");
        if (pairs) {
            say(run, index ? "" : "memory", "%-16s%11s, with -o %s", names[index],
                in_units(bytes[0]).text, in_units(bytes[1]).text);
        }
    }
    return true;
}

static bool run_info(Run *run) {
    if (!open_graph(run)) {
        return false;
    }
    uint64_t edges = graph_stat(run, BPSTREAM_EDGES);
    uint64_t online = graph_stat(run, BPSTREAM_ONLINE_WITH_EDGES);
    uint64_t offline = graph_stat(run, BPSTREAM_OFFLINE_WITH_EDGES);
    uint64_t largest = graph_stat(run, BPSTREAM_MAX_ONLINE_DEGREE);
    say_graph(run);
    say(run, "online", "%s with an edge; mean degree %.2f, largest %s", grouped(online).text,
        ratio(edges, online), grouped(largest).text);
    say(run, "offline", "%s with an edge; mean degree %.2f", grouped(offline).text,
        ratio(edges, offline));
    json_graph(run);
    json_count(run, "online_with_edges", online);
    json_count(run, "offline_with_edges", offline);
    json_count(run, "max_online_degree", largest);
    json(run, ", \"has_weights\": %s", graph_stat(run, BPSTREAM_HAS_WEIGHTS) ? "true" : "false");
    summarise_packed_size(run);
    /* It would make every figure the exact solver's. */
    if (!check(run, bpstream_set(run->context, "weights", has_weights(run) ? "yes" : "no")) ||
        !check(run, bpstream_set(run->context, "minimize", NULL)) ||
        !check(run, bpstream_set(run->context, "points", NULL)) ||
        !check(run, bpstream_set(run->context, "ranks", NULL)) || !summarise_memory(run, false) ||
        !summarise_memory(run, true)) {
        return false;
    }
    json_warnings(run);
    json(run, "}\n");
    return true;
}

const Command INFO_COMMAND = {"info",
                              IN_INFO,
                              "GRAPH...",
                              "Show sizes, degrees, and the memory that each algorithm needs",
                              "Instant on a packed stream. Any other input is read once, and the "
                              "sizes shown\nare those it has when packed.",
                              "bpstream info huge.zst",
                              1,
                              run_info};
