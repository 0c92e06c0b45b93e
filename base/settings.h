/* Everything that bpstream_set() can change. Each field has its name and its help in options.c. */
#ifndef BPS_BASE_SETTINGS_H
#define BPS_BASE_SETTINGS_H

#include "base/algorithms.h"
#include "base/error.h"

#include <limits.h>
#include <math.h>

enum {
    MAX_PASSES = 250,
    MAX_BLOCK_EDGES = 1 << 16,
    MAX_COMMENT_MARKS = 8,
    MAX_FORBIDDEN = 16,
    COLUMNS_BYTES = 1024,
    FEATURES_BYTES = 4096
};

typedef enum {
    FORMAT_ADJ,
    FORMAT_ADJLIST,
    FORMAT_EDGES,
    FORMAT_MTX,
    FORMAT_METIS,
    FORMAT_HMETIS,
    FORMAT_LIBSVM,
    FORMAT_DIMACS,
    FORMAT_MATRIX,
    FORMAT_BASKETS,
    FORMAT_JSONL,
    FORMAT_HB,
    FORMAT_PAJEK,
    FORMAT_UNKNOWN
} Format;

typedef enum {
    EUCLIDEAN,
    SQEUCLIDEAN,
    CITYBLOCK,
    COSINE,
    SEUCLIDEAN,
    MAHALANOBIS,
    HAVERSINE,
    DOT,
    DEFAULT_METRIC
} Metric;

typedef enum { QUOTING_CSV, QUOTING_BACKSLASH, QUOTING_NONE, QUOTING_UNKNOWN } Quoting;
typedef enum { LISTS_ABSENT, LISTS_PRESENT, LISTS_UNKNOWN } Lists;
typedef enum { PAIRS_TSV, PAIRS_CSV, PAIRS_PARQUET, PAIRS_BY_NAME } PairsFormat;
typedef enum { ORDER_GIVEN, ORDER_RANDOM, ORDER_IID } ArrivalOrder;
typedef enum { HEADER_ABSENT, HEADER_PRESENT, HEADER_UNKNOWN } HeaderRow;

typedef enum { REPEATS_MAX, REPEATS_MIN, REPEATS_SUM, REPEATS_UNKNOWN } Repeats;

/* Of every vertex of a side, unless `path` names a table of them. */
typedef struct {
    bool is_set;
    uint32_t number;
    char path[PATH_MAX];
} LoadSetting;

typedef struct {
    bool is_set;
    uint32_t number;
} OptionalCount;

typedef struct {
    bool is_set;
    double value;
} OptionalValue;

/* Values that mean "no edge". */
typedef struct {
    char list[256]; /* as it was given, with commas between them */
    size_t count;   /* of those that are numbers */
    double numbers[MAX_FORBIDDEN];
} Forbidden;

/* A zero or an empty text leaves the choice to the library. */
typedef struct {
    Algorithm algorithm;
    uint64_t passes;
    uint64_t seed;
    PairsFormat pairs_format;
    bool keep_pairs;
    bool for_match;
    bool exact;
    bool explain;
    struct {
        bool is_set;
        uint64_t billionths; /* of the upper bound */
    } within;
    uint64_t max_reads;
    double time_limit;       /* these two in seconds */
    double checkpoint_every; /* negative if it is not given */
    char checkpoint[PATH_MAX];
    bool keep_checkpoint;
    uint64_t trials;
    ArrivalOrder order;

    /* By side. */
    LoadSetting capacities[2];
    OptionalCount default_capacities[2];
    LoadSetting minimums[2];

    bool weights;
    char weight_column[256];
    char offline_weights[PATH_MAX];
    bool most_pairs;
    bool maximize;
    bool minimize; /* if either of the next two is set, or points have distances */
    bool asks_to_minimize;
    bool ranks;
    bool points;
    OptionalValue cutoff;
    OptionalValue cost_limit;
    Forbidden forbidden;
    Repeats repeats;

    Metric metric;
    char features[FEATURES_BYTES];
    char name_column[256];

    uint64_t memory;
    uint64_t threads;
    bool vector;
    uint64_t block_edges;
    uint64_t kernel_edges;
    char tmpdir[PATH_MAX];

    Format format;
    HeaderRow header;
    HeaderRow row_names;            /* of a matrix */
    char columns[2][COLUMNS_BYTES]; /* the second may list several, with commas between them */
    char delimiter[3];
    Quoting quoting;
    struct {
        bool are_set;
        char marks[MAX_COMMENT_MARKS + 1];
    } comments;
    Lists lists;
    bool skip_incomplete;
    char encoding[64];
    char member[PATH_MAX];
    bool transpose;
    bool symmetric;
    bool drop_zeros;
    bool keep_zeros;
    char decimal_mark[2];
    bool strict;
} Settings;

static inline Metric metric_of(const Settings *settings) {
    return settings->metric == DEFAULT_METRIC ? EUCLIDEAN : settings->metric;
}

/* Whether the edges' own values are wanted for more than a cut-off. */
static inline bool keeps_values(const Settings *settings) {
    return settings->weights || settings->weight_column[0] || settings->points ||
           ((settings->minimize || settings->maximize) && !settings->offline_weights[0]);
}

static inline bool reads_values(const Settings *settings) {
    return keeps_values(settings) || settings->cutoff.is_set;
}

/* Whether values decide which entries are edges, or what those weigh. */
static inline bool heeds_values(const Settings *settings) {
    return reads_values(settings) || settings->drop_zeros || settings->forbidden.list[0];
}

static inline bool forbids_number(const Settings *settings, double value) {
    bool is_listed = false;
    for (size_t at = 0; at < settings->forbidden.count; at++) {
        is_listed |= settings->forbidden.numbers[at] == value;
    }
    return is_listed;
}

#define LOST_ZEROS                                                                                 \
    "a zero in a dense matrix is no edge; give --keep-zeros to allow such pairs; --drop-zeros "    \
    "ends this warning"

/* Whether that warning is due for a zero. */
static inline bool loses_zeros_unasked(const Settings *settings) {
    return (settings->minimize || settings->most_pairs) && reads_values(settings) &&
           !settings->keep_zeros && !settings->drop_zeros && !forbids_number(settings, 0);
}

static inline bool is_edge_weight(const Settings *settings, double weight) {
    return isfinite(weight) && !forbids_number(settings, weight);
}

/* Whatever its letter case. */
bool bps_forbids_word(const Settings *settings, const char *word);

static inline bool sets_minimums(const Settings *settings) {
    return settings->minimums[BPSTREAM_ONLINE].is_set ||
           settings->minimums[BPSTREAM_OFFLINE].is_set;
}

void bps_default_settings(Settings *settings);
bool bps_change_setting(Settings *settings, const char *name, const char *value, Error *error);

const char *bps_metric_name(Metric metric);

/* Copies the next of a list of items with commas between them, and steps past it. False at the end.
 */
bool bps_next_item(const char **list, char *item, size_t capacity);

/* Decimal digits only, without overflow. */
bool bps_parse_unsigned(const char *text, size_t length, uint64_t *value);

#endif
