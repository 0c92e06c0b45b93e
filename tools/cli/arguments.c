#include "tools/cli/summary.h"

#include <getopt.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

enum { MAX_OPTIONS = 128, FIRST_LONG_CODE = 256, LONGEST_WORD = 32 };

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
    for (const Option *option = OPTIONS; option->help; option++) {
        if (option->name && option->commands & run->command->bit) {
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

/* The options so far, by their places in the table. */
typedef struct {
    const char *values[MAX_OPTIONS];
} Earlier;

static const char *setting_name(const Option *option) {
    return option->name + (option->role == SETTING_OFF ? strlen("no-") : 0);
}

static const char *advice_on_repeat(const Option *option) {
    return option->role == CAPACITY
               ? "; --default-capacity is for the vertices that a table leaves out"
           : option->role == ONLINE_CAPACITY
               ? "; --default-online-capacity is for the vertices that a table leaves out"
               : "";
}

static void warn_if_repeated(Run *run, Earlier *earlier, const Option *option, const char *value) {
    for (const Option *other = OPTIONS; other->help; other++) {
        const char **before = &earlier->values[other - OPTIONS];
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
    earlier->values[option - OPTIONS] = value;
}

static bool apply(Run *run, const Option *option, const char *value) {
    run->given[option->role] = value ? value : "";
    /* To the library that means the default, but here it is more likely an unset shell variable. */
    if (value && !*value && option->role <= EXACT && strcmp(option->name, "comments") != 0) {
        return fail(run, EXIT_USAGE, "--%s cannot be ''; give it a value", option->name);
    }
    if (option->role == FORBID) {
        size_t used = strlen(run->forbidden);
        (void)snprintf(run->forbidden + used, sizeof run->forbidden - used, "%s%s", used ? "," : "",
                       value);
        value = run->forbidden;
    }
    if (option->role == SETTING_OFF) {
        return check(run, bpstream_set(run->context, setting_name(option), "no"));
    }
    return option->role > EXACT ||
           check(run, bpstream_set(run->context, option->name, value ? value : "yes"));
}

typedef struct {
    struct option longs[MAX_OPTIONS];
    char letters[MAX_OPTIONS];
} Syntax;

static void describe_syntax(unsigned commands, Syntax *syntax) {
    *syntax = (Syntax){.letters = "-:"};
    struct option *next = syntax->longs;
    char *letter = syntax->letters + strlen(syntax->letters);
    for (const Option *option = OPTIONS; option->help; option++) {
        if (!option->name || !(option->commands & commands)) {
            continue;
        }
        *next++ = (struct option){option->name, option->value ? required_argument : no_argument,
                                  NULL, FIRST_LONG_CODE + (int)(option - OPTIONS)};
        if (option->letter) {
            *letter++ = option->letter;
            letter = stpcpy(letter, option->value ? ":" : "");
        }
    }
}

static const Option *option_for(int code, unsigned commands) {
    for (const Option *option = OPTIONS; option->help; option++) {
        if (option->commands & commands &&
            (code == option->letter || code == FIRST_LONG_CODE + (option - OPTIONS))) {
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
    Earlier earlier = {{NULL}};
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
        } else if (!apply(run, option, option->value ? optarg : NULL)) {
            return false;
        } else if (option->role != FORBID) {
            warn_if_repeated(run, &earlier, option, option->value ? optarg : "");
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
    describe_syntax(EVERY_COMMAND, &syntax);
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
        run->given[HELP] = "";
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
    if (run->given[POINTS] && !(run->given[METRIC] && strcasecmp(run->given[METRIC], "dot") == 0)) {
        run->given[MINIMIZE] = "";
    }
    run->command = named || !run->given[HELP] ? run->command : NULL;
    return ok;
}
