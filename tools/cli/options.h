/* The command's options: one table serves parsing, help and suggestions. */
#ifndef BPS_TOOLS_CLI_OPTIONS_H
#define BPS_TOOLS_CLI_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>

/* The subcommands, as bits. */
enum {
    MATCH = 1 << 0,
    ONLINE = 1 << 1,
    PACK = 1 << 2,
    CAT = 1 << 3,
    INFO = 1 << 4,
    VERIFY = 1 << 5,
    GEN = 1 << 6,
    SAMPLE = 1 << 7,
    COMPARE = 1 << 8,
    EVERY_COMMAND = (1 << 9) - 1,
};

/* What the command keeps for itself. Any other option is a setting of the library. */
typedef enum {
    SETTING,
    SETTING_OFF, /* --no-NAME */
    CAPACITY,    /* from here to EXACT, settings as well */
    ONLINE_CAPACITY,
    MIN_LOAD,
    ONLINE_MIN_LOAD,
    COST_LIMIT,
    FORBID,
    WEIGHTS,
    OFFLINE_WEIGHTS,
    MOST_PAIRS,
    MINIMIZE,
    POINTS,
    METRIC,
    ALGORITHM,
    CHECKPOINT,
    EXACT,
    OUTPUT,
    COVER,
    EXPLAIN,
    UNMATCHED,
    MATCHING,
    TYPES,
    TO,
    ARRIVALS,
    JSON,
    QUIET,
    HELP,
    VERSION,
    ROLE_COUNT
} Role;

typedef struct {
    const char *name;
    char letter;
    const char *value; /* how help names it; NULL for a switch */
    unsigned commands;
    Role role;
    const char *help;
} Option;

/* An option without a name is a heading. The last entry has no help. */
extern const Option OPTIONS[];

#endif
