/* The one table of options. bpstream_set(), the command's parser and --help read it. The man page
 * and Python's keywords are generated from it, and the completion reads --help. */
#ifndef BPS_BASE_OPTIONS_H
#define BPS_BASE_OPTIONS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* The subcommands, as bits. */
enum {
    IN_MATCH = 1 << 0,
    IN_ONLINE = 1 << 1,
    IN_PACK = 1 << 2,
    IN_CAT = 1 << 3,
    IN_INFO = 1 << 4,
    IN_VERIFY = 1 << 5,
    IN_GEN = 1 << 6,
    IN_SAMPLE = 1 << 7,
    IN_COMPARE = 1 << 8,
    IN_ALL = (1 << 9) - 1,
};

/* How settings.c reads a value, and the type of the field that gets it. */
typedef enum {
    NO_SETTING,   /* the command acts on the option itself */
    AS_SWITCH,    /* bool */
    AS_THREE_WAY, /* an enumeration of no, yes, and a default that leaves it to detection */
    AS_NUMBER,    /* uint64_t, from `least` to `most` */
    AS_CHOICE,    /* an enumeration, in the order of `choices` */
    AS_TEXT,      /* an array of char */
    AS_SECONDS,   /* double */
    AS_COUNT,     /* OptionalCount */
    AS_VALUE,     /* OptionalValue */
    AS_LOAD,      /* LoadSetting */
    AS_ALGORITHM, /* this and the rest serve one setting each */
    AS_MEMORY,
    AS_WITHIN,
    AS_COLUMNS,
    AS_DELIMITER,
    AS_COMMENTS,
    AS_FORBIDDEN,
    AS_DECIMAL_MARK
} OptionKind;

/* An option has several rows if it means something else to some commands. */
typedef struct {
    const char *name;  /* NULL for a heading; "no-NAME" sets NAME to "no" */
    const char *value; /* as the help calls it; NULL if the option takes none */
    unsigned commands; /* 0 if only the library has it */
    char letter;
    bool is_input; /* its value may name a file that is read */

    OptionKind kind;
    unsigned traits; /* that an algorithm must have to be among the choices */
    size_t offset;   /* of its field in Settings */
    size_t size;
    uint64_t least;
    uint64_t most;
    const char *const *choices; /* ends with NULL */

    const char *help;
    const char *details; /* further sentences, for the man page */
} Option;

enum { MAX_OPTIONS = 256 };

/* The last row has no help. */
extern const Option bps_options[];

static inline bool is_negation(const Option *option) {
    return strncmp(option->name, "no-", strlen("no-")) == 0;
}

static inline const char *setting_name(const Option *option) {
    return option->name + (is_negation(option) ? strlen("no-") : 0);
}

/* NULL if the library has no such setting. */
const Option *bps_find_setting(const char *name);
/* The values to show and to complete, counted from 0. NULL after the last. */
const char *bps_option_choice(const Option *option, size_t index);

#endif
