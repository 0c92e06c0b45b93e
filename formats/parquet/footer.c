#include "formats/parquet/footer.h"

#include "formats/arrow/spelling.h"

bool bps_heed_pandas_notes(Duck *duck, int fd, Frame *frame) {
    ArrowArray batch = {0};
    Field notes = {.type = bps_field_type("z")};
    char sql[SHORT_SQL_BYTES];
    bps_format(sql, sizeof sql,
               "SELECT value FROM parquet_kv_metadata(" DUCK_FILE ") WHERE key = 'pandas'", fd);
    bool ok = bps_duck_query(duck, sql) && bps_duck_fetch(duck, &batch);
    if (ok && batch.release && bps_bind_field(&notes, &batch)) {
        Spelling cell = bps_spell_field(&notes, 0, (char[SPELLING_BYTES]){""});
        ok = !cell.text || bps_frame_put_index_first(frame, cell.text, cell.length);
    }
    ARROW_RELEASE(&batch);
    return ok;
}

/* `digits` is 0 for a time in nanoseconds. */
static bool check_column(const Frame *frame, Spelling name, uint64_t digits) {
    Context *context = frame->stream.context;
    for (const Field *field = frame->fields; field < frame->fields + frame->count; field++) {
        if (!field->use || strlen(field->name) != name.length ||
            memcmp(field->name, name.text, name.length) != 0) {
            continue;
        }
        if (digits > 0) {
            return BPS_BAD_INPUT(
                context,
                "%s: the column '%.80s' has decimals of more than %d digits, which "
                "bpstream does not read; cast it to floats or text",
                frame->part, field->name, MOST_DECIMAL_DIGITS);
        }
        if (field->use == USED_AS_NAME && field->type.scale < 9 && frame->done == 0) {
            bps_warn_of_input(
                context,
                "%s: warning: the times in '%.80s' are read to the microsecond; if their "
                "nanoseconds tell vertices apart, cast them to integers",
                frame->part, field->name);
        }
    }
    return true;
}

bool bps_inspect_footer(Duck *duck, int fd, Frame *frame, uint64_t *rows) {
    char sql[2 * SHORT_SQL_BYTES];
    bps_format(
        sql, sizeof sql,
        "SELECT NULL::VARCHAR, num_rows::BIGINT FROM parquet_file_metadata(" DUCK_FILE
        ") UNION ALL SELECT name, coalesce(precision, 0)::BIGINT FROM parquet_schema(" DUCK_FILE
        ") WHERE precision > %d OR type = 'INT96' OR logical_type LIKE '%%UTC=1%%NanoSeconds%%'",
        fd, fd, MOST_DECIMAL_DIGITS);
    Field names = {.type = bps_field_type("u")};
    Field numbers = {.type = bps_field_type("l"), .child = 1};
    bool ok = bps_duck_query(duck, sql);
    for (ArrowArray batch; ok && (ok = bps_duck_fetch(duck, &batch)) && batch.release;) {
        bool is_bound = bps_bind_field(&names, &batch) && bps_bind_field(&numbers, &batch);
        for (size_t row = 0; ok && is_bound && row < (size_t)batch.length; row++) {
            Spelling name = bps_spell_field(&names, row, (char[SPELLING_BYTES]){""});
            uint64_t number = 0;
            (void)bps_field_integers(&numbers, row, 1, name.text ? &number : rows);
            ok = !name.text || check_column(frame, name, number);
        }
        batch.release(&batch);
    }
    return ok;
}
