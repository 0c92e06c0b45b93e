#include "tools/cli/command.h"

#include <string.h>

enum { HELP_COLUMN = 26, LINE_WIDTH = 80 };

/* Goes on from `column`, wraps at blanks, and returns the column where it ends. */
static int print_words(const char *text, int column) {
    while (*text) {
        int length = (int)strcspn(text, " ");
        if (column + 1 + length > LINE_WIDTH) {
            printf("\n");
            column = 0;
        }
        column +=
            printf("%*s%.*s", column < HELP_COLUMN ? HELP_COLUMN - column : 1, "", length, text);
        text += length + (text[length] == ' ');
    }
    return column;
}

/* tools/completion.bash reads the names and the choices from this layout. */
static void print_option(const Option *option) {
    int column = option->letter ? printf("  -%c, --%s", option->letter, option->name)
                                : printf("      --%s", option->name);
    column += option->value ? printf(" %s", option->value) : 0;
    print_words(option->help, column < HELP_COLUMN - 1 ? column : LINE_WIDTH);
    const char *choice;
    for (size_t index = 0; (choice = bps_option_choice(option, index)) != NULL; index++) {
        column = print_words(choice, index ? column : print_words("choices:", LINE_WIDTH));
    }
    printf("\n");
}

static void print_options(const Command *command) {
    const char *heading = NULL;
    for (const Option *option = bps_options; option->help; option++) {
        if (!option->name) {
            heading = option->help;
        } else if (option->commands & command->bit) {
            if (heading) {
                printf("\n%s:\n", heading);
            }
            heading = NULL;
            print_option(option);
        }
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
    print_options(command);
    printf("\nExample:\n  %s\n", command->example);
}
