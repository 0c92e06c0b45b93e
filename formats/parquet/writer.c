#include "formats/parquet/writer.h"

#include "base/memory.h"
#include "base/utf8.h"
#include "formats/arrow/export.h"
#include "formats/parquet/duckdb.h"
#include "formats/text/field.h"
#include "formats/wrappers/members.h"
#include "stream/names/lookup.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/stat.h>

/* DuckDB holds a row group several times over while it encodes one. */
enum { ROW_BYTES = 96, TEXT_COPIES = 6, MOST_GROUP_ROWS = 122880, BATCH_ROWS = 2048 };

typedef struct {
    ParquetPairs *pairs;
    const char *formats[3];
    LongText cells[3];
    ArrowSchema schema;
    uint64_t done;
    Error error; /* a failure of the stream, which DuckDB would report in its own words */
} Writing;

bool bps_asks_for_parquet(const Output *output) {
    PairsFormat format = output->context->settings.pairs_format;
    return format == PAIRS_PARQUET ||
           (format == PAIRS_BY_NAME && bps_is_parquet_name(output->label));
}

bool bps_prepare_parquet(const Output *output) {
    return !bps_asks_for_parquet(output) ||
           bps_duck_load(&(Duck){0}, output->context, output->label);
}

void bps_parquet_pairs_init(ParquetPairs *pairs, Context *context, bool has_weights) {
    *pairs = (ParquetPairs){.context = context, .has_weights = has_weights};
    pairs->spool = new_spool(&pairs->file, OUTPUT_BUFFER_BYTES);
}

void bps_parquet_pairs_free(ParquetPairs *pairs) {
    bps_spool_free(&pairs->spool);
    bps_spool_file_free(&pairs->file);
}

/* Such an integer is a text among names. */
static bool is_negative(Name name, uint64_t *bits) {
    Name rest = name.text && name.value > 1 && *name.text == '-'
                    ? bps_name_from(name.text + 1, name.value - 1)
                    : integer_name(0);
    *bits = name.text ? -rest.value : name.value;
    return !rest.text && rest.value - 1 <= INT64_MAX;
}

bool bps_parquet_pairs_add(ParquetPairs *pairs, const Name names[2], double weight) {
    for (int side = ONLINE; side <= OFFLINE; side++) {
        NameSigns *signs = &pairs->signs[side];
        Name name = names[side];
        bool has_sign = is_negative(name, &(uint64_t){0});
        signs->is_negative |= has_sign;
        signs->is_huge |= !name.text && name.value > INT64_MAX;
        signs->is_text |= name.text && !has_sign;
        signs->is_binary |= name.text && !bps_is_utf8(name.text, name.value);
        signs->longest = max64(signs->longest, name.text ? name.value : 0);
        if (!bps_spool_name(pairs->context, &pairs->spool, name)) {
            return false;
        }
    }
    pairs->count++;
    return !pairs->has_weights ||
           bps_spool_name(pairs->context, &pairs->spool, integer_name(bits_of(weight)));
}

static const char *format_of(NameSigns signs) {
    return signs.is_binary                                         ? "z"
           : signs.is_text || (signs.is_negative && signs.is_huge) ? "u"
           : signs.is_huge                                         ? "L"
                                                                   : "l";
}

static Columns columns_of(const Writing *writing, const void *const *cells, size_t rows) {
    static const char *const TITLES[] = {"online", "offline", "weight"};
    return (Columns){2U + writing->pairs->has_weights, TITLES, writing->formats, cells, rows};
}

static bool take_cell(Writing *writing, size_t column) {
    Context *context = writing->pairs->context;
    Name name;
    if (!bps_unspool_name(context, &writing->pairs->spool, &name)) {
        return false;
    }
    if (strchr("uz", *writing->formats[column])) {
        char text[BPSTREAM_MAX_NAME + 1];
        bps_name_text(name, text);
        return bps_long_append(context, &writing->cells[column], text, strlen(text) + 1);
    }
    uint64_t bits;
    (void)is_negative(name, &bits);
    return bps_long_append(context, &writing->cells[column], (const char *)&bits, sizeof bits);
}

static int get_next(ArrowStream *stream, ArrowArray *batch) {
    Writing *writing = stream->private_data;
    Context *context = writing->pairs->context;
    const void *cells[COUNT_OF(writing->cells)];
    const Columns columns =
        columns_of(writing, cells, min64(writing->pairs->count - writing->done, BATCH_ROWS));
    bool ok = bps_progress(context, "encoding", "pairs", writing->done, writing->pairs->count);
    for (size_t cell = 0; ok && cell < columns.rows * columns.count; cell++) {
        ok = take_cell(writing, cell % columns.count);
    }
    for (size_t at = 0; at < COUNT_OF(cells); at++) {
        cells[at] = writing->cells[at].text;
        writing->cells[at].length = 0;
    }
    writing->done += columns.rows;
    *batch = (ArrowArray){0};
    if (!ok || !(columns.rows == 0 || bps_export_batch(&columns, batch) ||
                 bps_out_of_memory(&context->error))) {
        writing->error = context->error;
        return EIO;
    }
    return 0;
}

static void forget_schema(ArrowSchema *schema) {
    schema->release = NULL;
}

/* DuckDB asks several times and does not release them all, so it only borrows the one. */
static int lend_schema(ArrowStream *stream, ArrowSchema *schema) {
    *schema = ((Writing *)stream->private_data)->schema;
    schema->release = forget_schema;
    return 0;
}

static const char *get_last_error(ArrowStream *stream) {
    return ((Writing *)stream->private_data)->error.message;
}

static void forget_stream(ArrowStream *stream) {
    stream->release = NULL;
}

static bool encode(Writing *writing, const char *label, int fd) {
    Context *context = writing->pairs->context;
    const NameSigns *signs = writing->pairs->signs;
    ArrowStream stream = {lend_schema, get_next, get_last_error, forget_stream, writing};
    Duck duck;
    bool ok = bps_duck_open(&duck, context, label);
    duck.writes = true;
    uint64_t row_bytes = ROW_BYTES + TEXT_COPIES * (signs[ONLINE].longest + signs[OFFLINE].longest);
    char sql[SHORT_SQL_BYTES];
    bps_format(sql, sizeof sql,
               "COPY pairs TO " DUCK_FILE
               " (FORMAT parquet, USE_TMP_FILE false, ROW_GROUP_SIZE %" PRIu64 ")",
               fd, max64(min64(duck.bytes / 2 / row_bytes, MOST_GROUP_ROWS), BATCH_ROWS));
    ArrowArray count = {0};
    ok = ok &&
         (duck.arrow_scan(duck.connection, "pairs", &stream) == 0 ||
          bps_out_of_memory(&context->error)) &&
         bps_duck_query(&duck, sql) && bps_duck_fetch(&duck, &count);
    ARROW_RELEASE(&count);
    bps_duck_close(&duck);
    context->error = writing->error.status ? writing->error : context->error;
    return ok;
}

/* DuckDB writes a nameless file, so that the output stays ours to publish or to take back. */
bool bps_parquet_pairs_write(ParquetPairs *pairs, Output *output) {
    Context *context = pairs->context;
    Writing writing = {
        .pairs = pairs,
        .formats = {format_of(pairs->signs[ONLINE]), format_of(pairs->signs[OFFLINE]), "g"}};
    Temporary file = {.fd = -1};
    struct stat status;
    bool ok =
        bps_spool_seal(context, &pairs->spool, false) &&
        (bps_export_schema((Columns[]){columns_of(&writing, NULL, 0)}, &writing.schema) ||
         bps_out_of_memory(&context->error)) &&
        bps_open_temporary(context, &file) && encode(&writing, output->label, file.fd) &&
        (fstat(file.fd, &status) == 0 || BPS_FAIL_SYSTEM(&context->error, file.label, "read")) &&
        bps_output_copy(output, file.fd, file.label, (uint64_t)status.st_size);
    output->is_parquet = ok;
    bps_discard_fd(&file.fd);
    ARROW_RELEASE(&writing.schema);
    for (size_t at = 0; at < COUNT_OF(writing.cells); at++) {
        bps_free(writing.cells[at].text);
    }
    return ok;
}
