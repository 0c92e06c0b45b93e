/* A subcommand, and the state of one run of it. */
#ifndef BPS_TOOLS_CLI_COMMAND_H
#define BPS_TOOLS_CLI_COMMAND_H

#include "base/options.h"
#include "bpstream.h"

#include <stdio.h>

#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))

enum { EXIT_DONE, EXIT_FAILED, EXIT_USAGE, EXIT_UNPROVEN, EXIT_SHORTFALL };

typedef struct Run Run;

typedef struct {
    const char *name;
    unsigned bit;
    const char *operands;
    const char *purpose; /* one line */
    const char *details;
    const char *example;
    size_t least_operands;
    bool (*run)(Run *run);
} Command;

extern const Command MATCH_COMMAND, ONLINE_COMMAND, PACK_COMMAND, CAT_COMMAND, INFO_COMMAND,
    VERIFY_COMMAND, GEN_COMMAND, SAMPLE_COMMAND, COMPARE_COMMAND;
/* Ends with NULL. */
extern const Command *const COMMANDS[];

enum { FAILURE_BYTES = 2048 };

/* What bpstream-mpi does beside the command. Any member may be NULL. */
typedef struct {
    void *state;
    char *failure; /* gets an error in place of standard error, and then nothing is printed */
    bool (*opened)(Run *run);
    void (*summarise)(const Run *run);
} Variant;

/* Holds every handle, so that a subcommand can return at any point. */
struct Run {
    const Variant *variant;
    const Command *command;
    const char *values[MAX_OPTIONS]; /* by row of the table of options; see given() */
    bool shows_help;
    const char *const *operands;
    size_t operand_count;
    double started;
    FILE *summary;
    bool summary_begun;
    uint64_t memory_at_start;
    uint64_t last_gap; /* between the size and the bound */
    int exit_status;
    char forbidden[1024]; /* the lists of every --forbid, joined */
    char *warnings;       /* so far, as the items of a JSON list */
    size_t warnings_length;
    FILE *warning_list; /* writes to those two */

    bpstream_context *context;
    bpstream_graph *graph;
    bpstream_graph *types;
    bpstream_result *result;
    bpstream_online *online;
    bpstream_comparison *comparison;
    bpstream_output *output;
    bpstream_output *cover;
    bpstream_output *parts;
    bpstream_output *unmatched;
};

/* An option's value, "" for a switch, or NULL. */
const char *given(const Run *run, const char *name);

static inline bool seeks_proof(const Run *run) {
    return bpstream_aims_for(run->context, BPSTREAM_AIM_PROOF);
}

static inline bool has_costs(const Run *run) {
    return bpstream_aims_for(run->context, BPSTREAM_AIM_COST);
}

static inline bool has_weights(const Run *run) {
    return bpstream_aims_for(run->context, BPSTREAM_AIM_WEIGHT);
}

static inline bool has_minimums(const Run *run) {
    return given(run, "min-load") || given(run, "online-min-load");
}

static inline bool has_capacities(const Run *run) {
    return given(run, "capacity") || given(run, "online-capacity");
}

/* ---- program.c ---- */

bool occupy_standard_descriptors(void);
bool begin_run(Run *run, const Variant *variant);
/* Runs what the arguments have asked for. */
void dispatch(Run *run);
/* Frees all, and returns the exit status. */
int end_run(Run *run);

/* ---- run.c: each prints the error, sets the exit status, and returns false on failure ---- */

bool check(Run *run, bpstream_status status);
bool fail(Run *run, int exit_status, const char *format, ...) PRINTF_LIKE(3, 4);
void warn(Run *run, const char *message);
/* Refuses an output that is also an input. Moves the summary out of the way of the data. */
bool open_output(Run *run, const char *path, bool binary, bpstream_output **output);
/* Refuses a checkpoint that is also an input or an output. */
bool check_checkpoint(Run *run);
bool open_graph(Run *run);
bool open_types(Run *run);
/* --output, or else "-". */
const char *output_path(const Run *run);
/* For gen and sample: opens the output by its name or --to, and later writes the graph there. */
bool open_graph_output(Run *run);
bool write_graph(Run *run);

/* ---- arguments.c ---- */

/* Chooses the subcommand, and fills in the options and operands. */
bool parse_arguments(Run *run, int argc, char **argv);

/* ---- help.c ---- */

void print_help(const Command *command, bool list_commands);

#endif
