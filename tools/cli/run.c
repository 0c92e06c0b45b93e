/* Errors, inputs and outputs, as every subcommand handles them. */
#include "tools/cli/progress.h"
#include "tools/cli/summary.h"

#include <libgen.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

bool fail(Run *run, int exit_status, const char *format, ...) {
    char message[FAILURE_BYTES];
    char escaped[4 * sizeof message];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    clear_progress();
    escape_controls(message, escaped, sizeof escaped);
    if (run->variant->failure) {
        (void)snprintf(run->variant->failure, FAILURE_BYTES, "%.*s", FAILURE_BYTES - 1, escaped);
    } else {
        (void)fprintf(stderr, "bpstream: %s\n", escaped);
    }
    run->exit_status = exit_status;
    return false;
}

void warn(Run *run, const char *message) {
    char line[2048];
    (void)snprintf(line, sizeof line, "warning: %s", message);
    print_warning(run, line);
}

bool check(Run *run, bpstream_status status) {
    if (status == BPSTREAM_CLOSED_PIPE) {
        clear_progress();
        (void)raise(SIGPIPE); /* ends a pipeline quietly, unless the signal is ignored */
    }
    return status == BPSTREAM_OK ||
           fail(run, status == BPSTREAM_BAD_USAGE ? EXIT_USAGE : EXIT_FAILED, "%s",
                bpstream_message(run->context));
}

static bool is_standard(const char *path) {
    return strcmp(path, "-") == 0;
}

static bool inspect(const char *path, int standard_fd, struct stat *status) {
    return path && (is_standard(path) ? fstat(standard_fd, status) : stat(path, status)) == 0;
}

static bool same_file(const struct stat *a, const struct stat *b) {
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Whether the path lies in or below a folder. */
static bool is_inside(const char *path, const struct stat *folder) {
    char parent[PATH_MAX];
    char copy[PATH_MAX];
    (void)snprintf(copy, sizeof copy, "%s", path);
    for (char *slash = realpath(dirname(copy), parent) ? parent + strlen(parent) : NULL; slash;
         slash = strrchr(parent, '/')) {
        struct stat status;
        *slash = '\0';
        if (stat(parent, &status) == 0 && same_file(&status, folder)) {
            return true;
        }
    }
    return false;
}

static bool is_in_input_folder(const Run *run, const char *path) {
    for (size_t index = 0; index < run->operand_count && run->command->bit != IN_GEN; index++) {
        struct stat input;
        if (!is_standard(path) && inspect(run->operands[index], STDIN_FILENO, &input) &&
            S_ISDIR(input.st_mode) && is_inside(path, &input)) {
            return true;
        }
    }
    return false;
}

/* The file that an option was given to read, or NULL. */
static const char *input_of(const Run *run, const Option *option) {
    return option->is_input ? run->values[option - bps_options] : NULL;
}

static bool names_file(const char *path, const struct stat *file) {
    struct stat input;
    return inspect(path, STDIN_FILENO, &input) && same_file(&input, file);
}

static bool is_input(const Run *run, const struct stat *output) {
    bool is_read = false;
    for (size_t index = 0; index < run->operand_count && run->command->bit != IN_GEN; index++) {
        is_read |= names_file(run->operands[index], output);
    }
    for (const Option *option = bps_options; option->help; option++) {
        is_read |= names_file(input_of(run, option), output);
    }
    return is_read;
}

/* Neither need exist yet, so compare their folders and names. */
static bool same_target(const char *first, const char *second) {
    char copies[2][PATH_MAX];
    struct stat folders[2];
    (void)snprintf(copies[0], PATH_MAX, "%s", first);
    (void)snprintf(copies[1], PATH_MAX, "%s", second);
    if (inspect(first, STDOUT_FILENO, &folders[0]) && inspect(second, STDOUT_FILENO, &folders[1])) {
        return same_file(&folders[0], &folders[1]) &&
               (!S_ISCHR(folders[0].st_mode) || is_standard(first));
    }
    return strcmp(basename(copies[0]), basename(copies[1])) == 0 &&
           stat(dirname(copies[0]), &folders[0]) == 0 &&
           stat(dirname(copies[1]), &folders[1]) == 0 && same_file(&folders[0], &folders[1]);
}

static bool spares_inputs(Run *run, const char *path) {
    struct stat target;
    if (inspect(path, STDOUT_FILENO, &target) && S_ISREG(target.st_mode) &&
        is_input(run, &target)) {
        return fail(run, EXIT_USAGE, "%s: is an input too; write to another file",
                    is_standard(path) ? "standard output" : path);
    }
    if (is_in_input_folder(run, path)) {
        return fail(run, EXIT_USAGE,
                    "%s: would be read as a shard of its folder next time; write it elsewhere",
                    path);
    }
    return true;
}

bool check_checkpoint(Run *run) {
    static const char *const OUTPUTS[] = {"output", "cover", "explain", "unmatched"};
    const char *path = given(run, "checkpoint");
    for (size_t index = 0; path && index < sizeof OUTPUTS / sizeof *OUTPUTS; index++) {
        const char *output = given(run, OUTPUTS[index]);
        if (output && same_target(output, path)) {
            return fail(run, EXIT_USAGE,
                        "%s: would be both the checkpoint and an output; name two files", path);
        }
    }
    return !path || spares_inputs(run, path);
}

bool open_output(Run *run, const char *path, bool binary, bpstream_output **output) {
    struct stat target;
    struct stat standard;
    bool exists = inspect(path, STDOUT_FILENO, &target);
    if (!spares_inputs(run, path)) {
        return false;
    }
    const struct {
        bpstream_output **output;
        const char *option;
        const char *name;
    } kinds[] = {{&run->output, "output", "pairs"},
                 {&run->cover, "cover", "cover"},
                 {&run->parts, "explain", "parts"},
                 {&run->unmatched, "unmatched", "unmatched vertices"}};
    size_t own = 0;
    while (own + 1 < sizeof kinds / sizeof *kinds && kinds[own].output != output) {
        own++;
    }
    for (size_t earlier = 0; earlier < own; earlier++) {
        if (*kinds[earlier].output && same_target(given(run, kinds[earlier].option), path)) {
            return fail(run, EXIT_USAGE, "%s: would get both the %s and the %s; name two files",
                        path, kinds[earlier].name, kinds[own].name);
        }
    }
    bool is_standard_output = exists && inspect("-", STDOUT_FILENO, &standard) &&
                              same_file(&target, &standard) &&
                              (is_standard(path) || strcmp(path, "/dev/null") != 0);
    if ((is_standard_output && isatty(STDOUT_FILENO)) || strcmp(path, "/dev/tty") == 0) {
        if (binary) {
            return fail(
                run, EXIT_USAGE,
                "a packed stream is binary, and the output is a terminal; give -o FILE, or a pipe");
        }
        bpstream_on_progress(run->context, NULL, NULL);
    }
    if (is_standard_output) {
        run->summary = stderr;
    }
    return check(run, bpstream_output_open(run->context, path, output));
}

static size_t count_standard_inputs(const Run *run) {
    size_t count = 0;
    for (size_t index = 0; index < run->operand_count; index++) {
        count += is_standard(run->operands[index]);
    }
    for (const Option *option = bps_options; option->help; option++) {
        const char *path = input_of(run, option);
        count += path && is_standard(path);
    }
    return count;
}

static bool check_standard_input(Run *run) {
    return count_standard_inputs(run) <= 1 ||
           fail(run, EXIT_USAGE,
                "standard input can be read only once; give the other input as a file");
}

bool open_graph(Run *run) {
    return check_standard_input(run) &&
           check(run,
                 bpstream_open(run->context, run->operands, run->operand_count, &run->graph)) &&
           (!run->variant->opened || run->variant->opened(run));
}

bool open_types(Run *run) {
    const char *path = given(run, "types");
    return check_standard_input(run) &&
           (!path || check(run, bpstream_open(run->context, &path, 1, &run->types)));
}

const char *output_path(const Run *run) {
    const char *path = given(run, "output");
    return path ? path : "-";
}

static bool looks_packed(const char *path) {
    const char *extension = strrchr(path, '.');
    return extension && strcasecmp(extension, ".zst") == 0;
}

static const char *graph_format(const Run *run) {
    const char *format = given(run, "to");
    bool packs = run->command->bit != IN_CAT && looks_packed(output_path(run));
    return format ? format : packs ? "packed" : "adj";
}

bool open_graph_output(Run *run) {
    bool is_packed = strcasecmp(graph_format(run), "packed") == 0;
    if (looks_packed(output_path(run)) && !is_packed) {
        warn(
            run,
            "the output ends in .zst, but gets plain text; 'bpstream pack' writes a packed stream");
    }
    return open_output(run, output_path(run), is_packed, &run->output);
}

bool write_graph(Run *run) {
    return check(run, bpstream_graph_write(run->graph, graph_format(run), run->output)) &&
           check(run, bpstream_output_commit(run->output));
}
