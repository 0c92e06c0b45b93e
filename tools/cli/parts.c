#include "tools/cli/parts.h"

#include "tools/cli/summary.h"

#include <inttypes.h>

static const char *const SIDES[] = {"online", "offline"};

static uint64_t part_size(const Run *run, int side, bpstream_part part) {
    return bpstream_result_part_size(run->result, (bpstream_side)side, part);
}

void say_parts(const Run *run) {
    if (!bpstream_result_get(run->result, BPSTREAM_EXPLAINED)) {
        return;
    }
    const char *label = "why";
    for (int side = BPSTREAM_ONLINE; side <= BPSTREAM_OFFLINE; side++) {
        uint64_t surplus = part_size(run, side, BPSTREAM_SURPLUS);
        uint64_t scarce = part_size(run, !side, BPSTREAM_SCARCE);
        if (surplus > 0 && has_capacities(run)) {
            say(run, label,
                "%s %s vertices compete for %s %s one%s, or lack edges, so not all can be filled",
                grouped(surplus).text, SIDES[side], grouped(scarce).text, SIDES[!side],
                scarce == 1 ? "" : "s");
            label = "";
        } else if (surplus > 0) {
            say(run, label, "%s %s vertices compete for %s %s one%s, so %s must go without",
                grouped(surplus).text, SIDES[side], grouped(scarce).text, SIDES[!side],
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
    for (int side = BPSTREAM_ONLINE;
         side <= BPSTREAM_OFFLINE && bpstream_result_get(run->result, BPSTREAM_EXPLAINED); side++) {
        json(run,
             "%s\"%s\": {\"surplus\": %" PRIu64 ", \"scarce\": %" PRIu64 ", \"balanced\": %" PRIu64
             "}%s",
             side ? ", " : ", \"parts\": {", SIDES[side], part_size(run, side, BPSTREAM_SURPLUS),
             part_size(run, side, BPSTREAM_SCARCE), part_size(run, side, BPSTREAM_BALANCED),
             side ? "}" : "");
    }
}
