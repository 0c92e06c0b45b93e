#include "tools/cli/weights.h"

static void say_matching(const Run *run, uint64_t matched) {
    say(run, "matching", "%s pairs, each an edge, with no vertex %s", grouped(matched).text,
        has_capacities(run) ? "over its capacity" : "used twice");
    json_count(run, "matched", matched);
    if (has_minimums(run)) {
        uint64_t shortfall = bpstream_verified_shortfall(run->graph);
        say(run, "minimums", shortfall ? "%s short, and no assignment comes closer" : "all are met",
            grouped(shortfall).text);
        json_count(run, "shortfall", shortfall);
    }
    if (has_weights(run)) {
        double weight = bpstream_verified_weight(run->graph, BPSTREAM_WEIGHT);
        say(run, weight_word(run), "%s", spelled_weight(weight).text);
        json_weight(run, "weight", weight);
    }
}

static void say_proof(const Run *run, uint64_t bound) {
    json_count(run, "upper_bound", bound);
    if (!has_weights(run)) {
        say(run, "cover",
            has_capacities(run) || has_minimums(run)
                ? "shows that there can be at most %s pairs"
                : "%s vertices that touch every edge, so no matching is larger",
            grouped(bound).text);
        return;
    }
    double weight = bpstream_verified_weight(run->graph, BPSTREAM_WEIGHT_BOUND);
    double rounding = bpstream_verified_weight(run->graph, BPSTREAM_ROUNDING);
    say(run, "prices", "the best has at most %s pairs, and a %s no better than %s",
        grouped(bound).text, weight_word(run), spelled_weight(weight).text);
    say_rounding(run, rounding);
    json_weight(run, "weight_bound", weight);
    json_weight(run, "rounding", rounding);
}

static void say_verdict(const Run *run, bpstream_verdict verdict) {
    static const char *const VERDICTS[] = {"intact", "valid", "maximal", "maximum"};
    static const char *const MEANINGS[] = {
        "intact: every checksum and total holds",
        "valid, though an edge could still be added",
        "valid and maximal: no edge can be added",
        "valid, and a proven maximum: the cover is as small",
    };
    bool has_prices = has_weights(run) || has_minimums(run);
    if (has_prices && verdict == BPSTREAM_MAXIMUM) {
        say(run, "verdict", "valid, and proven %s", objective_words(run));
    } else if (has_prices && verdict != BPSTREAM_INTACT && given(run, "cover")) {
        say(run, "verdict", "valid, but these prices do not prove it the best");
    } else {
        say(run, "verdict", "%s", MEANINGS[verdict]);
    }
    json(run, ", \"verdict\": \"%s\", \"optimal\": %s", VERDICTS[verdict],
         verdict == BPSTREAM_MAXIMUM ? "true" : "false");
}

static bool run_verify(Run *run) {
    bpstream_verdict verdict;
    uint64_t matched;
    uint64_t bound;
    if (!open_graph(run) ||
        !check(run, bpstream_verify(run->graph, given(run, "matching"), given(run, "cover"),
                                    &verdict, &matched, &bound))) {
        return false;
    }
    say_graph(run);
    json_graph(run);
    if (given(run, "matching")) {
        say_matching(run, matched);
    }
    if (given(run, "cover")) {
        say_proof(run, bound);
    }
    say_verdict(run, verdict);
    json_end(run);
    return true;
}

const Command VERIFY_COMMAND = {
    "verify",
    IN_VERIFY,
    "GRAPH...",
    "Check a graph's checksums, a matching and its proof",
    "In one read, finds a matching valid, maximal, or (with its cover) proven\nthe best. Otherwise "
    "names the first offender and exits with status 1. Give it the\nweights, loads and limits that "
    "the matching was found with.",
    "bpstream verify huge.zst --matching pairs.tsv --cover cover.tsv",
    1,
    run_verify};
