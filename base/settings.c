#include "base/settings.h"

#include "base/bits.h"
#include "base/options.h"

#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>

static const char *const NO_OR_YES[] = {"no", "yes", NULL};

typedef struct {
    const char *name;
    const char *value;
    Error *error;
} Request;

void bps_default_settings(Settings *settings) {
    *settings = (Settings){.algorithm = DEFAULT_ALGORITHM,
                           .seed = 1,
                           .time_limit = INFINITY,
                           .checkpoint_every = -1,
                           .keep_pairs = true,
                           .pairs_format = PAIRS_BY_NAME,
                           .trials = 20,
                           .capacities = {{.number = 1}, {.number = 1}},
                           .repeats = REPEATS_UNKNOWN,
                           .metric = DEFAULT_METRIC,
                           .vector = true,
                           .block_edges = MAX_BLOCK_EDGES / 2,
                           .format = FORMAT_UNKNOWN,
                           .quoting = QUOTING_UNKNOWN,
                           .lists = LISTS_UNKNOWN,
                           .header = HEADER_UNKNOWN,
                           .row_names = HEADER_UNKNOWN};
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
    char wanted[MESSAGE_BYTES] = "one of";
    for (unsigned at = 0; words[at]; at++) {
        if (is_word(request->value, words[at])) {
            *choice = at;
            return true;
        }
        bps_append(wanted, sizeof wanted, "%s %s", at ? "," : "", words[at]);
    }
    return refuse(request, wanted);
}

static bool set_algorithm(const Request *request, Algorithm *field) {
    const char *names[ALGORITHM_COUNT + 1] = {NULL};
    for (Algorithm algorithm = 0; algorithm < ALGORITHM_COUNT; algorithm++) {
        names[algorithm] = bps_algorithm_name(algorithm);
    }
    return choose(request, names, field);
}

static bool set_switch(const Request *request, bool *field) {
    unsigned choice = *field;
    bool known = choose(request, NO_OR_YES, &choice);
    *field = choice;
    return known;
}

static bool set_text(const Request *request, char *field, size_t capacity) {
    if (strlen(request->value) >= capacity) {
        return refuse(request, "something shorter");
    }
    bps_format(field, capacity, "%s", request->value);
    return true;
}

/* Reads "12" or "1.5" whatever the locale. Returns what follows, or NULL. */
static const char *read_decimal(const char *text, double *number) {
    size_t digits = 0;
    for (*number = 0; is_digit(*text); text++, digits++) {
        *number = *number * 10 + (*text - '0');
    }
    if (*text == '.') {
        double place = 1;
        for (text++; is_digit(*text); text++, digits++) {
            place /= 10;
            *number += place * (*text - '0');
        }
    }
    return digits ? text : NULL;
}

static bool set_memory(const Request *request, Settings *settings) {
    static const char UNITS[] = "kmgt";
    double bytes;
    const char *rest = read_decimal(request->value, &bytes);
    const char *unit = rest && *rest ? strchr(UNITS, to_lower(*rest)) : NULL;
    if (unit) {
        bytes *= (double)(KIB << 10 * (unit - UNITS));
        rest += is_word(rest + 1, "iB") ? 2 : 1;
    }
    if (!rest || (*rest && !is_word(rest, "B")) || bytes < 1 || bytes > 0x1p62) {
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
    settings->within.is_set = true;
    settings->within.billionths = (uint64_t)(percent * 1e7 + 1e-3);
    return true;
}

bool bps_next_item(const char **list, char *item, size_t capacity) {
    if (!**list) {
        return false;
    }
    *list += strspn(*list, " ");
    size_t length = strcspn(*list, ",");
    bps_format(item, min64(capacity, length + 1), "%s", *list);
    *list += length + ((*list)[length] == ',');
    return true;
}

static bool is_list(const char *value) {
    return *value != ',' && value[strlen(value) - 1] != ',' && !strstr(value, ",,");
}

static bool set_columns(const Request *request, Settings *settings) {
    const char *value = request->value;
    const char *comma = strchr(value, ',');
    if (!comma || !is_list(value) || strlen(value) >= sizeof settings->columns[0]) {
        return refuse(request, "two columns by number or name, such as 1,3 or user,item; more are "
                               "further offline ones, as in 2,3-5");
    }
    bps_format(settings->columns[0], (size_t)(comma - value) + 1, "%s", value);
    bps_format(settings->columns[1], sizeof settings->columns[1], "%s",
               comma + 1 + strspn(comma + 1, " "));
    return true;
}

static bool set_decimal_mark(const Request *request, Settings *settings) {
    return strcmp(request->value, ".") == 0 || strcmp(request->value, ",") == 0
               ? set_text(request, settings->decimal_mark, sizeof settings->decimal_mark)
               : refuse(request, "a point or a comma");
}

static bool set_delimiter(const Request *request, Settings *settings) {
    const char *value = request->value;
    if (is_word(value, "tab") || strcmp(value, "\\t") == 0) {
        value = "\t";
    } else if (is_word(value, "space")) {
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
    settings->comments.are_set = true;
    bps_format(settings->comments.marks, sizeof settings->comments.marks, "%s", request->value);
    return true;
}

/* No vertex has 2^32 - 1 edges, so any larger capacity means the same. */
static bool set_load(const Request *request, LoadSetting *load) {
    const char *value = request->value;
    uint64_t number;
    if (bps_parse_unsigned(value, strlen(value), &number)) {
        *load = (LoadSetting){.is_set = true, .number = (uint32_t)min64(number, UINT32_MAX)};
        return true;
    }
    if (!value[strspn(value, "0123456789+-.,e")] && strcmp(value, "-") != 0) {
        return refuse(request, "a whole number from 0 up, or a file of names and numbers");
    }
    if (!set_text(request, load->path, sizeof load->path)) {
        return false;
    }
    load->is_set = true;
    return true;
}

static bool set_count(const Request *request, OptionalCount *count) {
    uint64_t number;
    if (!bps_parse_unsigned(request->value, strlen(request->value), &number)) {
        return refuse(request, "a whole number from 0 up");
    }
    *count = (OptionalCount){true, (uint32_t)min64(number, UINT32_MAX)};
    return true;
}

/* The nearest double, as for a value in a file, or NaN. */
static bool read_value(const Request *request, const char *text, double *value) {
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain) {
        return BPS_FAIL(request->error, BPSTREAM_NO_MEMORY, "out of memory; free some");
    }
    char *end;
    *value = strtod_l(text, &end, plain) + 0.0;
    freelocale(plain);
    *value = end == text || *end || strpbrk(text, "xX") ? NAN : *value;
    return true;
}

static bool set_value(const Request *request, OptionalValue *field) {
    double value;
    if (!read_value(request, request->value, &value)) {
        return false;
    }
    if (isnan(value)) {
        return refuse(request, "a number such as 3, 0.25 or -1e6");
    }
    *field = (OptionalValue){true, value};
    return true;
}

static bool set_seconds(const Request *request, double *field) {
    double seconds;
    if (!read_value(request, request->value, &seconds)) {
        return false;
    }
    *field = seconds >= 0 ? seconds : *field;
    return seconds >= 0 || refuse(request, "a number of seconds, such as 3600 or 0.5");
}

static bool set_forbidden(const Request *request, Settings *settings) {
    Forbidden forbidden = {.count = 0};
    char item[sizeof forbidden.list];
    bool ok = set_text(request, forbidden.list, sizeof forbidden.list) &&
              (is_list(request->value) ||
               refuse(request, "numbers or words with commas between them, such as NA,x,1e20"));
    for (const char *rest = request->value; ok && bps_next_item(&rest, item, sizeof item);) {
        double value;
        ok = read_value(request, item, &value) &&
             (isnan(value) || forbidden.count < MAX_FORBIDDEN || refuse(request, "fewer numbers"));
        if (ok && !isnan(value)) {
            forbidden.numbers[forbidden.count++] = value;
        }
    }
    settings->forbidden = ok ? forbidden : settings->forbidden;
    return ok;
}

bool bps_forbids_word(const Settings *settings, const char *word) {
    for (const char *item = settings->forbidden.list; *item && *word;) {
        const char *rest = after_word(item + strspn(item, " "), word);
        if (rest && (!*rest || *rest == ',')) {
            return true;
        }
        item += strcspn(item, ",");
        item += *item == ',';
    }
    return false;
}

/* For these, an empty text restores the default. */
static bool is_textual(OptionKind kind) {
    return kind == AS_TEXT || kind == AS_CHOICE || kind == AS_THREE_WAY || kind == AS_ALGORITHM ||
           kind == AS_COLUMNS || kind == AS_DELIMITER || kind == AS_FORBIDDEN ||
           kind == AS_DECIMAL_MARK;
}

static bool apply(const Option *option, const Request *request, Settings *settings) {
    void *field = (char *)settings + option->offset;
    if (!request->value || (!*request->value && is_textual(option->kind))) {
        Settings defaults;
        bps_default_settings(&defaults);
        memcpy(field, (char *)&defaults + option->offset, option->size);
        return true;
    }
    switch (option->kind) {
    case AS_SWITCH:
        return set_switch(request, field);
    case AS_THREE_WAY:
        return choose(request, NO_OR_YES, field);
    case AS_NUMBER:
        return set_number(request, option->least, option->most, field);
    case AS_CHOICE:
        return choose(request, option->choices, field);
    case AS_TEXT:
        return set_text(request, field, option->size);
    case AS_SECONDS:
        return set_seconds(request, field);
    case AS_COUNT:
        return set_count(request, field);
    case AS_VALUE:
        return set_value(request, field);
    case AS_LOAD:
        return set_load(request, field);
    case AS_ALGORITHM:
        return set_algorithm(request, field);
    case AS_MEMORY:
        return set_memory(request, settings);
    case AS_WITHIN:
        return set_within(request, settings);
    case AS_COLUMNS:
        return set_columns(request, settings);
    case AS_DELIMITER:
        return set_delimiter(request, settings);
    case AS_COMMENTS:
        return set_comments(request, settings);
    case AS_FORBIDDEN:
        return set_forbidden(request, settings);
    case AS_DECIMAL_MARK:
        return set_decimal_mark(request, settings);
    case NO_SETTING:
        break;
    }
    return true;
}

bool bps_change_setting(Settings *settings, const char *name, const char *value, Error *error) {
    const Option *option = bps_find_setting(name);
    if (!option) {
        return BPS_FAIL(error, BPSTREAM_BAD_USAGE,
                        "there is no setting '%.80s'; see bpstream_set() in bpstream.h", name);
    }
    if (!apply(option, &(Request){name, value, error}, settings)) {
        return false;
    }
    settings->minimize = settings->asks_to_minimize || settings->ranks ||
                         (settings->points && settings->metric != DOT);
    if (option->offset == offsetof(Settings, exact) && !settings->exact) {
        settings->explain = settings->within.is_set = false;
        settings->max_reads = settings->within.billionths = 0;
    }
    return true;
}
