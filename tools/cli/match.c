#include "tools/cli/loads.h"
#include "tools/cli/parts.h"
#include "tools/cli/weights.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

static uint64_t result_stat(const Run *run, bpstream_result_stat stat) {
    return bpstream_result_get(run->result, stat);
}

static bool is_unfinished(const Run *run) {
    return result_stat(run, BPSTREAM_OUT_OF_READS) || result_stat(run, BPSTREAM_OUT_OF_MEMORY);
}

/* As late as can be, so that a job refused at its start prints nothing but its error. */
static void begin_summary(Run *run) {
    if (!run->summary_begun) {
        say_graph(run);
    }
    run->summary_begun = true;
}

static void say_stage(void *user, const char *message) {
    begin_summary(user);
    say(user, strstr(message, "checkpoint") ? "resumed" : "kernel", "%s", message);
}

static void say_round(void *user, uint64_t reads, uint64_t matched, uint64_t upper_bound) {
    enum { ALWAYS_SHOWN = 20 };
    Run *run = user;
    begin_summary(run);
    bool is_updates = reads <= ALWAYS_SHOWN || upper_bound - matched != run->last_gap;
    run->last_gap = upper_bound - matched;
    if (!is_updates) {
        return;
    }
    char label[32];
    (void)snprintf(label, sizeof label, "%s %" PRIu64, seeks_proof(run) ? "read" : "pass", reads);
    say(run, label, "%s matched, upper bound %s", grouped(matched).text, grouped(upper_bound).text);
}

static void say_weight(void *user, uint64_t reads, uint64_t matched, double weight, double bound) {
    Run *run = user;
    begin_summary(run);
    char label[32];
    (void)snprintf(label, sizeof label, "%s %" PRIu64, seeks_proof(run) ? "read" : "pass", reads);
    say(run, label, "%s matched, %s %s, bound %s", grouped(matched).text, weight_word(run),
        spelled_weight(weight).text, spelled_weight(bound).text);
}

static Spelled algorithm_name(const Run *run) {
    Spelled name;
    const char *otherwise = seeks_proof(run)   ? "exact"
                            : has_weights(run) ? "auction"
                                               : "category-advice";
    (void)snprintf(name.text, sizeof name.text, "%s",
                   given(run, "algorithm") ? given(run, "algorithm") : otherwise);
    for (char *letter = name.text; *letter; letter++) {
        *letter = (char)tolower((unsigned char)*letter);
    }
    return name;
}

/* The library gives a bound, and pages of the state that were never touched are not resident. */
static uint64_t resident_state(const Run *run, uint64_t peak) {
    uint64_t bound = result_stat(run, BPSTREAM_STATE_BYTES);
    uint64_t others = run->memory_at_start + result_stat(run, BPSTREAM_BUFFER_BYTES);
    uint64_t left = others < peak / 2 ? peak - others : peak / 2;
    return bound < left ? bound : left;
}

static const char *advice(const Run *run) {
    if (result_stat(run, BPSTREAM_OUT_OF_TIME)) {
        return "; --time-limit ran out";
    }
    if (result_stat(run, BPSTREAM_OUT_OF_READS)) {
        return "; --max-reads ran out";
    }
    if (result_stat(run, BPSTREAM_OUT_OF_MEMORY)) {
        return "; --memory ran out";
    }
    return seeks_proof(run)                     ? ""
           : has_costs(run) && has_weights(run) ? "; leave out --algorithm for the best"
                                                : "; --exact closes the gap";
}

static void say_size(const Run *run) {
    uint64_t matched = result_stat(run, BPSTREAM_MATCHED);
    uint64_t bound = result_stat(run, BPSTREAM_UPPER_BOUND);
    if (matched == bound) {
        say(run, "result", "%s pairs by %s: a proven maximum", grouped(matched).text,
            algorithm_name(run).text);
        return;
    }
    uint64_t hundredths = matched * 10000 / bound; /* rounded down, so that the claim holds */
    say(run, "result", "%s pairs by %s: at least %" PRIu64 ".%02" PRIu64 "%% of the optimum%s",
        grouped(matched).text, algorithm_name(run).text, hundredths / 100, hundredths % 100,
        advice(run));
}

static void say_total_weight(const Run *run) {
    double weight = bpstream_result_weight(run->result, BPSTREAM_WEIGHT);
    double bound = bpstream_result_weight(run->result, BPSTREAM_WEIGHT_BOUND);
    char claim[160];
    if (result_stat(run, BPSTREAM_OPTIMAL)) {
        (void)snprintf(claim, sizeof claim, "proven %s%s", objective_words(run),
                       has_minimums(run) ? " under the minimums" : "");
    } else if (has_cost_limit(run)) {
        (void)snprintf(claim, sizeof claim, "the best saves at most %s more%s",
                       spelled_weight(weight - bound).text, advice(run));
    } else if (given(run, "most-pairs") || has_costs(run) || has_minimums(run)) {
        (void)snprintf(claim, sizeof claim,
                       "the best has at most %s pairs, and a %s no better than %s%s",
                       grouped(result_stat(run, BPSTREAM_UPPER_BOUND)).text, weight_word(run),
                       spelled_weight(bound).text, advice(run));
    } else {
        (void)snprintf(claim, sizeof claim, "at least %.2f%% of the optimum%s",
                       fmin(floor(weight / bound * 1e4), 9999) / 100, advice(run));
    }
    say(run, "result", "%s pairs of %s %s by %s: %s",
        grouped(result_stat(run, BPSTREAM_MATCHED)).text, weight_word(run),
        spelled_weight(weight).text, algorithm_name(run).text, claim);
    say_rounding(run, bpstream_result_weight(run->result, BPSTREAM_ROUNDING));
}

static void say_result(const Run *run) {
    (has_weights(run) ? say_total_weight : say_size)(run);
    say_loads(run);
    say_parts(run);
    uint64_t reads = result_stat(run, BPSTREAM_READS);
    uint64_t threads = result_stat(run, BPSTREAM_THREADS);
    say(run, "time", "%.3f s; %" PRIu64 " read%s on %" PRIu64 " thread%s, %s code",
        seconds_taken(run), reads, reads == 1 ? "" : "s", threads, threads == 1 ? "" : "s",
        result_stat(run, BPSTREAM_VECTOR) ? "vector" : "plain");
    if (given(run, "checkpoint") && is_unfinished(run) &&
        access(given(run, "checkpoint"), F_OK) == 0) {
        say(run, "saved", "the same command goes on from the checkpoint");
    }
    uint64_t peak = peak_memory();
    uint64_t state = resident_state(run, peak);
    say(run, "memory", "%s at peak: %s of algorithm state, %s of buffers and program",
        in_units(peak).text, in_units(state).text, in_units(peak - state).text);
}

static void json_result(Run *run) {
    json_graph(run);
    json(run, ", \"algorithm\": \"%s\"", algorithm_name(run).text);
    json_count(run, "matched", result_stat(run, BPSTREAM_MATCHED));
    json(run, ", \"passes\": [");
    for (size_t pass = 0; pass < result_stat(run, BPSTREAM_PASSES); pass++) {
        json(run, "%s%" PRIu64, pass ? ", " : "", bpstream_result_pass(run->result, pass));
    }
    json(run, "]");
    json_count(run, "reads", result_stat(run, BPSTREAM_READS));
    json_count(run, "earlier_reads", result_stat(run, BPSTREAM_EARLIER_READS));
    json(run, ", \"out_of_time\": %s", result_stat(run, BPSTREAM_OUT_OF_TIME) ? "true" : "false");
    json_count(run, "upper_bound", result_stat(run, BPSTREAM_UPPER_BOUND));
    json(run, ", \"optimal\": %s", result_stat(run, BPSTREAM_OPTIMAL) ? "true" : "false");
    if (has_weights(run)) {
        json_weight(run, "weight", bpstream_result_weight(run->result, BPSTREAM_WEIGHT));
        json_weight(run, "weight_bound",
                    bpstream_result_weight(run->result, BPSTREAM_WEIGHT_BOUND));
        json_weight(run, "rounding", bpstream_result_weight(run->result, BPSTREAM_ROUNDING));
    }
    json_load_keys(run);
    json_parts(run);
    json_count(run, "kernel_edges", result_stat(run, BPSTREAM_KERNEL_EDGES));
    json_count(run, "threads", result_stat(run, BPSTREAM_THREADS));
    json(run, ", \"vector\": %s", result_stat(run, BPSTREAM_VECTOR) ? "true" : "false");
    json_count(run, "state_bytes", resident_state(run, peak_memory()));
    json_count(run, "buffer_bytes", result_stat(run, BPSTREAM_BUFFER_BYTES));
    json_end(run);
}

/* All files are complete before any gets its name. */
static bool write_results(Run *run) {
    bpstream_output *parts = result_stat(run, BPSTREAM_EXPLAINED) ? run->parts : NULL;
    if (run->parts && !parts) {
        warn(run, "the parts need a proven maximum, so --explain wrote nothing; allow more time, "
                  "reads or memory");
    }
    return (!run->output || check(run, bpstream_result_write_pairs(run->result, run->output))) &&
           (!run->cover || check(run, bpstream_result_write_cover(run->result, run->cover))) &&
           (!parts || check(run, bpstream_result_write_parts(run->result, parts))) &&
           (!run->unmatched ||
            (check(run, bpstream_result_write_unmatched(run->result, run->unmatched)) &&
             check(run, bpstream_output_commit(run->unmatched)))) &&
           (!run->output || check(run, bpstream_output_commit(run->output))) &&
           (!run->cover || check(run, bpstream_output_commit(run->cover))) &&
           (!parts || check(run, bpstream_output_commit(parts)));
}

static bool open_outputs(Run *run) {
    const char *pairs = given(run, "output");
    const char *cover = given(run, "cover");
    const char *parts = given(run, "explain");
    const char *unmatched = given(run, "unmatched");
    if (given(run, "to") && !pairs) {
        return fail(run, EXIT_USAGE,
                    "--to is the format of the pairs; add -o FILE, or -o - for standard output");
    }
    return check_checkpoint(run) &&
           check(run, bpstream_set(run->context, "keep-checkpoint", "yes")) &&
           check(run, bpstream_set(run->context, "to", given(run, "to"))) &&
           check(run, bpstream_set(run->context, "for-match", "yes")) &&
           (pairs ? open_output(run, pairs, false, &run->output)
                  : unmatched || check(run, bpstream_set(run->context, "pairs", "no"))) &&
           (!cover || open_output(run, cover, false, &run->cover)) &&
           (!parts || open_output(run, parts, false, &run->parts)) &&
           (!unmatched || open_output(run, unmatched, false, &run->unmatched));
}

/* Only once the results are safe. */
static bool remove_checkpoint(Run *run) {
    const char *path = given(run, "checkpoint");
    return !path || is_unfinished(run) || unlink(path) == 0 || errno == ENOENT ||
           fail(run, EXIT_FAILED, "%s: cannot remove: %s; the results are complete", path,
                strerror(errno));
}

static bool run_match(Run *run) {
    if (given(run, "explain") && !check(run, bpstream_set(run->context, "explain", "yes"))) {
        return false;
    }
    if (given(run, "cover") && !seeks_proof(run) &&
        strcmp(algorithm_name(run).text, "push-relabel") != 0) {
        return fail(run, EXIT_USAGE, "only the exact solver finds a cover; add --exact");
    }
    run->memory_at_start = peak_memory();
    bpstream_on_round(run->context, has_weights(run) ? NULL : say_round, run);
    bpstream_on_weight(run->context, say_weight, run);
    bpstream_on_stage(run->context, say_stage, run);
    if (!open_outputs(run) || !open_types(run) || !open_graph(run) ||
        !check(run, bpstream_match(run->graph, run->types, &run->result)) || !write_results(run) ||
        !remove_checkpoint(run)) {
        return false;
    }
    begin_summary(run);
    say_result(run);
    json_result(run);
    run->exit_status = run->exit_status                       ? run->exit_status
                       : is_unfinished(run)                   ? EXIT_UNPROVEN
                       : result_stat(run, BPSTREAM_SHORTFALL) ? EXIT_SHORTFALL
                                                              : EXIT_DONE;
    return true;
}

const Command MATCH_COMMAND = {
    "match",
    IN_MATCH,
    "GRAPH...",
    "Find a matching: the main job, and the default command",
    "GRAPH is a packed stream, a text in any supported format, Parquet, or - for\n"
    "standard input. Several files are shards of one graph.",
    "bpstream --passes 5 huge.zst -o pairs.tsv",
    1,
    run_match};
