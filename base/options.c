#include "base/options.h"

#include "base/bits.h"
#include "base/settings.h"

enum {
    IN_READERS = IN_ALL & ~IN_GEN,
    IN_SOLVERS = IN_MATCH | IN_ONLINE | IN_VERIFY,
    IN_CONVERTERS = IN_PACK | IN_CAT | IN_INFO,
};

static const char *const METRICS[] = {"euclidean", "sqeuclidean", "cityblock",
                                      "cosine",    "seuclidean",  "mahalanobis",
                                      "haversine", "dot",         NULL};
static const char *const REPEATS[] = {"max", "min", "sum", NULL};
static const char *const FORMATS[] = {"adj",    "adjlist", "edges",  "mtx",    "metis",
                                      "hmetis", "libsvm",  "dimacs", "matrix", "baskets",
                                      "jsonl",  "hb",      "pajek",  NULL};
static const char *const QUOTINGS[] = {"csv", "backslash", "none", NULL};
static const char *const ORDERS[] = {"given", "random", "iid", NULL};
static const char *const PAIRS_FORMATS[] = {"tsv", "csv", "parquet", NULL};
static const char *const PACKED_OR_TEXT[] = {"packed", "adj", "edges", "mtx", NULL};
static const char *const DELIMITERS[] = {"tab", "space", NULL};
static const char *const DECIMAL_MARKS[] = {".", ",", NULL};

#define SETS(field, how)                                                                           \
    .kind = (how), .offset = offsetof(Settings, field), .size = sizeof((Settings *)0)->field

const Option bps_options[] = {
    {.help = "Options"},
    {"passes", "K", IN_MATCH | IN_COMPARE, 'k', SETS(passes, AS_NUMBER), .least = 1,
     .most = MAX_PASSES,
     .help = "passes of category-advice, push-relabel or auction, 1 to 250 (default 5)"},
    {"algorithm", "NAME", IN_MATCH, 'a', SETS(algorithm, AS_ALGORITHM),
     .help = "by default category-advice, or auction under weights"},
    {"algorithm", "NAME", IN_ONLINE, 'a', SETS(algorithm, AS_ALGORITHM), .traits = RUNS_ONLINE,
     .help = "by default greedy"},
    {"types", "GRAPH", IN_MATCH, .is_input = true,
     .help = "the type graph, whose degrees min-degree uses (default: the input)"},
    {"types", "GRAPH", IN_ONLINE, .is_input = true,
     .help = "the type graph, which min-degree needs"},
    {"exact", NULL, IN_MATCH, SETS(exact, AS_SWITCH), .help = "go on to the proven best",
     .details = "On a long graph it takes more memory and says so; it never exceeds a given "
                "--memory."},
    {"within", "PERCENT", IN_MATCH, SETS(within, AS_WITHIN),
     .help = "like --exact, but stop once proven this close to the best"},
    {"max-reads", "N", IN_MATCH, SETS(max_reads, AS_NUMBER), .least = 1, .most = UINT32_MAX,
     .help = "like --exact, but in at most N reads; status 3 if they do not suffice",
     .details = "It chooses the methods that need the fewest."},
    {"output", "FILE", IN_MATCH, 'o', .help = "write the pairs; - is standard output",
     .details = "A line has the online name, a tab, the offline name, and then any weight."},
    {"output", "FILE", IN_PACK, 'o', .help = "the packed stream; - is standard output"},
    {"output", "FILE", IN_ONLINE | IN_CAT | IN_GEN | IN_SAMPLE, 'o',
     .help = "where to write (default: standard output)"},
    {"cover", "FILE", IN_MATCH, .help = "write --exact's proof: a vertex cover, or prices"},
    {"explain", "FILE", IN_MATCH,
     .help = "like --exact, and write which vertices are in surplus, scarce or balanced",
     .details = "Under minimum loads, write the needy vertices, and the scarce ones that they "
                "depend on."},
    {"unmatched", "FILE", IN_MATCH,
     .help = "write the vertices that have no pair or are below their minimum, with their loads"},
    {"matching", "FILE", IN_VERIFY, .is_input = true, .help = "pairs to check, in any order"},
    {"cover", "FILE", IN_VERIFY, .is_input = true, .help = "a vertex cover, or prices, to check"},
    {"to", "FORMAT", IN_MATCH, .choices = PAIRS_FORMATS,
     .help = "the format of the pairs (default: parquet if the output's name ends so, else tsv)",
     .details = "For a spreadsheet, choose csv."},
    {"to", "FORMAT", IN_CAT, .choices = PACKED_OR_TEXT + 1,
     .help = "the format of the graph (default adj)"},
    {"to", "FORMAT", IN_GEN | IN_SAMPLE, .choices = PACKED_OR_TEXT,
     .help = "the format of the graph (default: packed if the output ends in .zst, else adj)"},
    {"arrivals", "N", IN_SAMPLE, .help = "how many to draw (default: as many as there are types)"},
    {"trials", "N", IN_COMPARE, SETS(trials, AS_NUMBER), .least = 1, .most = UINT32_MAX,
     .help = "runs of each algorithm (default 20)"},
    {"order", "ORDER", IN_COMPARE, SETS(order, AS_CHOICE), .choices = ORDERS,
     .help = "the arrivals of each trial (default: given)"},
    {"seed", "N", IN_ALL, SETS(seed, AS_NUMBER), .most = UINT64_MAX,
     .help = "for every random choice (default 1)",
     .details = "The same seed and input give the same output on any machine."},
    {"json", NULL, IN_ALL & ~IN_CAT, .help = "print the summary as one JSON object"},
    {"quiet", NULL, IN_ALL, 'q', .help = "no summary and no progress; warnings stay"},
    {"help", NULL, IN_ALL, 'h', .help = "show the help"},
    {"version", NULL, IN_ALL, 'V', .help = "show the version"},

    {.help = "Loads and weights", .details = "Give verify the same of these as match."},
    {"capacity", "N|FILE", IN_SOLVERS | IN_COMPARE, .is_input = true,
     SETS(capacities[BPSTREAM_OFFLINE], AS_LOAD),
     .help = "pairs that an offline vertex may be in (default 1); FILE is a table of names and "
             "numbers"},
    {"online-capacity", "N|FILE", IN_SOLVERS | IN_COMPARE, .is_input = true,
     SETS(capacities[BPSTREAM_ONLINE], AS_LOAD), .help = "the same for an online vertex"},
    {"default-capacity", "N", IN_SOLVERS | IN_COMPARE,
     SETS(default_capacities[BPSTREAM_OFFLINE], AS_COUNT),
     .help = "for those that the table leaves out (default 1, with a warning)"},
    {"default-online-capacity", "N", IN_SOLVERS | IN_COMPARE,
     SETS(default_capacities[BPSTREAM_ONLINE], AS_COUNT), .help = "the same for online vertices"},
    {"min-load", "N|FILE", IN_MATCH | IN_VERIFY, .is_input = true,
     SETS(minimums[BPSTREAM_OFFLINE], AS_LOAD),
     .help = "pairs that an offline vertex must be in (default 0); status 4 if the minimums "
             "cannot all be met",
     .details = "This comes before any other objective, and implies --exact."},
    {"online-min-load", "N|FILE", IN_MATCH | IN_VERIFY, .is_input = true,
     SETS(minimums[BPSTREAM_ONLINE], AS_LOAD), .help = "the same for an online vertex"},
    {"weights", NULL, IN_SOLVERS, SETS(weights, AS_SWITCH),
     .help = "read the edges' values, and seek the greatest total"},
    {"weights", NULL, IN_CONVERTERS, SETS(weights, AS_SWITCH), .help = "keep the edges' values"},
    {"weight-column", "C", IN_SOLVERS | IN_CONVERTERS, SETS(weight_column, AS_TEXT),
     .help = "like --weights, from this column, by number or name (default: detected)"},
    {"offline-weights", "FILE", IN_SOLVERS, .is_input = true, SETS(offline_weights, AS_TEXT),
     .help = "each edge weighs what its offline vertex does in this table"},
    {"maximize", NULL, IN_MATCH | IN_VERIFY, SETS(maximize, AS_SWITCH),
     .help = "the greatest total, proven: --weights --exact"},
    {"most-pairs", NULL, IN_MATCH | IN_VERIFY, SETS(most_pairs, AS_SWITCH),
     .help = "of the largest matchings, the heaviest"},
    {"minimize", NULL, IN_MATCH | IN_VERIFY, SETS(asks_to_minimize, AS_SWITCH),
     .help = "the values are costs: of the largest matchings, the cheapest"},
    {"minimize", NULL, IN_CONVERTERS, SETS(asks_to_minimize, AS_SWITCH),
     .help = "like --weights, for costs: inf is no edge"},
    {"minimize", NULL, IN_ONLINE, SETS(asks_to_minimize, AS_SWITCH),
     .help = "with --cutoff: the values are costs, and greedy takes the cheapest"},
    {"ranks", NULL, IN_SOLVERS | IN_CONVERTERS, SETS(ranks, AS_SWITCH),
     .help = "each row lists choices, the best first, and a choice costs its place, from 1; "
             "implies --minimize"},
    {"cutoff", "X", IN_SOLVERS | IN_CONVERTERS | IN_COMPARE, SETS(cutoff, AS_VALUE),
     .help = "leave out edges that weigh less than X, or under --minimize cost more"},
    {"cost-limit", "X", IN_MATCH | IN_VERIFY, SETS(cost_limit, AS_VALUE),
     .help = "with --minimize: make a pair only where it pays; seeks the least total of cost - X"},
    {"repeats", "RULE", IN_SOLVERS | IN_CONVERTERS, SETS(repeats, AS_CHOICE), .choices = REPEATS,
     .help = "the weight of an edge that is given twice (default: max, or min under --minimize)"},

    {.help = "Points"},
    {"points", NULL, IN_SOLVERS | IN_CONVERTERS, SETS(points, AS_SWITCH),
     .help = "the two inputs are tables or .npy files of points, one a row; every pair is an edge "
             "that costs its distance",
     .details = "This implies --minimize. The edges are never stored."},
    {"metric", "NAME", IN_SOLVERS | IN_CONVERTERS, SETS(metric, AS_CHOICE), .choices = METRICS,
     .help = "by default euclidean; haversine is in km, from latitude and longitude; dot is a "
             "weight, and is made as large as can be"},
    {"features", "LIST", IN_SOLVERS | IN_CONVERTERS, SETS(features, AS_TEXT),
     .help = "the coordinates, by name or number (default: the numeric columns)"},
    {"name-column", "C", IN_SOLVERS | IN_CONVERTERS, SETS(name_column, AS_TEXT),
     .help = "the points' names; A,B for each file's (default: the one column of text, or an id)"},

    {.help = "Reading the input"},
    {"format", "NAME", IN_READERS, SETS(format, AS_CHOICE), .choices = FORMATS,
     .help = "the input's format (default: detected)"},
    {"columns", "A,B", IN_READERS, SETS(columns, AS_COLUMNS),
     .help = "a table's two sides, by number from 1 or by name (default: detected); B may be "
             "several, as in 2,3-5"},
    {"header", NULL, IN_READERS, SETS(header, AS_THREE_WAY),
     .help = "a table's first row is a header (default: detected)"},
    {"no-header", NULL, IN_READERS, SETS(header, AS_THREE_WAY),
     .help = "a table's first row is an edge"},
    {"row-names", NULL, IN_READERS, SETS(row_names, AS_THREE_WAY),
     .help = "a matrix's first column names its rows (default: detected)"},
    {"no-row-names", NULL, IN_READERS, SETS(row_names, AS_THREE_WAY), .help = "it holds values"},
    {"delimiter", "C", IN_READERS, SETS(delimiter, AS_DELIMITER), .choices = DELIMITERS,
     .help = "any character, ::, \\001 or one of the choices (default: detected)"},
    {"quote", "STYLE", IN_READERS, SETS(quoting, AS_CHOICE), .choices = QUOTINGS,
     .help = "how a table quotes its fields (default: detected)"},
    {"comments", "CHARS", IN_READERS, SETS(comments, AS_COMMENTS),
     .help = "what starts a table's comment lines; empty for none (default #%)"},
    {"lists", NULL, IN_READERS, SETS(lists, AS_THREE_WAY),
     .help = "the offline cell is a list of names (default: detected)"},
    {"no-lists", NULL, IN_READERS, SETS(lists, AS_THREE_WAY),
     .help = "it is one name, even in brackets"},
    {"skip-incomplete", NULL, IN_READERS, SETS(skip_incomplete, AS_SWITCH),
     .help = "leave out rows that lack an endpoint or a weight, and say how many"},
    {"encoding", "NAME", IN_READERS, SETS(encoding, AS_TEXT),
     .help = "a code page that iconv knows, or raw to keep the bytes (default: Unicode, else "
             "CP1252)"},
    {"member", "NAME", IN_READERS, SETS(member, AS_TEXT),
     .help = "the file to take from a tar or zip archive"},
    {"transpose", NULL, IN_READERS, SETS(transpose, AS_SWITCH), .help = "swap the sides"},
    {"symmetric", NULL, IN_READERS, SETS(symmetric, AS_SWITCH),
     .help = "add the mirror image of every edge"},
    {"drop-zeros", NULL, IN_READERS, SETS(drop_zeros, AS_SWITCH),
     .help = "leave out entries whose value is zero"},
    {"keep-zeros", NULL, IN_READERS, SETS(keep_zeros, AS_SWITCH),
     .help = "a zero in a dense matrix is an edge"},
    {"forbid", "LIST", IN_READERS, SETS(forbidden, AS_FORBIDDEN),
     .help = "numbers and words that mean no edge, such as NA,x,1e20"},
    {"decimal", "MARK", IN_READERS, SETS(decimal_mark, AS_DECIMAL_MARK), .choices = DECIMAL_MARKS,
     .help = "the decimal mark; the other one, blanks and apostrophes then group thousands"},
    {"strict", NULL, IN_READERS, SETS(strict, AS_SWITCH),
     .help = "make every warning about the input an error"},

    {.help = "Long jobs"},
    {"time-limit", "SECONDS", IN_MATCH, SETS(time_limit, AS_SECONDS),
     .help = "stop after so long, with the pairs of the last whole read, their bound and status 3",
     .details = "The first read always ends, so 0 asks for one."},
    {"checkpoint", "FILE", IN_MATCH, SETS(checkpoint, AS_TEXT),
     .help = "save the state after each read; the same command goes on from it, and removes it at "
             "the end"},
    {"checkpoint-every", "SECONDS", IN_MATCH, SETS(checkpoint_every, AS_SECONDS),
     .help = "save no more often than this (default 1, or 0 under --time-limit)"},

    {.help = "Limits and tuning",
     .details = "None of these changes a result, except that the exact solver may find another "
                "that is as good, or stop elsewhere, when it holds more or fewer edges."},
    {"memory", "SIZE", IN_ALL, SETS(memory, AS_MEMORY),
     .help = "for the whole process, such as 512M (default: the machine's or cgroup's)",
     .details = "A limit under 8M only asks for the least."},
    {"threads", "N", IN_ALL, SETS(threads, AS_NUMBER), .least = 1, .most = 4096,
     .help = "by default the cores available, up to 16"},
    {"tmpdir", "DIR", IN_ALL, SETS(tmpdir, AS_TEXT),
     .help = "for temporary files (default: $TMPDIR or /var/tmp)",
     .details = "They are nameless, and vanish with the process."},
    {"no-vector", NULL, IN_ALL, SETS(vector, AS_SWITCH),
     .help = "use plain code in place of vector instructions"},
    {"block-edges", "N", IN_ALL, SETS(block_edges, AS_NUMBER), .least = 1, .most = MAX_BLOCK_EDGES,
     .help = "edges in a packed block, up to 65536 (default 32768)"},
    {"kernel-edges", "N", IN_MATCH, SETS(kernel_edges, AS_NUMBER), .least = 1,
     .most = (uint64_t)1 << 48, .help = "edges that --exact holds (default: by --memory)"},

    {.help = "The library alone, as bpstream.h describes"},
    {"explain", SETS(explain, AS_SWITCH), .help = "find the parts"},
    {"to", SETS(pairs_format, AS_CHOICE), .choices = PAIRS_FORMATS, .help = "the pairs' format"},
    {"pairs", SETS(keep_pairs, AS_SWITCH), .help = "keep the pairs, and not only their number"},
    {"for-match", SETS(for_match, AS_SWITCH), .help = "refuse a text that is too large to match"},
    {"keep-checkpoint", SETS(keep_checkpoint, AS_SWITCH), .help = "leave a finished checkpoint"},
    {0},
};

_Static_assert(COUNT_OF(bps_options) <= MAX_OPTIONS, "raise MAX_OPTIONS");

const Option *bps_find_setting(const char *name) {
    for (const Option *option = bps_options; option->help; option++) {
        if (option->kind != NO_SETTING && strcmp(name, setting_name(option)) == 0) {
            return option;
        }
    }
    return NULL;
}

const char *bps_option_choice(const Option *option, size_t index) {
    if (option->kind != AS_ALGORITHM) {
        return option->choices ? option->choices[index] : NULL;
    }
    for (Algorithm algorithm = 0; algorithm < ALGORITHM_COUNT; algorithm++) {
        if (has_traits(algorithm, option->traits) && index-- == 0) {
            return bps_algorithm_name(algorithm);
        }
    }
    return NULL;
}

const char *bps_metric_name(Metric metric) {
    return METRICS[metric];
}
