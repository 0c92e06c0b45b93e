#include "tools/cli/weights.h"

#include <inttypes.h>

static bool run_online(Run *run) {
    static const char *const STANDARD_INPUT[] = {"-"};
    if (run->operand_count == 0) {
        run->operands = STANDARD_INPUT;
        run->operand_count = 1;
    }
    if (!open_output(run, output_path(run), false, &run->output) || !open_types(run) ||
        !check(run, bpstream_online_new(run->context, run->types, &run->online)) ||
        !check(run,
               bpstream_online_run(run->online, run->operands, run->operand_count, run->output)) ||
        !check(run, bpstream_output_commit(run->output))) {
        return false;
    }
    uint64_t arrivals = bpstream_online_arrivals(run->online);
    uint64_t matched = bpstream_online_matched(run->online);
    say(run, "input", "%s", bpstream_online_description(run->online));
    say_first_edge(run, bpstream_online_first_edge(run->online));
    say(run, "result",
        has_capacities(run) ? "%s pairs for %s arrivals" : "%s of %s arrivals matched",
        grouped(matched).text, grouped(arrivals).text);
    json(run, "{\"online\": %" PRIu64, arrivals);
    json_count(run, "matched", matched);
    json_first_edge(run, bpstream_online_first_edge(run->online));
    if (has_weights(run)) {
        say(run, weight_word(run), "%s", spelled_weight(bpstream_online_weight(run->online)).text);
        json_weight(run, "weight", bpstream_online_weight(run->online));
    }
    json_end(run);
    return true;
}

const Command ONLINE_COMMAND = {
    "online",
    IN_ONLINE,
    "[GRAPH...]",
    "Decide each arrival at once, in one pass",
    "Reads standard input by default, as lines of 'name: neighbour neighbour ...'.\nAnswers each "
    "with 'name<TAB>choice', or 'name<TAB>' if none is free, before it\nwaits for the next.",
    "printf 'ann: x y\\nbob: x\\n' | bpstream online --algorithm ranking",
    0,
    run_online};
