#include "tools/cli/summary.h"

#include <getopt.h>
#include <string.h>
#include <unistd.h>

enum { FIRST_LONG_CODE = 256, LONGEST_WORD = 32 };

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours. */
static size_t edit_distance(const char *typed, size_t length, const char *known) {
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    size_t known_length = least(strlen(known), LONGEST_WORD);
    length = least(length, LONGEST_WORD);
    for (size_t i = 0; i <= length; i++) {
        for (size_t j = 0; j <= known_length; j++) {
            cost[i][j] = i + j;
            if (i > 0 && j > 0) {
                cost[i][j] = least(least(cost[i - 1][j], cost[i][j - 1]) + 1,
                                   cost[i - 1][j - 1] + (typed[i - 1] != known[j - 1]));
            }
            if (i > 1 && j > 1 && typed[i - 1] == known[j - 2] && typed[i - 2] == known[j - 1]) {
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
            }
        }
    }
    return cost[length][known_length];
}

typedef struct {
    const char *typed;
    size_t length;
    const char *best;
    size_t distance;
} Suggestion;

static void consider(Suggestion *suggestion, const char *known) {
    size_t shorter = least(suggestion->length, strlen(known));
    bool is_prefix = shorter >= 3 && strncmp(suggestion->typed, known, shorter) == 0;
    size_t distance = least(edit_distance(suggestion->typed, suggestion->length, known),
                            is_prefix ? 1 : SIZE_MAX);
    if (distance <= (suggestion->length > 4 ? 2 : 1) &&
        (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = known;
        suggestion->distance = distance;
    }
}

static const char *similar_command(const char *word) {
    Suggestion suggestion = {.typed = word, .length = strlen(word)};
    for (const Command *const *command = COMMANDS; *command && !strpbrk(word, "./"); command++) {
        consider(&suggestion, (*command)->name);
    }
    return suggestion.best;
}

static bool refuse_option(Run *run, const char *typed) {
    const char *command = run->command->name;
    Suggestion suggestion = {.typed = typed + strspn(typed, "-")};
    suggestion.length = strcspn(suggestion.typed, "=");
    for (const Option *option = bps_options; option->help; option++) {
        if (option->commands & run->command->bit) {
            consider(&suggestion, option->name);
        }
    }
    if (suggestion.best) {
        return fail(run, EXIT_USAGE, "%s has no option '%s'; did you mean --%s?", command, typed,
                    suggestion.best);
    }
    return fail(run, EXIT_USAGE, "%s has no option '%s'; see 'bpstream %s --help'", command, typed,
                command);
}

const char *given(const Run *run, const char *name) {
    for (const Option *option = bps_options; option->help; option++) {
        const char *value = run->values[option - bps_options];
        if (value && strcmp(option->name, name) == 0) {
            return value;
        }
    }
    return NULL;
}

static const char *advice_on_repeat(const Option *option) {
    return strcmp(option->name, "capacity") == 0
               ? "; --default-capacity is for the vertices that a table leaves out"
           : strcmp(option->name, "online-capacity") == 0
               ? "; --default-online-capacity is for the vertices that a table leaves out"
               : "";
}

/* Warns unless the earlier one said the same. */
static void override_earlier(Run *run, const Option *option, const char *value) {
    for (const Option *other = bps_options; other->help; other++) {
        const char **before = &run->values[other - bps_options];
        if (!*before || strcmp(setting_name(other), setting_name(option)) != 0) {
            continue;
        }
        char message[320];
        char escaped[4 * sizeof message];
        if (other != option) {
            (void)snprintf(message, sizeof message, "--%s overrides the earlier --%s", option->name,
                           other->name);
        } else {
            (void)snprintf(message, sizeof message,
                           "--%s is given twice, as '%.60s' and as '%.60s'; the last one counts%s",
                           option->name, *before, value, advice_on_repeat(option));
        }
        if (other != option || strcmp(*before, value) != 0) {
            warn(run, escape_controls(message, escaped, sizeof escaped));
        }
        *before = NULL;
    }
}

static bool change_setting(Run *run, const Option *option, const char *value) {
    /* To the library that means the default, but here it is more likely an unset shell variable. */
    if (option->value && !*value && option->kind != AS_COMMENTS) {
        return fail(run, EXIT_USAGE, "--%s cannot be ''; give it a value", option->name);
    }
    if (option->kind == AS_FORBIDDEN) {
        size_t used = strlen(run->forbidden);
        (void)snprintf(run->forbidden + used, sizeof run->forbidden - used, "%s%s", used ? "," : "",
                       value);
        value = run->forbidden;
    }
    const char *answer = is_negation(option) ? "no" : "yes";
    return check(run,
                 bpstream_set(run->context, setting_name(option), option->value ? value : answer));
}

static bool apply(Run *run, const Option *option, const char *value) {
    if (option->kind != NO_SETTING && !change_setting(run, option, value)) {
        return false;
    }
    if (option->kind != AS_FORBIDDEN) {
        override_earlier(run, option, value);
    }
    run->values[option - bps_options] = value;
    return true;
}

typedef struct {
    struct option longs[MAX_OPTIONS];
    char letters[MAX_OPTIONS];
} Syntax;

static void describe_syntax(unsigned commands, Syntax *syntax) {
    *syntax = (Syntax){.letters = "-:"};
    struct option *next = syntax->longs;
    char *letter = syntax->letters + strlen(syntax->letters);
    for (const Option *option = bps_options; option->help; option++) {
        if (!(option->commands & commands)) {
            continue;
        }
        *next++ = (struct option){option->name, option->value ? required_argument : no_argument,
                                  NULL, FIRST_LONG_CODE + (int)(option - bps_options)};
        if (option->letter) {
            *letter++ = option->letter;
            letter = stpcpy(letter, option->value ? ":" : "");
        }
    }
}

static const Option *option_for(int code, unsigned commands) {
    for (const Option *option = bps_options; option->help; option++) {
        if (option->commands & commands &&
            (code == option->letter || code == FIRST_LONG_CODE + (option - bps_options))) {
            return option;
        }
    }
    return NULL;
}

/* getopt takes any unique prefix, but one that scripts came to rely on would bar new options. */
static bool is_spelled_out(const char *typed, const Option *option) {
    return strncmp(typed, "--", 2) != 0 || strcspn(typed + 2, "=") == strlen(option->name);
}

/* Gathers the operands at the front of argv, over words that have been dealt with. */
static bool parse_options(Run *run, int argc, char **argv) {
    Syntax syntax;
    describe_syntax(run->command->bit, &syntax);
    optind = 0;
    for (int word = 1, code;
         (code = getopt_long(argc, argv, syntax.letters, syntax.longs, NULL)) != -1;
         word = optind) {
        const Option *option = option_for(code, run->command->bit);
        if (code == 1) {
            argv[++run->operand_count] = optarg;
        } else if (code == ':') {
            return fail(run, EXIT_USAGE, "%s needs a value; see 'bpstream %s --help'", argv[word],
                        run->command->name);
        } else if (!option || !is_spelled_out(argv[word], option)) {
            return refuse_option(run, argv[word]);
        } else if (!apply(run, option, option->value ? optarg : "")) {
            return false;
        }
    }
    while (optind < argc) {
        argv[++run->operand_count] = argv[optind++];
    }
    run->operands = (const char *const *)argv + 1;
    return true;
}

static const Command *command_named(const char *word) {
    const Command *const *command = COMMANDS;
    while (*command && strcmp((*command)->name, word) != 0) {
        command++;
    }
    return *command;
}

/* The first word that is neither an option nor an option's value. */
static int first_operand(int argc, char **argv) {
    Syntax syntax;
    describe_syntax(IN_ALL, &syntax);
    int code;
    do {
        code = getopt_long(argc, argv, syntax.letters, syntax.longs, NULL);
    } while (code != -1 && code != 1);
    return code == 1 ? optind - 1 : 0;
}

bool parse_arguments(Run *run, int argc, char **argv) {
    int place = first_operand(argc, argv);
    if (place == 1 && strcmp(argv[1], "help") == 0 && access("help", F_OK) != 0) {
        run->command = argc > 2 ? command_named(argv[2]) : NULL;
        run->shows_help = true;
        return true;
    }
    const Command *named = place ? command_named(argv[place]) : NULL;
    const char *similar =
        place && !named && access(argv[place], F_OK) != 0 ? similar_command(argv[place]) : NULL;
    if (similar) {
        return fail(run, EXIT_USAGE,
                    "'%s' is neither a command nor a file; did you mean 'bpstream %s'?",
                    argv[place], similar);
    }
    if (named) {
        memmove(argv + place, argv + place + 1, (size_t)(argc-- - place) * sizeof *argv);
    }
    run->command = named ? named : &MATCH_COMMAND;
    bool ok = parse_options(run, argc, argv);
    run->shows_help = given(run, "help");
    run->command = named || !run->shows_help ? run->command : NULL;
    return ok;
}
