/* bpstream: matchings in bipartite graphs larger than RAM.
 *
 * A graph has an online side, whose vertices arrive in order, and an offline side. Within a graph
 * a vertex is a number from 0: its place in the arrival order, or in the offline side's name order.
 * Below, n counts vertices and m edges.
 *
 * Every handle belongs to the context that made it and must be freed before that context. A context
 * and its handles serve one thread at a time; separate contexts share nothing. A call that fails
 * returns a status other than BPSTREAM_OK, sets its handle to NULL, and leaves one line of
 * explanation in bpstream_message(). The library never prints or exits. Functions that free accept
 * NULL. Later releases may add functions, settings and enumerators, but change none of these. */
#ifndef BPSTREAM_H
#define BPSTREAM_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define BPSTREAM_API __attribute__((visibility("default")))
#else
#define BPSTREAM_API
#endif

#define BPSTREAM_VERSION "1.2.0"
#define BPSTREAM_NO_VERTEX UINT32_MAX
#define BPSTREAM_MAX_NAME 4096 /* bytes */

typedef struct bpstream_context bpstream_context;
typedef struct bpstream_output bpstream_output;
typedef struct bpstream_graph bpstream_graph;
typedef struct bpstream_records bpstream_records;
typedef struct bpstream_edges bpstream_edges;
typedef struct bpstream_array bpstream_array;
typedef struct bpstream_result bpstream_result;
typedef struct bpstream_online bpstream_online;
typedef struct bpstream_comparison bpstream_comparison;

typedef enum {
    BPSTREAM_OK = 0,
    BPSTREAM_BAD_INPUT = 1,   /* malformed, damaged or ambiguous data */
    BPSTREAM_BAD_USAGE = 2,   /* a wrong setting or argument */
    BPSTREAM_IO_ERROR = 3,    /* the system refused to open, read or write */
    BPSTREAM_NO_MEMORY = 4,   /* an allocation failed, or the job exceeds the limit */
    BPSTREAM_CANCELLED = 5,   /* by bpstream_cancel(), or by a callback's return value */
    BPSTREAM_CLOSED_PIPE = 6, /* an output's reader has gone; SIGPIPE is not raised */
    BPSTREAM_REJECTED = 7     /* bpstream_verify() found an offender */
} bpstream_status;

typedef enum { BPSTREAM_ONLINE = 0, BPSTREAM_OFFLINE = 1 } bpstream_side;

/* The version of the library that is linked. */
BPSTREAM_API const char *bpstream_version(void);

/* ---- Contexts: settings, errors, progress ---- */

/* Returns NULL when memory runs out. */
BPSTREAM_API bpstream_context *bpstream_context_new(void);
BPSTREAM_API void bpstream_context_free(bpstream_context *context);

/* Why the latest failed call failed. Valid until the next call on this context. */
BPSTREAM_API const char *bpstream_message(const bpstream_context *context);

/* Changes a setting for later calls. Names and values are those of the command's long options,
 * which `man bpstream` lists. A switch takes "yes" or "no", so --no-header is "header" set to "no".
 * NULL restores the default. Turning "exact" off also unsets "within", "max-reads" and "explain".
 *
 * The options that stand for a function's argument, such as --output and --types, are no settings.
 * Nor are those about what the command prints.
 *
 * Set "weights", "weight-column", "minimize", "maximize", "ranks", "forbid", "cutoff" and those of
 * points before a graph is opened. "explain" is a switch here, which makes bpstream_match() find
 * the parts.
 *
 * Three have no option. "pairs" set to "no" keeps only a matching's size, and so saves 4 bytes per
 * online vertex. "for-match" makes bpstream_open() give up as soon as a text is too large for
 * bpstream_match(). "keep-checkpoint" leaves the checkpoint of a finished match for the caller to
 * remove, once the result is stored. */
BPSTREAM_API bpstream_status bpstream_set(bpstream_context *context, const char *name,
                                          const char *value);

typedef enum {
    BPSTREAM_AIM_WEIGHT = 0, /* it goes by weights or costs, and not only by the number of pairs */
    BPSTREAM_AIM_PROOF = 1,  /* it runs the exact solver */
    BPSTREAM_AIM_COST = 2,   /* the edges' values are costs, so less is better */
    BPSTREAM_AIM_VALUES = 3  /* it reads the edges' values, if only for a cut-off */
} bpstream_aim;

/* 1 if today's settings give a match this aim. Arrays that a graph holds do not count. */
BPSTREAM_API int bpstream_aims_for(const bpstream_context *context, bpstream_aim aim);

/* Callbacks run on the thread that called the library. NULL removes one. */

/* A stage has done `done` of `total` units (such as "edges"); `total` is 0 when unknown. */
typedef void bpstream_progress_fn(void *user, const char *stage, const char *unit, uint64_t done,
                                  uint64_t total);
/* A pass, or a round of the exact solver, has ended with this size and this proven bound. */
typedef void bpstream_round_fn(void *user, uint64_t reads, uint64_t matched, uint64_t upper_bound);
/* The same under weights, right after that. No assignment is better than the bound. */
typedef void bpstream_weight_fn(void *user, uint64_t reads, uint64_t matched, double weight,
                                double bound);
/* The exact solver is about to take more memory, and says how much; or the job has resumed. */
typedef void bpstream_stage_fn(void *user, const char *message);
/* The input was read on a guess, or an output cannot hold all of the graph. Under "strict", the
 * first kind fails the call with BPSTREAM_BAD_INPUT instead. */
typedef void bpstream_warning_fn(void *user, const char *message);

BPSTREAM_API void bpstream_on_progress(bpstream_context *context, bpstream_progress_fn *callback,
                                       void *user);
BPSTREAM_API void bpstream_on_round(bpstream_context *context, bpstream_round_fn *callback,
                                    void *user);
BPSTREAM_API void bpstream_on_weight(bpstream_context *context, bpstream_weight_fn *callback,
                                     void *user);
BPSTREAM_API void bpstream_on_stage(bpstream_context *context, bpstream_stage_fn *callback,
                                    void *user);
BPSTREAM_API void bpstream_on_warning(bpstream_context *context, bpstream_warning_fn *callback,
                                      void *user);

/* Makes the running call, or else the next long one, return BPSTREAM_CANCELLED. Safe from any
 * thread, a callback or a signal handler. A read that is blocked on a pipe ends first. */
BPSTREAM_API void bpstream_cancel(bpstream_context *context);

/* ---- Outputs: files that appear whole or not at all ---- */

/* "-" is standard output. A regular file stays unseen until it is committed, so neither a failure
 * nor a kill leaves part of it or harms an older file. A write that fails is taken back, and may be
 * tried again; until then the commit is refused. Pipes and devices are written directly, and
 * terminals with control characters escaped. */
BPSTREAM_API bpstream_status bpstream_output_open(bpstream_context *context, const char *path,
                                                  bpstream_output **output);
BPSTREAM_API bpstream_status bpstream_output_commit(bpstream_output *output);
/* For a signal handler that is about to end the process. Where a file cannot be nameless, as on
 * NFS, this removes the hidden name that it has until the commit. */
BPSTREAM_API void bpstream_output_abandon(bpstream_output *output);
/* Discards the file unless it was committed. */
BPSTREAM_API void bpstream_output_free(bpstream_output *output);

/* ---- Graphs ---- */

/* Opens the shards of one graph, in any supported format; "-" is standard input, and a folder
 * stands for its data files. One packed file opens in O(1). Anything else is first packed to a
 * nameless temporary file, within "memory", but for a .npy matrix. Under "points", the paths are
 * two sets of points. */
BPSTREAM_API bpstream_status bpstream_open(bpstream_context *context, const char *const *paths,
                                           size_t count, bpstream_graph **graph);

/* Called once for every read of the graph. It must pass the same `online` records to
 * bpstream_emit() each time, and return 0; any other value stops the job. */
typedef int bpstream_replay_fn(void *user, bpstream_records *records);

/* A graph whose records come from a callback. Vertices are named by their numbers. */
BPSTREAM_API bpstream_status bpstream_open_callback(bpstream_context *context, uint32_t online,
                                                    uint32_t offline, bpstream_replay_fn *replay,
                                                    void *user, bpstream_graph **graph);
/* The next online vertex's neighbours, in any order; repeats count once. */
BPSTREAM_API bpstream_status bpstream_emit(bpstream_records *records, const uint32_t *neighbours,
                                           size_t count);

/* The same for a graph that was opened with "weights" set. "repeats" joins repeats. */
BPSTREAM_API bpstream_status bpstream_emit_weighted(bpstream_records *records,
                                                    const uint32_t *neighbours,
                                                    const double *weights, size_t count);

/* A graph in compressed sparse rows, which is read where it lies and must outlive the handle.
 * Online vertex u has the neighbours from starts[u] up to starts[u + 1], in any order and with any
 * repeats. Both arrays hold signed integers of `index_bytes`, 4 or 8. `weights` is NULL unless
 * "weights" is set. Vertices are named by their numbers. */
BPSTREAM_API bpstream_status bpstream_open_rows(bpstream_context *context, uint32_t online,
                                                uint32_t offline, const void *starts,
                                                const void *neighbours, size_t index_bytes,
                                                const double *weights, bpstream_graph **graph);

/* A two-dimensional array of numbers, which is read where it lies. The cell of a row and a column
 * is at `cells` + row * `row_bytes` + column * `column_bytes`. `type` is as NumPy spells it: "f8"
 * for double, "f4" for float, "i4" for int32_t, "u1" for uint8_t and so on. The cells must outlive
 * any graph that is made of them; the handle need not. */
BPSTREAM_API bpstream_status bpstream_array_new(bpstream_context *context, const void *cells,
                                                const char *type, uint32_t rows, uint32_t columns,
                                                ptrdiff_t row_bytes, ptrdiff_t column_bytes,
                                                bpstream_array **array);

/* Writes `rows` whole rows from `first` on, end to end, and returns 0; any other value stops the
 * job. It is asked again for every read, and must give the same values. */
typedef int bpstream_fill_fn(void *user, uint32_t first, uint32_t rows, double *cells);

/* An array that is never stored, for bpstream_open_dense(). */
BPSTREAM_API bpstream_status bpstream_array_from_callback(bpstream_context *context, uint32_t rows,
                                                          uint32_t columns, bpstream_fill_fn *fill,
                                                          void *user, bpstream_array **array);
/* Optional, for points: the names of the rows, and for messages those of the columns. Each is NULL,
 * or terminated texts end to end, which must last until the points are opened. */
BPSTREAM_API void bpstream_array_label(bpstream_array *array, const char *names,
                                       const char *titles);
BPSTREAM_API void bpstream_array_free(bpstream_array *array);

/* A graph whose rows are the online vertices and whose columns are the offline ones, named by their
 * numbers. A zero is no edge unless "keep-zeros" is set. */
BPSTREAM_API bpstream_status bpstream_open_dense(const bpstream_array *cells,
                                                 bpstream_graph **graph);

/* Two sets of points, one a row, named by their labels or numbers. Every pair is an edge, which
 * weighs what "metric" says. Set "points" first. Memory is O(n), in however many dimensions. */
BPSTREAM_API bpstream_status bpstream_open_points(const bpstream_array *online,
                                                  const bpstream_array *offline,
                                                  bpstream_graph **graph);

/* A graph from batches of edges in any order, which are packed to a temporary file as a table's
 * are. */
BPSTREAM_API bpstream_status bpstream_edges_new(bpstream_context *context, bpstream_edges **edges);

typedef enum {
    BPSTREAM_ONLINE_COLUMN = -1,
    BPSTREAM_VALUE_COLUMN = -2,
    BPSTREAM_MATRIX_COLUMN = -3 /* its name is an offline vertex, and each of its cells a value */
} bpstream_column_use;

/* Optional, for edges that come from a table: chooses its columns by the settings, and with the
 * rules and warnings for a file. `cells` has the columns' names and then `rows` rows, as terminated
 * texts end to end; 64 rows suffice. For each column, `uses` gets a bpstream_column_use, or its
 * place from 1 among the offline columns, or 0. */
BPSTREAM_API bpstream_status bpstream_edges_describe(bpstream_edges *edges, size_t columns,
                                                     size_t rows, const char *cells, int *uses);

typedef enum {
    BPSTREAM_INDEX_UNREAD = 0,
    BPSTREAM_INDEX_AS_COLUMNS = 1, /* like any others, and the first */
    BPSTREAM_INDEX_AS_ROWS = 2     /* of a matrix */
} bpstream_index_use;

/* Before that, for a data frame whose index is the first `levels` columns of `cells`. It
 * `is_pivoted` if the titles of its other columns have a title of their own. */
BPSTREAM_API bpstream_status bpstream_judge_index(bpstream_context *context, size_t columns,
                                                  size_t rows, const char *cells, size_t levels,
                                                  int is_pivoted, bpstream_index_use *use);
/* Chooses the columns of two tables of points, by side. `cells` is NULL for one that has only
 * numbers and no header. A column's use is BPSTREAM_ONLINE_COLUMN for the names, its place from 1
 * among the coordinates, or 0. */
BPSTREAM_API bpstream_status bpstream_describe_points(bpstream_context *context,
                                                      const size_t columns[2], const size_t rows[2],
                                                      const char *const cells[2],
                                                      int *const uses[2]);
/* Each side is `count` integers, or as many terminated texts end to end; the other pointer is NULL.
 * So is `weights`, unless "weights" is set. After a failure the edges can only be freed. */
BPSTREAM_API bpstream_status bpstream_edges_add(bpstream_edges *edges, size_t count,
                                                const uint64_t *online_integers,
                                                const char *online_texts,
                                                const uint64_t *offline_integers,
                                                const char *offline_texts, const double *weights);
BPSTREAM_API bpstream_status bpstream_edges_finish(bpstream_edges *edges, bpstream_graph **graph);
BPSTREAM_API void bpstream_edges_free(bpstream_edges *edges);

/* A graph of a family such as "uniform", with keys such as "n=1000". It is generated anew on each
 * read, from "seed". */
BPSTREAM_API bpstream_status bpstream_generate(bpstream_context *context, const char *family,
                                               const char *const *keys, size_t count,
                                               bpstream_graph **graph);

/* A known-IID instance: each arrival copies a uniformly drawn record of `types`, which must stay
 * open as long as the instance. */
BPSTREAM_API bpstream_status bpstream_sample(bpstream_graph *types, uint64_t arrivals,
                                             bpstream_graph **graph);

/* In place of the settings for capacities, minimum loads and "offline-weights": one number for each
 * vertex number of the side. They are copied, and NULL removes them. */
BPSTREAM_API bpstream_status bpstream_graph_set_capacities(bpstream_graph *graph,
                                                           bpstream_side side,
                                                           const uint32_t *capacities);
BPSTREAM_API bpstream_status bpstream_graph_set_minimums(bpstream_graph *graph, bpstream_side side,
                                                         const uint32_t *minimums);
BPSTREAM_API bpstream_status bpstream_graph_set_offline_weights(bpstream_graph *graph,
                                                                const double *weights);

/* Names a vertex that has no edge, so that it counts for minimums and among the unmatched. */
BPSTREAM_API bpstream_status bpstream_graph_add_edgeless(bpstream_graph *graph, bpstream_side side,
                                                         const char *name);

BPSTREAM_API void bpstream_graph_free(bpstream_graph *graph);

typedef enum {
    BPSTREAM_ONLINE_VERTICES = 0, /* as the input declared them, or else as they occur */
    BPSTREAM_OFFLINE_VERTICES = 1,
    BPSTREAM_ONLINE_NUMBERS = 2, /* vertex numbers on that side are below this */
    BPSTREAM_OFFLINE_NUMBERS = 3,
    BPSTREAM_ONLINE_WITH_EDGES = 4,
    BPSTREAM_OFFLINE_WITH_EDGES = 5,
    BPSTREAM_EDGES = 6,
    BPSTREAM_MAX_ONLINE_DEGREE = 7,
    BPSTREAM_PACKED_BYTES = 8, /* 0 for a graph that is not in a file */
    /* Peak resident bytes of bpstream_match() with today's settings. The exact solver takes more,
     * within "memory", only if its first stage stalls. */
    BPSTREAM_MEMORY_NEEDED = 9,
    BPSTREAM_HAS_WEIGHTS = 10
} bpstream_graph_stat;

/* O(1), except that a graph that is not in a file and was never read is read once. */
BPSTREAM_API bpstream_status bpstream_graph_get(bpstream_graph *graph, bpstream_graph_stat stat,
                                                uint64_t *value);
/* How the input was read, for people. */
BPSTREAM_API const char *bpstream_graph_description(const bpstream_graph *graph);
/* The first edge as it was understood, with its columns' names. Empty unless that was text or a
 * table. */
BPSTREAM_API const char *bpstream_graph_first_edge(const bpstream_graph *graph);
/* A vertex's name, valid until the next such call on this graph. The first loads all of the side's,
 * whatever "memory" says. */
BPSTREAM_API bpstream_status bpstream_graph_name(bpstream_graph *graph, bpstream_side side,
                                                 uint32_t vertex, const char **name);

/* The same for many vertices. If all of the side's names are integers, these go to `integers` and
 * `texts` becomes NULL. Else it gets `length` bytes of terminated names, end to end. */
BPSTREAM_API bpstream_status bpstream_graph_names(bpstream_graph *graph, bpstream_side side,
                                                  const uint32_t *vertices, size_t count,
                                                  uint64_t *integers, const char **texts,
                                                  size_t *length);

/* Writes the graph in one read. `format` is "packed", "adj", "edges" or "mtx". */
BPSTREAM_API bpstream_status bpstream_graph_write(bpstream_graph *graph, const char *format,
                                                  bpstream_output *output);
/* bpstream_open() and bpstream_graph_write() as "packed", without the copy between them. */
BPSTREAM_API bpstream_status bpstream_pack(bpstream_context *context, const char *const *paths,
                                           size_t count, bpstream_output *output,
                                           bpstream_graph **graph);

/* ---- Arrow's C stream interface, which needs no library ---- */

struct ArrowArrayStream;

/* Lets `name` stand for a stream of record batches wherever a table's path may: for edges, a
 * matrix, points, loads or pairs. Its columns are chosen as a file's are, and its rows count from
 * 0. It can be read once. The context takes the stream over, on failure too; NULL gives the name
 * up. With `at_once` its batches are all fetched now and held, whatever "memory" says. That is for
 * a producer such as a DuckDB connection, which ends one stream when the next begins. */
BPSTREAM_API bpstream_status bpstream_arrow_import(bpstream_context *context, const char *name,
                                                   struct ArrowArrayStream *stream, int at_once);
/* Makes a stream of one batch, which holds copies and may outlive the context. Each column has a
 * title, one of Arrow's formats, and `rows` cells: of a fixed width, or for "u", "U", "z" and "Z"
 * terminated texts end to end. */
BPSTREAM_API bpstream_status bpstream_arrow_export(bpstream_context *context, size_t columns,
                                                   size_t rows, const char *const *titles,
                                                   const char *const *formats,
                                                   const void *const *cells,
                                                   struct ArrowArrayStream *stream);
/* For a graph from Arrow or Parquet: the title of the column that a side's names came from, or for
 * `which` 2 the values, and its Arrow format. The title is empty if there was no one such column,
 * and the format if there is no one type. */
BPSTREAM_API const char *bpstream_graph_column(const bpstream_graph *graph, int which,
                                               const char **format);

/* ---- Matching ---- */

/* Runs "algorithm" (Category-Advice by default, or the auction under weights) and, with "exact",
 * "within", "max-reads", "explain", "most-pairs", "minimize", "maximize" or minimum loads, the
 * exact solver. O(n) memory and O(m) time a read; min-greedy and min-ranking need O(m) memory, and
 * the exact solver may take as much unless "memory" is set. `types` gives min-degree its degrees;
 * NULL means the graph itself. Minimums that cannot be met are no failure: see BPSTREAM_SHORTFALL.
 * "time-limit" counts this call, and for a graph's first match its bpstream_open() too.
 * Free the result first. */
BPSTREAM_API bpstream_status bpstream_match(bpstream_graph *graph, bpstream_graph *types,
                                            bpstream_result **result);
BPSTREAM_API void bpstream_result_free(bpstream_result *result);

typedef enum {
    BPSTREAM_MATCHED = 0,
    BPSTREAM_UPPER_BOUND = 1,  /* no matching is larger; equal to MATCHED proves a maximum */
    BPSTREAM_READS = 2,        /* of this call */
    BPSTREAM_PASSES = 3,       /* passes that ran */
    BPSTREAM_OUT_OF_READS = 4, /* 1 if "max-reads" or "time-limit" ended it before its goal */
    BPSTREAM_STATE_BYTES = 5,  /* the algorithm's own memory, at most */
    BPSTREAM_BUFFER_BYTES = 6, /* the reader's */
    BPSTREAM_THREADS = 7,
    BPSTREAM_VECTOR = 8, /* 1 if vector instructions were used */
    BPSTREAM_OUT_OF_MEMORY =
        9, /* 1 if too little "memory" ended the exact solver before its goal */
    BPSTREAM_KERNEL_EDGES = 10,    /* the most edges that it made room for */
    BPSTREAM_EXPLAINED = 11,       /* 1 if the parts were found */
    BPSTREAM_OPTIMAL = 12,         /* 1 if nothing is better, by the objective */
    BPSTREAM_SHORTFALL = 13,       /* the pairs that all vertices lack of their minimums */
    BPSTREAM_SHORTFALL_BOUND = 14, /* no assignment lacks fewer */
    BPSTREAM_OUT_OF_TIME = 15,     /* 1 if it was "time-limit" that ended it */
    BPSTREAM_EARLIER_READS = 16    /* those that a checkpoint has spared this call */
} bpstream_result_stat;

BPSTREAM_API uint64_t bpstream_result_get(const bpstream_result *result, bpstream_result_stat stat);
/* The matching's size after a pass, counted from 0. */
BPSTREAM_API uint64_t bpstream_result_pass(const bpstream_result *result, size_t pass);

typedef enum {
    BPSTREAM_LEAST_LOAD = 0,  /* this and the next two are known under capacities or minimums */
    BPSTREAM_MEDIAN_LOAD = 1, /* the lower one */
    BPSTREAM_GREATEST_LOAD = 2,
    BPSTREAM_SIDE_SHORTFALL = 3,
    /* Why there is one: so many vertices need so many pairs, and their neighbours can give only
     * that less the shortfall. All are 0 if "max-reads" or "memory" ran out first. */
    BPSTREAM_NEEDY_VERTICES = 4,
    BPSTREAM_NEEDED_PAIRS = 5,
    BPSTREAM_NEEDY_NEIGHBOURS = 6
} bpstream_side_stat;

BPSTREAM_API uint64_t bpstream_result_side(const bpstream_result *result, bpstream_side side,
                                           bpstream_side_stat stat);

/* Without weights, every edge weighs 1. Under "minimize" these are costs. Under "cost-limit" the
 * bound is the weight, less the most that any assignment could gain on it. */
typedef enum {
    BPSTREAM_WEIGHT = 0,
    BPSTREAM_WEIGHT_BOUND = 1, /* no assignment is better */
    BPSTREAM_ROUNDING = 2,     /* the most that the exact solver's rounding of weights can cost */
    BPSTREAM_PRICE_UNIT = 3,   /* of a result: the power of ten that its prices count */
    BPSTREAM_PRICE_ERROR = 4   /* of a result: 0 if its prices are whole units, and else one unit */
} bpstream_weight_stat;

BPSTREAM_API double bpstream_result_weight(const bpstream_result *result,
                                           bpstream_weight_stat stat);
/* Copies up to `room` further pairs, in the order of their vertices, and returns how many: 0 at the
 * end. `cursor` starts at 0. `weights` may be NULL. */
BPSTREAM_API size_t bpstream_result_pairs(const bpstream_result *result, uint64_t *cursor,
                                          size_t room, uint32_t *online, uint32_t *offline,
                                          double *weights);
/* The first offline partner of an online vertex, or BPSTREAM_NO_VERTEX. */
BPSTREAM_API uint32_t bpstream_result_partner(const bpstream_result *result, uint32_t online);
/* 1 if a vertex is in the exact solver's cover, which proves the upper bound. */
BPSTREAM_API int bpstream_result_covers(const bpstream_result *result, bpstream_side side,
                                        uint32_t vertex);

/* The coarse Dulmage-Mendelsohn parts, which are the same for every maximum matching. Under
 * minimums they are about those alone: a vertex is needy, scarce or in no part. */
typedef enum {
    BPSTREAM_NO_PART = 0, /* the vertex has no edge, or the parts were not found */
    BPSTREAM_SURPLUS = 1, /* some maximum matching leaves it out */
    BPSTREAM_SCARCE = 2,  /* the surplus, or the needy, of the other side compete for it */
    BPSTREAM_BALANCED = 3,
    BPSTREAM_NEEDY = 4 /* some closest assignment leaves it below its minimum */
} bpstream_part;

BPSTREAM_API bpstream_part bpstream_result_part(const bpstream_result *result, bpstream_side side,
                                                uint32_t vertex);
/* O(n). */
BPSTREAM_API uint64_t bpstream_result_part_size(const bpstream_result *result, bpstream_side side,
                                                bpstream_part part);

/* For each vertex number of a side, its price in the proof and its bpstream_part. The cover has the
 * vertices whose price is not 0; only minimums take one below that. Either array may be NULL.
 * Returns 0 if there is no proof. */
BPSTREAM_API int bpstream_result_vertices(const bpstream_result *result, bpstream_side side,
                                          int64_t *prices, uint8_t *parts);
/* Beside huge weights, a price may have hundreds of digits, and the function above rounds it away
 * from 0. This spells it exactly, as snprintf() would: in at most `size` bytes, and returning its
 * whole length. */
BPSTREAM_API size_t bpstream_result_price(const bpstream_result *result, bpstream_side side,
                                          uint32_t vertex, char *text, size_t size);

/* For each vertex number of a side, 1 if that vertex has no pair or is below its minimum. The first
 * call may read the graph, to tell vertices from gaps among integer names. */
BPSTREAM_API bpstream_status bpstream_result_unmatched(bpstream_result *result, bpstream_side side,
                                                       uint8_t *marks);
/* After that, the names of those that have no edge and no number: a table gave them a minimum, or
 * a file declared them. NULL past the last; valid until the next call. `minimum` may be NULL. */
BPSTREAM_API const char *bpstream_result_edgeless(bpstream_result *result, bpstream_side side,
                                                  size_t index, uint32_t *minimum);

BPSTREAM_API bpstream_status bpstream_result_write_unmatched(bpstream_result *result,
                                                             bpstream_output *output);
BPSTREAM_API bpstream_status bpstream_result_write_pairs(const bpstream_result *result,
                                                         bpstream_output *output);
BPSTREAM_API bpstream_status bpstream_result_write_cover(const bpstream_result *result,
                                                         bpstream_output *output);
BPSTREAM_API bpstream_status bpstream_result_write_parts(const bpstream_result *result,
                                                         bpstream_output *output);

/* ---- Online matching ---- */

/* A matcher for "algorithm": greedy (the default), balance, ranking, random, or min-degree, which
 * needs `types` to stay open. Its memory grows with the offline vertices taken, not with the
 * arrivals. */
BPSTREAM_API bpstream_status bpstream_online_new(bpstream_context *context, bpstream_graph *types,
                                                 bpstream_online **matcher);
BPSTREAM_API void bpstream_online_free(bpstream_online *matcher);

/* Decides one arrival in O(count). `choice` becomes the first name taken, valid until the next
 * call, or NULL. */
BPSTREAM_API bpstream_status bpstream_online_arrive(bpstream_online *matcher,
                                                    const char *const *neighbours, size_t count,
                                                    const char **choice);
/* The same with weights, which may be NULL unless "weights" or "cutoff" is set, and with any
 * capacities. `arrival` is the name that "online-capacity" looks up, or NULL. `count` becomes the
 * number of choices. */
BPSTREAM_API bpstream_status bpstream_online_assign(bpstream_online *matcher, const char *arrival,
                                                    const char *const *neighbours,
                                                    const double *weights, size_t *count);
/* One of the latest choices, in name order, or NULL past the last. Valid until the next call. */
BPSTREAM_API const char *bpstream_online_choice(bpstream_online *matcher, size_t index);
/* Decides every arrival of the inputs and writes one line for each, or for each of its choices.
 * Decisions are flushed before any wait for input, and before an error returns. */
BPSTREAM_API bpstream_status bpstream_online_run(bpstream_online *matcher, const char *const *paths,
                                                 size_t count, bpstream_output *output);
/* How the latest run read its input, for people. */
BPSTREAM_API const char *bpstream_online_description(const bpstream_online *matcher);
BPSTREAM_API const char *bpstream_online_first_edge(const bpstream_online *matcher);
BPSTREAM_API uint64_t bpstream_online_arrivals(const bpstream_online *matcher);
/* The pairs so far, and their weight. */
BPSTREAM_API uint64_t bpstream_online_matched(const bpstream_online *matcher);
BPSTREAM_API double bpstream_online_weight(const bpstream_online *matcher);

/* ---- Checking and comparing ---- */

typedef enum {
    BPSTREAM_INTACT = 0, /* no matching was given: the graph, and any cover, are sound */
    BPSTREAM_VALID = 1,
    BPSTREAM_MAXIMAL = 2,
    BPSTREAM_MAXIMUM = 3 /* proven the best by the cover */
} bpstream_verdict;

/* Checks the graph's checksums and totals and, where the paths are not NULL, a file of pairs and a
 * file of cover vertices, in one read and O(n) memory. The settings give the objective and the
 * loads; pairs below a minimum are rejected unless the cover proves that none come closer.
 * `cover_size` becomes the bound that the cover proves on the pairs. The sizes may be NULL. */
BPSTREAM_API bpstream_status bpstream_verify(bpstream_graph *graph, const char *matching_path,
                                             const char *cover_path, bpstream_verdict *verdict,
                                             uint64_t *matched, uint64_t *cover_size);

/* Under weights, what the latest bpstream_verify() of this graph found. */
BPSTREAM_API double bpstream_verified_weight(const bpstream_graph *graph,
                                             bpstream_weight_stat stat);

/* Under minimums, the same for the shortfall of its pairs. */
BPSTREAM_API uint64_t bpstream_verified_shortfall(const bpstream_graph *graph);

/* Runs every algorithm "trials" times, in memory, with arrivals in "order". */
BPSTREAM_API bpstream_status bpstream_compare(bpstream_graph *graph,
                                              bpstream_comparison **comparison);
BPSTREAM_API void bpstream_comparison_free(bpstream_comparison *comparison);

typedef enum {
    BPSTREAM_MEAN_MATCHED = 0,
    BPSTREAM_RATIO = 1, /* mean size over mean optimum */
    BPSTREAM_CI95 = 2,  /* half the width of the ratio's 95% interval; 0 after one trial */
    BPSTREAM_MEAN_SECONDS = 3,
    BPSTREAM_MEAN_READS = 4,
    BPSTREAM_MEAN_OPTIMUM = 5, /* this and the next are the same in every row */
    BPSTREAM_TRIALS = 6
} bpstream_comparison_stat;

/* The algorithm of a row, or NULL past the last. */
BPSTREAM_API const char *bpstream_comparison_name(const bpstream_comparison *comparison,
                                                  size_t row);
BPSTREAM_API double bpstream_comparison_get(const bpstream_comparison *comparison, size_t row,
                                            bpstream_comparison_stat stat);

#ifdef __cplusplus
}
#endif

#endif
