#include "base/settings.h"

#include "base/bits.h"

#include <ctype.h>
#include <inttypes.h>
#include <strings.h>

static const char *const ALGORITHMS[] = {"category-advice", "greedy",       "ranking",
                                         "random",          "min-degree",   "min-greedy",
                                         "min-ranking",     "push-relabel", NULL};
static const char *const FORMATS[] = {"adj",    "adjlist", "edges",  "mtx",    "metis",
                                      "hmetis", "libsvm",  "dimacs", "matrix", "baskets",
                                      "jsonl",  "hb",      "pajek",  NULL};
static const char *const QUOTINGS[] = {"csv", "backslash", "none", NULL};
static const char *const ORDERS[] = {"given", "random", "iid", NULL};
static const char *const SWITCH[] = {"no", "yes", NULL};

typedef struct {
    const char *name;
    const char *value;
    Error *error;
} Request;

void bps_default_settings(Settings *settings) {
    *settings = (Settings){.algorithm = DEFAULT_ALGORITHM,
                           .seed = 1,
                           .keep_pairs = true,
                           .trials = 20,
                           .vector = true,
                           .block_edges = MAX_BLOCK_EDGES / 2,
                           .format = FORMAT_UNKNOWN,
                           .quoting = QUOTING_UNKNOWN,
                           .header = HEADER_UNKNOWN};
}

const char *bps_algorithm_name(Algorithm algorithm) {
    return ALGORITHMS[algorithm];
}

bool bps_parse_unsigned(const char *text, size_t length, uint64_t *value) {
    *value = 0;
    for (size_t at = 0; at < length; at++) {
        if (text[at] < '0' || text[at] > '9' || __builtin_mul_overflow(*value, 10, value) ||
            __builtin_add_overflow(*value, text[at] - '0', value)) {
            return false;
        }
    }
    return length > 0;
}

static bool refuse(const Request *request, const char *wanted) {
    return BPS_FAIL(request->error, BPSTREAM_BAD_USAGE, "--%s cannot be '%.80s'; give %s",
                    request->name, request->value, wanted);
}

static bool set_number(const Request *request, uint64_t least, uint64_t most, uint64_t *field) {
    uint64_t number;
    if (!bps_parse_unsigned(request->value, strlen(request->value), &number) || number < least ||
        number > most) {
        char wanted[80];
        bps_format(wanted, sizeof wanted, "a whole number from %" PRIu64 " to %" PRIu64, least,
                   most);
        return refuse(request, wanted);
    }
    *field = number;
    return true;
}

/* Leaves `choice` as it is on failure. */
static bool choose(const Request *request, const char *const *words, unsigned *choice) {
    char wanted[160] = "one of";
    for (unsigned at = 0; words[at]; at++) {
        if (strcasecmp(request->value, words[at]) == 0) {
            *choice = at;
            return true;
        }
        bps_append(wanted, sizeof wanted, "%s %s", at ? "," : "", words[at]);
    }
    return refuse(request, wanted);
}

static bool set_switch(const Request *request, bool *field) {
    unsigned choice = *field;
    bool known = choose(request, SWITCH, &choice);
    *field = choice;
    return known;
}

static bool set_text(const Request *request, char *field, size_t capacity) {
    if (!request->value[0] || strlen(request->value) >= capacity) {
        return refuse(request, request->value[0] ? "something shorter" : "a name");
    }
    bps_format(field, capacity, "%s", request->value);
    return true;
}

/* Reads "12" or "1.5" whatever the locale. Returns what follows, or NULL. */
static const char *read_decimal(const char *text, double *number) {
    size_t digits = 0;
    for (*number = 0; isdigit((unsigned char)*text); text++, digits++) {
        *number = *number * 10 + (*text - '0');
    }
    if (*text == '.') {
        double place = 1;
        for (text++; isdigit((unsigned char)*text); text++, digits++) {
            place /= 10;
            *number += place * (*text - '0');
        }
    }
    return digits ? text : NULL;
}

static bool set_memory(const Request *request, Settings *settings) {
    static const char UNITS[] = "KMGT";
    double bytes;
    const char *rest = read_decimal(request->value, &bytes);
    const char *unit = rest && *rest ? strchr(UNITS, toupper((unsigned char)*rest)) : NULL;
    if (unit) {
        bytes *= (double)(KIB << 10 * (unit - UNITS));
        rest += strcasecmp(rest + 1, "iB") == 0 ? 2 : 1;
    }
    if (!rest || (*rest && strcasecmp(rest, "B") != 0) || bytes < 1 || bytes > 0x1p62) {
        return refuse(request, "a size such as 512M or 4G");
    }
    settings->memory = (uint64_t)bytes;
    return true;
}

static bool set_within(const Request *request, Settings *settings) {
    double percent;
    const char *rest = read_decimal(request->value, &percent);
    if (!rest || (*rest && strcmp(rest, "%") != 0) || percent > 100) {
        return refuse(request, "a percentage from 0 to 100, such as 0.5");
    }
    settings->within_set = true;
    settings->within_billionths = (uint64_t)(percent * 1e7 + 1e-3);
    return true;
}

static bool set_columns(const Request *request, Settings *settings) {
    const char *value = request->value;
    const char *comma = strchr(value, ',');
    if (!comma || comma == value || !comma[1] || strchr(comma + 1, ',') ||
        strlen(value) >= sizeof settings->columns[0]) {
        return refuse(request, "two columns by number or name, such as 1,3 or user,item");
    }
    bps_format(settings->columns[0], (size_t)(comma - value) + 1, "%s", value);
    bps_format(settings->columns[1], sizeof settings->columns[1], "%s",
               comma + 1 + strspn(comma + 1, " "));
    return true;
}

static bool set_delimiter(const Request *request, Settings *settings) {
    const char *value = request->value;
    if (strcasecmp(value, "tab") == 0 || strcmp(value, "\\t") == 0) {
        value = "\t";
    } else if (strcasecmp(value, "space") == 0) {
        value = " ";
    } else if (strcmp(value, "\\001") == 0 || strcmp(value, "\\x01") == 0 ||
               strcmp(value, "\\u0001") == 0) {
        value = "\001";
    }
    if ((strlen(value) != 1 && strcmp(value, "::") != 0) || strchr("\"\r\n0123456789", *value)) {
        return refuse(request,
                      "one character other than a digit or a quote, or ::, tab, space or \\001");
    }
    bps_format(settings->delimiter, sizeof settings->delimiter, "%s", value);
    return true;
}

static bool set_comments(const Request *request, Settings *settings) {
    if (strlen(request->value) > MAX_COMMENT_MARKS ||
        strpbrk(request->value, "\"\r\n\t 0123456789")) {
        return refuse(
            request,
            "up to 8 characters that start comments, other than digits, blanks and quotes");
    }
    settings->has_comments = true;
    bps_format(settings->comments, sizeof settings->comments, "%s", request->value);
    return true;
}

static bool change_other_setting(Settings *settings, const Request *request) {
    const char *name = request->name;
    if (strcmp(name, "algorithm") == 0) {
        return choose(request, ALGORITHMS, &settings->algorithm);
    }
    if (strcmp(name, "format") == 0) {
        return choose(request, FORMATS, &settings->format);
    }
    if (strcmp(name, "order") == 0) {
        return choose(request, ORDERS, &settings->order);
    }
    if (strcmp(name, "header") == 0) {
        return choose(request, SWITCH, &settings->header);
    }
    if (strcmp(name, "quote") == 0) {
        return choose(request, QUOTINGS, &settings->quoting);
    }
    if (strcmp(name, "comments") == 0) {
        return set_comments(request, settings);
    }
    if (strcmp(name, "lists") == 0) {
        settings->lists_are_set = true;
        return set_switch(request, &settings->lists);
    }
    if (strcmp(name, "tmpdir") == 0) {
        return set_text(request, settings->tmpdir, sizeof settings->tmpdir);
    }
    if (strcmp(name, "member") == 0) {
        return set_text(request, settings->member, sizeof settings->member);
    }
    if (strcmp(name, "encoding") == 0) {
        return set_text(request, settings->encoding, sizeof settings->encoding);
    }
    if (strcmp(name, "memory") == 0) {
        return set_memory(request, settings);
    }
    if (strcmp(name, "within") == 0) {
        return set_within(request, settings);
    }
    if (strcmp(name, "columns") == 0) {
        return set_columns(request, settings);
    }
    if (strcmp(name, "delimiter") == 0) {
        return set_delimiter(request, settings);
    }
    return BPS_FAIL(request->error, BPSTREAM_BAD_USAGE,
                    "there is no setting '%.80s'; bpstream.h lists them", name);
}

bool bps_change_setting(Settings *settings, const char *name, const char *value, Error *error) {
    const Request request = {name, value, error};
    const struct {
        const char *name;
        uint64_t least, most;
        uint64_t *field;
    } numbers[] = {
        {"passes", 1, MAX_PASSES, &settings->passes},
        {"seed", 0, UINT64_MAX, &settings->seed},
        {"max-reads", 1, UINT32_MAX, &settings->max_reads},
        {"trials", 1, UINT32_MAX, &settings->trials},
        {"threads", 1, 4096, &settings->threads},
        {"block-edges", 1, MAX_BLOCK_EDGES, &settings->block_edges},
        {"kernel-edges", 1, (uint64_t)1 << 48, &settings->kernel_edges},
    };
    const struct {
        const char *name;
        bool *field;
    } switches[] = {
        {"pairs", &settings->keep_pairs},    {"exact", &settings->exact},
        {"explain", &settings->explain},     {"skip-incomplete", &settings->skip_incomplete},
        {"vector", &settings->vector},       {"transpose", &settings->transpose},
        {"symmetric", &settings->symmetric}, {"drop-zeros", &settings->drop_zeros},
    };
    for (size_t at = 0; at < COUNT_OF(numbers); at++) {
        if (strcmp(name, numbers[at].name) == 0) {
            return set_number(&request, numbers[at].least, numbers[at].most, numbers[at].field);
        }
    }
    for (size_t at = 0; at < COUNT_OF(switches); at++) {
        if (strcmp(name, switches[at].name) == 0) {
            return set_switch(&request, switches[at].field);
        }
    }
    return change_other_setting(settings, &request);
}
