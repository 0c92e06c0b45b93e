#include "base/settings.h"

#include "base/bits.h"

#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>

static const char *const ALGORITHMS[] = {
    "category-advice", "greedy",       "ranking", "random",  "min-degree", "min-greedy",
    "min-ranking",     "push-relabel", "balance", "auction", NULL};
static const char *const METRICS[] = {"euclidean", "sqeuclidean", "cityblock",
                                      "cosine",    "seuclidean",  "mahalanobis",
                                      "haversine", "dot",         NULL};
static const char *const REPEATS[] = {"max", "min", "sum", NULL};
static const char *const FORMATS[] = {"adj",    "adjlist", "edges",  "mtx",    "metis",
                                      "hmetis", "libsvm",  "dimacs", "matrix", "baskets",
                                      "jsonl",  "hb",      "pajek",  NULL};
static const char *const QUOTINGS[] = {"csv", "backslash", "none", NULL};
static const char *const ORDERS[] = {"given", "random", "iid", NULL};
static const char *const NO_OR_YES[] = {"no", "yes", NULL};
static const char *const PAIRS_FORMATS[] = {"tsv", "csv", "parquet", NULL};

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

const char *bps_algorithm_name(Algorithm algorithm) {
    return ALGORITHMS[algorithm];
}

const char *bps_metric_name(Metric metric) {
    return METRICS[metric];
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
    char wanted[240] = "one of";
    for (unsigned at = 0; words[at]; at++) {
        if (is_word(request->value, words[at])) {
            *choice = at;
            return true;
        }
        bps_append(wanted, sizeof wanted, "%s %s", at ? "," : "", words[at]);
    }
    return refuse(request, wanted);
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

typedef enum { LOAD, COUNT, VALUE, SECONDS, NUMBER, SWITCH, CHOICE, TEXT, OTHER } Kind;

typedef struct {
    const char *name;
    size_t offset;
    size_t size;
    Kind kind;
    uint64_t least;
    uint64_t most;
    const char *const *words;
    bool (*set)(const Request *request, Settings *settings);
} Setting;

#define AT(field) offsetof(Settings, field), sizeof((Settings *)0)->field

static const Setting SETTINGS[] = {
    {"algorithm", AT(algorithm), CHOICE, .words = ALGORITHMS},
    {"passes", AT(passes), NUMBER, .least = 1, .most = MAX_PASSES},
    {"seed", AT(seed), NUMBER, .most = UINT64_MAX},
    {"pairs", AT(keep_pairs), .kind = SWITCH},
    {"for-match", AT(for_match), .kind = SWITCH},
    {"to", AT(pairs_format), CHOICE, .words = PAIRS_FORMATS},
    {"exact", AT(exact), .kind = SWITCH},
    {"explain", AT(explain), .kind = SWITCH},
    {"within", AT(within), OTHER, .set = set_within},
    {"max-reads", AT(max_reads), NUMBER, .least = 1, .most = UINT32_MAX},
    {"time-limit", AT(time_limit), .kind = SECONDS},
    {"checkpoint", AT(checkpoint), .kind = TEXT},
    {"checkpoint-every", AT(checkpoint_every), .kind = SECONDS},
    {"keep-checkpoint", AT(keep_checkpoint), .kind = SWITCH},
    {"trials", AT(trials), NUMBER, .least = 1, .most = UINT32_MAX},
    {"order", AT(order), CHOICE, .words = ORDERS},
    {"capacity", AT(capacities[BPSTREAM_OFFLINE]), .kind = LOAD},
    {"online-capacity", AT(capacities[BPSTREAM_ONLINE]), .kind = LOAD},
    {"default-capacity", AT(default_capacities[BPSTREAM_OFFLINE]), .kind = COUNT},
    {"default-online-capacity", AT(default_capacities[BPSTREAM_ONLINE]), .kind = COUNT},
    {"min-load", AT(minimums[BPSTREAM_OFFLINE]), .kind = LOAD},
    {"online-min-load", AT(minimums[BPSTREAM_ONLINE]), .kind = LOAD},
    {"weights", AT(weights), .kind = SWITCH},
    {"weight-column", AT(weight_column), .kind = TEXT},
    {"offline-weights", AT(offline_weights), .kind = TEXT},
    {"most-pairs", AT(most_pairs), .kind = SWITCH},
    {"maximize", AT(maximize), .kind = SWITCH},
    {"minimize", AT(asks_to_minimize), .kind = SWITCH},
    {"ranks", AT(ranks), .kind = SWITCH},
    {"cutoff", AT(cutoff), .kind = VALUE},
    {"cost-limit", AT(cost_limit), .kind = VALUE},
    {"repeats", AT(repeats), CHOICE, .words = REPEATS},
    {"points", AT(points), .kind = SWITCH},
    {"metric", AT(metric), CHOICE, .words = METRICS},
    {"features", AT(features), .kind = TEXT},
    {"name-column", AT(name_column), .kind = TEXT},
    {"memory", AT(memory), OTHER, .set = set_memory},
    {"threads", AT(threads), NUMBER, .least = 1, .most = 4096},
    {"vector", AT(vector), .kind = SWITCH},
    {"block-edges", AT(block_edges), NUMBER, .least = 1, .most = MAX_BLOCK_EDGES},
    {"kernel-edges", AT(kernel_edges), NUMBER, .least = 1, .most = (uint64_t)1 << 48},
    {"tmpdir", AT(tmpdir), .kind = TEXT},
    {"format", AT(format), CHOICE, .words = FORMATS},
    {"header", AT(header), CHOICE, .words = NO_OR_YES},
    {"row-names", AT(row_names), CHOICE, .words = NO_OR_YES},
    {"columns", AT(columns), OTHER, .set = set_columns},
    {"delimiter", AT(delimiter), OTHER, .set = set_delimiter},
    {"quote", AT(quoting), CHOICE, .words = QUOTINGS},
    {"comments", AT(comments), OTHER, .set = set_comments},
    {"lists", AT(lists), CHOICE, .words = NO_OR_YES},
    {"skip-incomplete", AT(skip_incomplete), .kind = SWITCH},
    {"encoding", AT(encoding), .kind = TEXT},
    {"member", AT(member), .kind = TEXT},
    {"transpose", AT(transpose), .kind = SWITCH},
    {"symmetric", AT(symmetric), .kind = SWITCH},
    {"drop-zeros", AT(drop_zeros), .kind = SWITCH},
    {"keep-zeros", AT(keep_zeros), .kind = SWITCH},
    {"forbid", AT(forbidden), OTHER, .set = set_forbidden},
    {"decimal", AT(decimal_mark), OTHER, .set = set_decimal_mark},
    {"strict", AT(strict), .kind = SWITCH},
};

static bool apply(const Setting *setting, const Request *request, Settings *settings) {
    void *field = (char *)settings + setting->offset;
    bool is_textual = setting->kind == TEXT || setting->kind == CHOICE ||
                      setting->set == set_columns || setting->set == set_delimiter ||
                      setting->set == set_forbidden || setting->set == set_decimal_mark;
    if (!request->value || (!*request->value && is_textual)) {
        Settings defaults;
        bps_default_settings(&defaults);
        memcpy(field, (char *)&defaults + setting->offset, setting->size);
        return true;
    }
    switch (setting->kind) {
    case LOAD:
        return set_load(request, field);
    case COUNT:
        return set_count(request, field);
    case VALUE:
        return set_value(request, field);
    case SECONDS:
        return set_seconds(request, field);
    case NUMBER:
        return set_number(request, setting->least, setting->most, field);
    case SWITCH:
        return set_switch(request, field);
    case CHOICE:
        return choose(request, setting->words, field);
    case TEXT:
        return set_text(request, field, setting->size);
    default:
        return setting->set(request, settings);
    }
}

bool bps_change_setting(Settings *settings, const char *name, const char *value, Error *error) {
    for (const Setting *setting = SETTINGS; setting < SETTINGS + COUNT_OF(SETTINGS); setting++) {
        if (strcmp(name, setting->name) != 0) {
            continue;
        }
        if (!apply(setting, &(Request){name, value, error}, settings)) {
            return false;
        }
        settings->minimize = settings->asks_to_minimize || settings->ranks ||
                             (settings->points && settings->metric != DOT);
        if (setting->offset == offsetof(Settings, exact) && !settings->exact) {
            settings->explain = settings->within.is_set = false;
            settings->max_reads = settings->within.billionths = 0;
        }
        return true;
    }
    return BPS_FAIL(error, BPSTREAM_BAD_USAGE, "there is no setting '%.80s'; bpstream.h lists them",
                    name);
}
