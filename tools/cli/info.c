#include "tools/cli/summary.h"

#include <inttypes.h>

static bool predict(Run *run, const char *algorithm, bool pairs, uint64_t *bytes) {
    bool exact = !algorithm;
    return (exact || check(run, bpstream_set(run->context, "algorithm", algorithm))) &&
           check(run, bpstream_set(run->context, "exact", exact ? "yes" : "no")) &&
           check(run, bpstream_set(run->context, "pairs", pairs ? "yes" : "no")) &&
           check(run, bpstream_graph_get(run->graph, BPSTREAM_MEMORY_NEEDED, bytes));
}

/* NULL stands for the exact solver, whose needs do not depend on the algorithm before it. */
static bool summarise_memory(Run *run, bool pairs) {
    static const char *const ALGORITHMS[] = {"push-relabel", "min-ranking",     "min-greedy",
                                             "min-degree",   "random",          "ranking",
                                             "greedy",       "category-advice", NULL};
    enum { COUNT = sizeof ALGORITHMS / sizeof *ALGORITHMS };
    uint64_t bytes[COUNT][2];
    for (size_t index = 0; index < COUNT; index++) {
        if (!predict(run, ALGORITHMS[index], false, &bytes[index][0]) ||
            !predict(run, ALGORITHMS[index], true, &bytes[index][1])) {
            return false;
        }
    }
    json(run, ", \"%s\": {", pairs ? "memory_bytes_with_pairs" : "memory_bytes");
    for (size_t index = COUNT; index-- > 0;) {
        const char *name = ALGORITHMS[index] ? ALGORITHMS[index] : "exact";
        json(run, "\"%s\": %" PRIu64 "%s", name, bytes[index][pairs], index ? ", " : "}");
        if (pairs) {
            say(run, index == COUNT - 1 ? "memory" : "", "%-16s%11s, with -o %s", name,
                in_units(bytes[index][0]).text, in_units(bytes[index][1]).text);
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
    summarise_packed_size(run);
    if (!summarise_memory(run, false) || !summarise_memory(run, true)) {
        return false;
    }
    json(run, "}\n");
    return true;
}

const Command INFO_COMMAND = {"info",
                              INFO,
                              "GRAPH...",
                              "Show sizes, degrees, and the memory that each algorithm needs",
                              "Instant on a packed stream. Any other input is read once, and the "
                              "sizes shown\nare those it has when packed.",
                              "bpstream info huge.zst",
                              1,
                              run_info};
