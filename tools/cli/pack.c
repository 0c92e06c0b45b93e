#include "tools/cli/summary.h"

static bool run_pack(Run *run) {
    if (!given(run, "output")) {
        return fail(run, EXIT_USAGE,
                    "pack needs an output; give -o FILE.zst, or -o - for standard output");
    }
    if (!open_output(run, given(run, "output"), true, &run->output) ||
        !check(run, bpstream_pack(run->context, run->operands, run->operand_count, run->output,
                                  &run->graph)) ||
        !check(run, bpstream_output_commit(run->output))) {
        return false;
    }
    say_graph(run);
    json_graph(run);
    summarise_packed_size(run);
    say(run, "time", "%.3f s, %s of memory at peak", seconds_taken(run),
        in_units(peak_memory()).text);
    json_end(run);
    return true;
}

const Command PACK_COMMAND = {
    "pack",
    IN_PACK,
    "INPUT... -o OUT.zst",
    "Convert any input to a packed stream",
    "A packed stream is small, checksummed and fast to read again. Unsorted input\nof any size is "
    "sorted within --memory, through nameless files in --tmpdir.",
    "bpstream pack part-*.csv.gz --columns user,item --memory 1G -o graph.zst",
    1,
    run_pack};
