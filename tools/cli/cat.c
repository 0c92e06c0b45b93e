#include "tools/cli/command.h"

static bool run_cat(Run *run) {
    return open_graph_output(run) && open_graph(run) && write_graph(run);
}

const Command CAT_COMMAND = {"cat",
                             IN_CAT,
                             "GRAPH...",
                             "Write a graph as text",
                             "Adjacency text keeps all names and the arrival order. A warning says "
                             "what\nanother format loses.",
                             "bpstream cat graph.zst --to edges | head",
                             1,
                             run_cat};
