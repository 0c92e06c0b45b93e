#include "tools/cli/command.h"

#include <string.h>

enum { HELP_COLUMN = 26 };

static void print_option(const Option *option) {
    int width = option->letter ? printf("  -%c, --%s", option->letter, option->name)
                               : printf("      --%s", option->name);
    width += option->value ? printf(" %s", option->value) : 0;
    if (width >= HELP_COLUMN - 1) {
        printf("\n");
        width = 0;
    }
    for (const char *line = option->help; *line; width = 0) {
        int length = (int)strcspn(line, "\n");
        printf("%*s%.*s\n", HELP_COLUMN - width, "", length, line);
        line += length + (line[length] == '\n');
    }
}

void print_help(const Command *command, bool list_commands) {
    if (list_commands) {
        printf("bpstream finds matchings in bipartite graphs larger than RAM.\n\n"
               "Usage: bpstream [match] [OPTIONS] %s\n       bpstream COMMAND [OPTIONS] "
               "...\n\nCommands:\n",
               command->operands);
        for (const Command *const *listed = COMMANDS; *listed; listed++) {
            printf("  %-9s%s\n", (*listed)->name, (*listed)->purpose);
        }
        printf("\nUnder mpirun, bpstream-mpi runs match and verify on several machines. It takes\n"
               "one packed file, a .npy matrix or two files of points, and the same options.\n"
               "\nEach command has its own --help. The rest of this one is about match.\n");
    } else {
        printf("Usage: bpstream %s [OPTIONS] %s\n\n%s.\n", command->name, command->operands,
               command->purpose);
    }
    printf("%s\n", command->details);
    for (const Option *option = OPTIONS; option->help; option++) {
        if (option->commands & command->bit && option->name) {
            print_option(option);
        } else if (option->commands & command->bit) {
            printf("\n%s:\n", option->help);
        }
    }
    printf("\nExample:\n  %s\n", command->example);
}
