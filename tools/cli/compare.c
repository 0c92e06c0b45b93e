#include "tools/cli/summary.h"

static bool run_compare(Run *run) {
    if (!open_graph(run) || !check(run, bpstream_compare(run->graph, &run->comparison))) {
        return false;
    }
    const bpstream_comparison *comparison = run->comparison;
    double optimum = bpstream_comparison_get(comparison, 0, BPSTREAM_MEAN_OPTIMUM);
    double trials = bpstream_comparison_get(comparison, 0, BPSTREAM_TRIALS);
    say_graph(run);
    say(run, "optimum", "%.1f, as the mean of %.0f trial%s", optimum, trials,
        trials > 1 ? "s" : "");
    say(run, "", "%-16s %14s %7s %8s %10s %6s", "algorithm", "mean size", "ratio", "95% +-",
        "ms a run", "reads");
    json_graph(run);
    json(run, ", \"trials\": %.0f, \"mean_optimum\": %.15g, \"algorithms\": [", trials, optimum);
    const char *name;
    for (size_t row = 0; (name = bpstream_comparison_name(comparison, row)) != NULL; row++) {
        double matched = bpstream_comparison_get(comparison, row, BPSTREAM_MEAN_MATCHED);
        double share = bpstream_comparison_get(comparison, row, BPSTREAM_RATIO);
        double interval = bpstream_comparison_get(comparison, row, BPSTREAM_CI95);
        double seconds = bpstream_comparison_get(comparison, row, BPSTREAM_MEAN_SECONDS);
        double reads = bpstream_comparison_get(comparison, row, BPSTREAM_MEAN_READS);
        say(run, "", "%-16s %14.1f %7.4f %8.4f %10.3f %6.1f", name, matched, share, interval,
            1000 * seconds, reads);
        json(run,
             "%s{\"name\": \"%s\", \"mean_matched\": %.15g, \"ratio\": %.15g, \"ci95\": %.6g, "
             "\"seconds\": %.6g, \"reads\": %.6g}",
             row ? ", " : "", name, matched, share, interval, seconds, reads);
    }
    json(run, "]");
    json_end(run);
    return true;
}

const Command COMPARE_COMMAND = {
    "compare",
    IN_COMPARE,
    "GRAPH...",
    "Run every algorithm beside the optimum",
    "Holds the graph in memory. With --order iid, each trial draws as many arrivals\nas there are "
    "online vertices, and min-degree knows the types.",
    "bpstream compare graph.mtx --order iid --trials 100",
    1,
    run_compare};
