/* Run by the build, to write the table of options for those who cannot link with it.
 *
 *   write_options man < bpstream.1.in    the man page, with the options in place of @OPTIONS@
 *   write_options keywords               a table for python/bpstream/_keywords.py */
#include "base/options.h"
#include "tools/cli/command.h"

#include <ctype.h>

/* Each name comes after a prefix, which is `first` and then `between`. */
static void print_commands(unsigned commands, const char *first, const char *between) {
    for (const Command *const *command = COMMANDS; *command; command++) {
        if ((*command)->bit & commands) {
            printf("%s%s", first, (*command)->name);
            first = between;
        }
    }
}

static void print_roff(const char *text) {
    for (; *text; text++) {
        printf(*text == '-' ? "\\-" : *text == '\\' ? "\\e" : "%c", *text);
    }
}

static void print_details(const Option *option) {
    if (option->details) {
        print_roff(option->details);
        printf("\n");
    }
}

static void print_man_entry(const Option *option) {
    printf(".TP\n");
    if (option->letter) {
        printf("\\fB\\-%c\\fR, ", option->letter);
    }
    printf("\\fB\\-\\-");
    print_roff(option->name);
    printf("\\fR");
    if (option->value) {
        printf(" \\fI%s\\fR", option->value);
    }
    if (option->commands != IN_ALL) {
        print_commands(option->commands, "  (", ", ");
        printf(")");
    }
    printf("\n%c", toupper((unsigned char)*option->help));
    print_roff(option->help + 1);
    printf(".\n");
    print_details(option);
    const char *choice;
    for (size_t index = 0; (choice = bps_option_choice(option, index)) != NULL; index++) {
        printf("%s\\fB", index ? "" : ".br\nChoices: ");
        print_roff(choice);
        printf("\\fR\n");
    }
}

static void print_man_options(void) {
    const Option *heading = NULL;
    for (const Option *option = bps_options; option->help; option++) {
        if (!option->name) {
            heading = option;
        } else if (option->commands) {
            if (heading && heading != bps_options) { /* the first is the section's own */
                printf(".SS %s\n", heading->help);
                print_details(heading);
            }
            heading = NULL;
            print_man_entry(option);
        }
    }
}

static void print_man_page(void) {
    for (char line[1024]; fgets(line, sizeof line, stdin);) {
        if (strcmp(line, "@OPTIONS@\n") == 0) {
            print_man_options();
        } else {
            printf("%s", line);
        }
    }
}

/* A line for each option that stands for a setting: that name, its form, and its commands. */
static void print_keywords(void) {
    for (const Option *option = bps_options; option->help; option++) {
        if (option->commands && bps_find_setting(setting_name(option))) {
            const char *form = is_negation(option) ? "negation"
                               : option->is_input  ? "input"
                               : option->value     ? "value"
                                                   : "switch";
            printf("%s\t%s", setting_name(option), form);
            print_commands(option->commands, "\t", "\t");
            printf("\n");
        }
    }
}

int main(int argc, char **argv) {
    if (argc == 2 && strcmp(argv[1], "man") == 0) {
        print_man_page();
    } else if (argc == 2 && strcmp(argv[1], "keywords") == 0) {
        print_keywords();
    } else {
        (void)fprintf(stderr, "usage: write_options man|keywords\n");
        return EXIT_USAGE;
    }
    return ferror(stdin) || fflush(stdout) != 0 || ferror(stdout) ? EXIT_FAILED : EXIT_DONE;
}
