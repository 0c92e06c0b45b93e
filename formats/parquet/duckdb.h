/* DuckDB, which reads and writes Parquet. Its library is loaded on first need. Few systems have its
 * header, so the part of its C interface that is used is declared here. */
#ifndef BPS_FORMATS_PARQUET_DUCKDB_H
#define BPS_FORMATS_PARQUET_DUCKDB_H

#include "base/context.h"
#include "formats/arrow/abi.h"

typedef struct {
    uint64_t opaque[6];
} DuckResult;

enum { SHORT_SQL_BYTES = 256 };

/* Every handle is a pointer, and a state of 0 is success. */
// clang-format off
#define DUCKDB_FUNCTIONS(each)                                                                     \
    each(int, create_config, void **)                                                              \
    each(int, set_config, void *, const char *, const char *)                                      \
    each(void, destroy_config, void **)                                                            \
    each(int, open_ext, const char *, void **, void *, char **)                                    \
    each(void, close, void **)                                                                     \
    each(void, free, void *)                                                                       \
    each(int, connect, void *, void **)                                                            \
    each(void, disconnect, void **)                                                                \
    each(int, prepare, void *, const char *, void **)                                              \
    each(const char *, prepare_error, void *)                                                      \
    each(void, destroy_prepare, void **)                                                           \
    each(int, execute_prepared_streaming, void *, DuckResult *)                                    \
    each(const char *, result_error, DuckResult *)                                                 \
    each(void, destroy_result, DuckResult *)                                                       \
    each(uint64_t, column_count, DuckResult *)                                                     \
    each(const char *, column_name, DuckResult *, uint64_t)                                        \
    each(void *, column_logical_type, DuckResult *, uint64_t)                                      \
    each(void, destroy_logical_type, void **)                                                      \
    each(void *, fetch_chunk, DuckResult)                                                          \
    each(void, destroy_data_chunk, void **)                                                        \
    each(void *, result_get_arrow_options, DuckResult *)                                           \
    each(void, destroy_arrow_options, void **)                                                     \
    each(void *, to_arrow_schema, void *, void **, const char **, uint64_t, ArrowSchema *)         \
    each(void *, data_chunk_to_arrow, void *, void *, ArrowArray *)                                \
    each(const char *, error_data_message, void *)                                                 \
    each(void, destroy_error_data, void **)                                                        \
    each(int, arrow_scan, void *, const char *, ArrowStream *)
// clang-format on

// NOLINTNEXTLINE(bugprone-macro-parentheses): the arguments make a declaration
#define DUCKDB_POINTER(result, name, ...) result (*name)(__VA_ARGS__);

/* A database in memory, on the caller's thread, with at most one query. All zeros is closed. */
typedef struct {
    Context *context;
    const char *label; /* of the file at hand */
    bool writes;
    uint64_t bytes;       /* that it may take */
    uint64_t spare_bytes; /* for batches that wait to be taken */
    uint64_t charged;
    void *database;
    void *connection;
    void *statement;
    void *arrow_options;
    DuckResult result;
    bool has_result;
    DUCKDB_FUNCTIONS(DUCKDB_POINTER)
} Duck;

/* Only loads the library, to refuse a job that would end without it. */
bool bps_duck_load(Duck *duck, Context *context, const char *label);
/* Close it on failure too. */
bool bps_duck_open(Duck *duck, Context *context, const char *label);
void bps_duck_close(Duck *duck);

/* SQL names a file only so, by its descriptor. Then no name can be SQL, a pattern or an address. */
#define DUCK_FILE "'/proc/self/fd/%d'"

/* Ends any earlier query. */
bool bps_duck_query(Duck *duck, const char *sql);
bool bps_duck_schema(Duck *duck, ArrowSchema *schema);
/* Leaves the batch empty at the end. */
bool bps_duck_fetch(Duck *duck, ArrowArray *batch);

#endif
