#include "tools/cli/parts.h"

#include "tools/cli/summary.h"

#include <inttypes.h>

/* Under minimums, the summary of the loads tells of them. */
static bool has_parts(const Run *run) {
    return bpstream_result_get(run->result, BPSTREAM_EXPLAINED) && !has_minimums(run);
}

static uint64_t part_size(const Run *run, int side, bpstream_part part) {
    return bpstream_result_part_size(run->result, (bpstream_side)side, part);
}

void say_parts(const Run *run) {
    if (!has_parts(run)) {
        return;
    }
    const char *label = "why";
    for (int side = BPSTREAM_ONLINE; side <= BPSTREAM_OFFLINE; side++) {
        uint64_t surplus = part_size(run, side, BPSTREAM_SURPLUS);
        uint64_t scarce = part_size(run, !side, BPSTREAM_SCARCE);
        if (surplus > 0 && has_capacities(run)) {
            say(run, label,
                "%s %s vertices compete for %s %s one%s, or lack edges, so not all can be filled",
                grouped(surplus).text, side_word(side), grouped(scarce).text, side_word(!side),
                scarce == 1 ? "" : "s");
            label = "";
        } else if (surplus > 0) {
            say(run, label, "%s %s vertices compete for %s %s one%s, so %s must go without",
                grouped(surplus).text, side_word(side), grouped(scarce).text, side_word(!side),
                scarce == 1 ? "" : "s", grouped(surplus - scarce).text);
            label = "";
        }
    }
    if (*label) {
        say(run, label, "every vertex that has an edge is %s",
            has_capacities(run) ? "filled" : "matched");
    }
}

void json_parts(const Run *run) {
    for (int side = BPSTREAM_ONLINE; side <= BPSTREAM_OFFLINE && has_parts(run); side++) {
        json(run,
             "%s\"%s\": {\"surplus\": %" PRIu64 ", \"scarce\": %" PRIu64 ", \"balanced\": %" PRIu64
             "}%s",
             side ? ", " : ", \"parts\": {", side_word(side),
             part_size(run, side, BPSTREAM_SURPLUS), part_size(run, side, BPSTREAM_SCARCE),
             part_size(run, side, BPSTREAM_BALANCED), side ? "}" : "");
    }
}
