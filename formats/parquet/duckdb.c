#include "formats/parquet/duckdb.h"

#include "base/loader.h"
#include "base/memory.h"

#include <dlfcn.h>
#include <inttypes.h>
#include <sys/stat.h>

#define SONAME "libduckdb.so"
#define MOST_LIBRARY_BYTES (64 * MIB)
#define MOST_SPARE_BYTES (32 * MIB)
/* Enough for a few columns of names, where a page is as long as a usual row group. */
#define USUAL_BYTES (40 * MIB)
#define LEAST_BYTES (16 * MIB)

#define SYMBOL(result, name, ...) {"duckdb_" #name, offsetof(Duck, name)},

static const Symbol SYMBOLS[] = {DUCKDB_FUNCTIONS(SYMBOL)};
static const SharedLibrary DUCKDB = {SONAME, "BPSTREAM_DUCKDB", SYMBOLS, COUNT_OF(SYMBOLS)};

/* Its code and an empty database make over half of its file resident, and it grows by the release.
 */
static uint64_t resident_bytes(const Duck *duck) {
    void *function;
    memcpy(&function, &duck->connect, sizeof function);
    Dl_info library;
    struct stat status;
    return dladdr(function, &library) && stat(library.dli_fname, &status) == 0
               ? min64((uint64_t)status.st_size / 8 * 5, MOST_LIBRARY_BYTES)
               : MOST_LIBRARY_BYTES;
}

bool bps_duck_load(Duck *duck, Context *context, const char *label) {
    *duck = (Duck){.context = context, .label = label};
    Error reason;
    if (!bps_load_library(&DUCKDB, duck, &reason)) {
        return BPS_FAIL(&context->error, BPSTREAM_IO_ERROR,
                        "%s: Parquet needs DuckDB's library, 1.4 or later (%.300s); get " SONAME
                        " from duckdb.org, conda-forge's libduckdb or npm's "
                        "@duckdb/node-bindings-linux-x64, and set BPSTREAM_DUCKDB to its path",
                        label, reason.message);
    }
    if (context->library_bytes > 0) {
        return true;
    }
    uint64_t bytes = resident_bytes(duck);
    bool ok = bps_require_memory(context, "Parquet, with DuckDB's library,",
                                 bps_memory_held(context) + bytes + LEAST_BYTES) &&
              bps_charge(context, bytes);
    context->library_bytes = ok ? bytes : 0;
    return ok;
}

/* Its first line, with the file's label in place of its descriptor. Always false. */
static bool fail(const Duck *duck, const char *message) {
    static const char DESCRIPTORS[] = "/proc/self/fd/";
    char reason[MESSAGE_BYTES / 2];
    message = message ? message : "it gives no reason";
    bps_format(reason, sizeof reason, "%.*s", (int)strcspn(message, "\n"), message);
    const char *path = strstr(message, DESCRIPTORS);
    if (path && (size_t)(path - message) < strlen(reason)) {
        const char *rest = path + strlen(DESCRIPTORS);
        rest += strspn(rest, "0123456789");
        bps_format(reason, sizeof reason, "%.*s%s%.*s", (int)(path - message), message, duck->label,
                   (int)strcspn(rest, "\n"), rest);
    }
    Error *error = &duck->context->error;
    if (after_word(message, "Out of Memory")) {
        return BPS_FAIL(error, BPSTREAM_NO_MEMORY,
                        "%s: DuckDB needs more than its share of the memory, %" PRIu64
                        " MiB; raise --memory%s",
                        duck->label, duck->bytes / MIB,
                        duck->writes ? "" : ", or write the file with smaller row groups");
    }
    return duck->writes || !duck->connection
               ? BPS_FAIL(error, BPSTREAM_IO_ERROR, "%s: DuckDB failed: %s", duck->label, reason)
               : BPS_FAIL(error, BPSTREAM_BAD_INPUT,
                          "%s: the Parquet data is damaged or cut short (%s); restore the file, or "
                          "fetch it again",
                          duck->label, reason);
}

static bool start_database(Duck *duck) {
    char limit[32];
    bps_format(limit, sizeof limit, "%" PRIu64 " bytes", duck->bytes);
    /* The cache would go by the path, and a descriptor's number comes again with the next file. */
    const char *const options[][2] = {{"autoinstall_known_extensions", "false"},
                                      {"autoload_known_extensions", "false"},
                                      {"allow_community_extensions", "false"},
                                      {"enable_external_file_cache", "false"},
                                      {"temp_directory", ""},
                                      {"threads", "1"},
                                      {"memory_limit", limit}};
    void *config = NULL;
    char *problem = NULL;
    bool ok = duck->create_config(&config) == 0;
    for (size_t at = 0; ok && at < COUNT_OF(options); at++) {
        ok = duck->set_config(config, options[at][0], options[at][1]) == 0;
    }
    ok = (ok && duck->open_ext(NULL, &duck->database, config, &problem) == 0 &&
          duck->connect(duck->database, &duck->connection) == 0) ||
         fail(duck, problem);
    duck->free(problem);
    duck->destroy_config(&config);
    return ok;
}

bool bps_duck_open(Duck *duck, Context *context, const char *label) {
    if (!bps_duck_load(duck, context, label)) {
        return false;
    }
    uint64_t left = bps_memory_left(context);
    bool is_limited = context->settings.memory > 0;
    duck->bytes = is_limited ? max64(left / 6, min64(left / 2, USUAL_BYTES)) : left;
    duck->spare_bytes = min64(left / 10, MOST_SPARE_BYTES);
    if (is_limited && !bps_charge(context, duck->bytes + duck->spare_bytes)) {
        return false;
    }
    duck->charged = is_limited ? duck->bytes + duck->spare_bytes : 0;
    /* Its buffer of results counts no texts, so many rows of long ones would pass the limit. */
    return start_database(duck) && bps_duck_query(duck, "SET streaming_buffer_size = '1KB'");
}

static void end_query(Duck *duck) {
    duck->destroy_arrow_options(&duck->arrow_options);
    if (duck->has_result) {
        duck->destroy_result(&duck->result);
    }
    duck->destroy_prepare(&duck->statement);
    duck->has_result = false;
}

void bps_duck_close(Duck *duck) {
    if (duck->database) {
        end_query(duck);
        duck->disconnect(&duck->connection);
        duck->close(&duck->database);
    }
    if (duck->charged) {
        bps_refund(duck->context->ledger, duck->charged);
    }
    *duck = (Duck){0};
}

bool bps_duck_query(Duck *duck, const char *sql) {
    end_query(duck);
    if (duck->prepare(duck->connection, sql, &duck->statement) != 0) {
        return fail(duck, duck->prepare_error(duck->statement));
    }
    duck->result = (DuckResult){0};
    duck->has_result = true;
    if (duck->execute_prepared_streaming(duck->statement, &duck->result) != 0) {
        return fail(duck, duck->result_error(&duck->result));
    }
    duck->arrow_options = duck->result_get_arrow_options(&duck->result);
    return true;
}

static bool check_conversion(const Duck *duck, void *problem) {
    bool ok = !problem || fail(duck, duck->error_data_message(problem));
    duck->destroy_error_data(&problem);
    return ok;
}

bool bps_duck_schema(Duck *duck, ArrowSchema *schema) {
    uint64_t count = duck->column_count(&duck->result);
    void **types = NULL;
    const char **titles = NULL;
    bool ok =
        BPS_ALLOCATE(duck->context, types, count) && BPS_ALLOCATE(duck->context, titles, count);
    for (uint64_t at = 0; ok && at < count; at++) {
        types[at] = duck->column_logical_type(&duck->result, at);
        titles[at] = duck->column_name(&duck->result, at);
    }
    ok = ok && check_conversion(
                   duck, duck->to_arrow_schema(duck->arrow_options, types, titles, count, schema));
    for (uint64_t at = 0; types && at < count; at++) {
        duck->destroy_logical_type(&types[at]);
    }
    bps_free(types);
    bps_free(titles);
    return ok;
}

bool bps_duck_fetch(Duck *duck, ArrowArray *batch) {
    void *chunk = duck->fetch_chunk(duck->result);
    *batch = (ArrowArray){0};
    if (!chunk) {
        const char *problem = duck->result_error(&duck->result);
        return !problem || fail(duck, problem);
    }
    bool ok = check_conversion(duck, duck->data_chunk_to_arrow(duck->arrow_options, chunk, batch));
    duck->destroy_data_chunk(&chunk);
    return ok;
}
