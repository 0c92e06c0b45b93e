#include "tools/cli/loads.h"

#include "tools/cli/summary.h"

#include <inttypes.h>

static uint64_t side_stat(const Run *run, int side, bpstream_side_stat stat) {
    return bpstream_result_side(run->result, (bpstream_side)side, stat);
}

/* With capacities of 1 and no minimums the job is a plain one, which counts no loads. */
static bool has_loads(const Run *run) {
    return (has_capacities(run) || has_minimums(run)) &&
           (side_stat(run, BPSTREAM_ONLINE, BPSTREAM_GREATEST_LOAD) > 0 ||
            bpstream_result_get(run->result, BPSTREAM_MATCHED) == 0);
}

static void say_why(const Run *run, int side, const char *label) {
    uint64_t needy = side_stat(run, side, BPSTREAM_NEEDY_VERTICES);
    uint64_t need = side_stat(run, side, BPSTREAM_NEEDED_PAIRS);
    uint64_t neighbours = side_stat(run, side, BPSTREAM_NEEDY_NEIGHBOURS);
    char supply[128];
    if (neighbours == 0) {
        (void)snprintf(supply, sizeof supply, "%s no edge that can be used",
                       needy == 1 ? "has" : "have");
    } else {
        (void)snprintf(supply, sizeof supply, "%s %s neighbour%s can give %s",
                       needy == 1 ? "its" : "their", grouped(neighbours).text,
                       neighbours == 1 ? "" : "s",
                       grouped(need - side_stat(run, side, BPSTREAM_SIDE_SHORTFALL)).text);
    }
    say(run, label, "%s %s %s %s pair%s, and %s", grouped(needy).text, side_word(side),
        needy == 1 ? "vertex needs" : "vertices need", grouped(need).text, need == 1 ? "" : "s",
        supply);
}

static void say_minimums(const Run *run) {
    uint64_t shortfall = bpstream_result_get(run->result, BPSTREAM_SHORTFALL);
    if (shortfall == 0) {
        say(run, "minimums", "all are met");
        return;
    }
    say(run, "minimums", "%s pair%s short, %s", grouped(shortfall).text, shortfall == 1 ? "" : "s",
        shortfall == bpstream_result_get(run->result, BPSTREAM_SHORTFALL_BOUND)
            ? "and no assignment comes closer"
            : "which may not be the least");
    const char *label = "why";
    for (int side = BPSTREAM_ONLINE; side <= BPSTREAM_OFFLINE; side++) {
        if (side_stat(run, side, BPSTREAM_NEEDY_VERTICES) > 0) {
            say_why(run, side, label);
            label = "";
        }
    }
    if (!*label && !given(run, "explain")) {
        say(run, label, "--explain FILE names them");
    }
}

void say_loads(const Run *run) {
    for (int side = BPSTREAM_ONLINE; side <= BPSTREAM_OFFLINE && has_loads(run); side++) {
        say(run, side ? "" : "loads", "%s: least %s, median %s, greatest %s", side_word(side),
            grouped(side_stat(run, side, BPSTREAM_LEAST_LOAD)).text,
            grouped(side_stat(run, side, BPSTREAM_MEDIAN_LOAD)).text,
            grouped(side_stat(run, side, BPSTREAM_GREATEST_LOAD)).text);
    }
    if (has_minimums(run)) {
        say_minimums(run);
    }
}

static void json_sides(const Run *run, const char *key, const char *const names[],
                       bpstream_side_stat first) {
    for (int side = BPSTREAM_ONLINE; side <= BPSTREAM_OFFLINE; side++) {
        if (side == BPSTREAM_ONLINE) {
            json(run, ", \"%s\": {", key);
        }
        for (unsigned at = 0; names[at]; at++) {
            json(run, at ? ", " : "\"%s\": {", side_word(side));
            json(run, "\"%s\": %" PRIu64, names[at], side_stat(run, side, first + at));
        }
        json(run, side == BPSTREAM_ONLINE ? "}, " : "}}");
    }
}

void json_load_keys(const Run *run) {
    if (has_loads(run)) {
        json_sides(run, "loads", (const char *[]){"least", "median", "greatest", NULL},
                   BPSTREAM_LEAST_LOAD);
    }
    if (has_minimums(run)) {
        json_count(run, "shortfall", bpstream_result_get(run->result, BPSTREAM_SHORTFALL));
        json_sides(run, "shortage",
                   (const char *[]){"shortfall", "needy", "need", "neighbours", NULL},
                   BPSTREAM_SIDE_SHORTFALL);
    }
}
