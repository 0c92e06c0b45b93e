#include "tools/cli/summary.h"

static bool run_gen(Run *run) {
    if (!check(run, bpstream_generate(run->context, run->operands[0], run->operands + 1,
                                      run->operand_count - 1, &run->graph)) ||
        !open_graph_output(run) || !write_graph(run)) {
        return false;
    }
    summarise_written(run);
    return true;
}

const Command GEN_COMMAND = {
    "gen",
    IN_GEN,
    "FAMILY [KEY=VALUE...]",
    "Generate a graph, as a stream",
    "\nFamilies and their keys:\n"
    "  uniform n degree [offline]   uniformly random neighbours\n"
    "  skewed n degree [offline]    power-law offline degrees\n"
    "  local n degree [offline]     neighbours within 256 of the arrival\n"
    "  rmat n degree                R-MAT, like web and social graphs\n"
    "  geometric n degree           near points in a square: riders and drivers\n"
    "  dag n degree [span]          earlier vertices, about span (2000) back\n"
    "  grid n [reach]               an upwind mesh, reach (5) points each way\n"
    "  windows n degree             random intervals: jobs and time slots\n"
    "  fibonacci k                  the worst case of k passes\n"
    "  triangular n                 the worst case of ranking\n"
    "  band n width                 a triangular band\n"
    "  goel-mehta L N               the worst types for greedy\n"
    "  min-degree-trap L N K        the worst types for min-degree\n"
    "  besser-poloczek b            hard for min-greedy and min-ranking\n"
    "  h n k                        a biclique beside parallel edges\n"
    "Any family takes shuffle=1, which shuffles its names and arrival order,\n"
    "and weights=uniform, stars, product (activity times popularity) or offline (by\n"
    "offline vertex). geometric also takes weights=nearness.",
    "bpstream gen uniform n=1000000 degree=16 -o graph.zst",
    1,
    run_gen};
