#include "tools/cli/summary.h"

#include <stdlib.h>
#include <string.h>

static bool run_sample(Run *run) {
    const char *asked = given(run, "arrivals");
    if (asked && (!*asked || strspn(asked, "0123456789") != strlen(asked))) {
        return fail(run, EXIT_USAGE, "--arrivals cannot be '%s'; give a whole number", asked);
    }
    if (!open_graph_output(run) || !open_graph(run)) {
        return false;
    }
    uint64_t arrivals =
        asked ? strtoull(asked, NULL, 10) : graph_stat(run, BPSTREAM_ONLINE_NUMBERS);
    run->types = run->graph;
    if (!check(run, bpstream_sample(run->types, arrivals, &run->graph)) || !write_graph(run)) {
        return false;
    }
    summarise_written(run);
    return true;
}

const Command SAMPLE_COMMAND = {
    "sample",
    IN_SAMPLE,
    "TYPES...",
    "Draw a known-IID instance of a type graph",
    "Each arrival copies the neighbours of a uniformly drawn online vertex of TYPES.\nTypes that "
    "exceed --memory cost one read of them and an external sort of the\ninstance, with 8 bytes an "
    "edge in --tmpdir. The instance is the same.",
    "bpstream sample types.mtx --arrivals 100000 -o instance.zst",
    1,
    run_sample};
