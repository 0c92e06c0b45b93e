#include "tools/cli/summary.h"

static bool run_verify(Run *run) {
    static const char *const VERDICTS[] = {"intact", "valid", "maximal", "maximum"};
    static const char *const MEANINGS[] = {
        "intact: every checksum and total holds",
        "valid, though an edge could still be added",
        "valid and maximal: no edge can be added",
        "valid, and a proven maximum: the cover is as small",
    };
    bpstream_verdict verdict;
    uint64_t matched;
    uint64_t cover_size;
    if (!open_graph(run) ||
        !check(run, bpstream_verify(run->graph, run->given[MATCHING], run->given[COVER], &verdict,
                                    &matched, &cover_size))) {
        return false;
    }
    say_graph(run);
    json_graph(run);
    if (run->given[MATCHING]) {
        say(run, "matching", "%s pairs, each an edge, with no vertex used twice",
            grouped(matched).text);
        json_count(run, "matched", matched);
    }
    if (run->given[COVER]) {
        say(run, "cover", "%s vertices that touch every edge, so no matching is larger",
            grouped(cover_size).text);
        json_count(run, "upper_bound", cover_size);
    }
    say(run, "verdict", "%s", MEANINGS[verdict]);
    json(run, ", \"verdict\": \"%s\", \"optimal\": %s", VERDICTS[verdict],
         verdict == BPSTREAM_MAXIMUM ? "true" : "false");
    json_end(run);
    return true;
}

const Command VERIFY_COMMAND = {
    "verify",
    VERIFY,
    "GRAPH...",
    "Check a graph's checksums, a matching and its proof",
    "In one read, finds a matching valid, maximal, or (with a cover of its size)\nproven maximum. "
    "Otherwise names the first offender and exits with status 1.",
    "bpstream verify huge.zst --matching pairs.tsv --cover cover.tsv",
    1,
    run_verify};
