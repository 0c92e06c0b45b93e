/* bpstream-mpi. Rank 0 is the command itself, with the ranks in its context. The others open the
 * same graph, print nothing, and take part in its reads. */
#include "tools/cli/summary.h"
#include "tools/mpi/mpi_ranks.h"
#include "tools/mpi/rank.h"

#include <string.h>

static bool check_operands(Run *run) {
    for (size_t at = 0; at < run->operand_count; at++) {
        if (strcmp(run->operands[at], "-") == 0) {
            return fail(run, EXIT_USAGE,
                        "only rank 0 has a standard input; give a file that all can open");
        }
    }
    return given(run, "points") ||
           (run->operand_count == 1 && is_read_in_place(run->operands[0])) ||
           fail(run, EXIT_USAGE,
                "%s: ranks share the reading of one packed file; make one with 'bpstream pack', "
                "which takes the options for reading, and --weights to keep the values",
                run->operands[0]);
}

static bool check_job(Run *run) {
    if (!run->command || run->shows_help || given(run, "version") || run->operand_count == 0) {
        return true;
    }
    return run->command->bit & (IN_MATCH | IN_VERIFY)
               ? check_operands(run)
               : fail(run, EXIT_USAGE, "bpstream-mpi runs match and verify; for %s, use bpstream",
                      run->command->name);
}

static bool gather_ranks(Run *run) {
    return check(run, muster(run->graph));
}

static void summarise_traffic(const Run *run) {
    const Traffic traffic = traffic_of(run->variant->state);
    double alone = seconds_taken(run) - traffic.shared_seconds;
    if (traffic.ranks > 1) {
        say(run, "ranks", "%u; rank 0 sent %s, got %s, and worked alone for %.3f s", traffic.ranks,
            in_units(traffic.bytes_out).text, in_units(traffic.bytes_in).text, alone);
    }
    json_count(run, "ranks", traffic.ranks);
    json_count(run, "bytes_out", traffic.bytes_out);
    json_count(run, "bytes_in", traffic.bytes_in);
    json(run, ", \"seconds_alone\": %.6f", alone);
}

static void lead(Run *run, Ranks *ranks, bool is_sound) {
    if (is_sound) {
        dispatch(run);
    }
    dismiss(ranks);
}

static void follow(Run *run, bool is_sound, const char *failure) {
    if (is_sound && run->command && run->operand_count > 0 && !run->shows_help &&
        !given(run, "version")) {
        (void)open_graph(run); /* rank 0 is told of a failure */
    }
    serve(run->context, run->graph, failure);
}

int main(int argc, char **argv) {
    static Run run; /* signal handlers see it until the very end */
    static char failure[FAILURE_BYTES] = "has no graph to read; give all ranks the same command";
    if (!occupy_standard_descriptors()) {
        return EXIT_FAILED;
    }
    Ranks *ranks = open_mpi_ranks(&argc, &argv);
    const Variant first = {ranks, .opened = gather_ranks, .summarise = summarise_traffic};
    const Variant other = {ranks, .failure = failure};
    if (!begin_run(&run, is_first_rank(ranks) ? &first : &other)) {
        abort_mpi_ranks(ranks, "could not start");
    }
    join_ranks(run.context, ranks);
    bool is_sound = parse_arguments(&run, argc, argv) && check_job(&run);
    if (is_first_rank(ranks)) {
        lead(&run, ranks, is_sound);
    } else {
        follow(&run, is_sound, failure);
        run.exit_status = EXIT_DONE; /* the job's is that of rank 0 */
    }
    int status = end_run(&run);
    run.variant = NULL;
    close_mpi_ranks(ranks);
    return status;
}
