/* A run from its start to its end. */
#include "tools/cli/progress.h"
#include "tools/cli/summary.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

const Command *const COMMANDS[] = {
    &MATCH_COMMAND,  &ONLINE_COMMAND, &PACK_COMMAND,   &CAT_COMMAND,     &INFO_COMMAND,
    &VERIFY_COMMAND, &GEN_COMMAND,    &SAMPLE_COMMAND, &COMPARE_COMMAND, NULL};

/* Else a file could take a closed standard descriptor's number, and get the summary. Each stand-in
 * is opened the wrong way round, so that using it still fails. */
bool occupy_standard_descriptors(void) {
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        if (fcntl(fd, F_GETFD) < 0 &&
            open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) != fd) {
            return false;
        }
    }
    return true;
}

void dispatch(Run *run) {
    const Command *command = run->command;
    if (run->shows_help) {
        print_help(command ? command : &MATCH_COMMAND, !command);
    } else if (given(run, "version")) {
        printf("bpstream %s\n", bpstream_version());
    } else if (run->operand_count < command->least_operands) {
        fail(run, EXIT_USAGE, "usage: bpstream %s [OPTIONS] %s; see 'bpstream --help'",
             command->name, command->operands);
    } else {
        bpstream_on_warning(run->context, print_warning, run);
        if (!given(run, "quiet")) {
            show_progress(run->context);
        }
        command->run(run);
        clear_progress();
    }
}

static void release(Run *run) {
    bpstream_output **const outputs[] = {&run->output, &run->cover, &run->parts, &run->unmatched};
    for (size_t index = 0; index < SIGNALLED_OUTPUTS; index++) {
        bpstream_output *output = *outputs[index];
        *outputs[index] = NULL;
        bpstream_output_free(output);
    }
    bpstream_comparison_free(run->comparison);
    bpstream_online_free(run->online);
    bpstream_result_free(run->result);
    bpstream_graph_free(run->graph);
    bpstream_graph_free(run->types);
    bpstream_context_free(run->context);
    if (run->warning_list) {
        (void)fclose(run->warning_list); /* it is in memory, and has served */
    }
    free(run->warnings);
}

bool begin_run(Run *run, const Variant *variant) {
    handle_signals(
        (bpstream_output *const *[]){&run->output, &run->cover, &run->parts, &run->unmatched});
    *run = (Run){.variant = variant,
                 .started = seconds_now(),
                 .summary = stdout,
                 .context = bpstream_context_new()};
    run->warning_list = open_memstream(&run->warnings, &run->warnings_length);
    return (run->context && run->warning_list) ||
           fail(run, EXIT_FAILED, "out of memory; free some");
}

int end_run(Run *run) {
    release(run);
    if ((fflush(stdout) != 0 || ferror(stdout)) && run->exit_status != EXIT_FAILED) {
        fail(run, EXIT_FAILED, "standard output: cannot write: %s", strerror(errno));
    }
    return run->exit_status;
}
