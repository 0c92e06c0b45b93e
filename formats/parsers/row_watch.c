#include "formats/parsers/row_watch.h"

#include "formats/table/sample.h"

#include <inttypes.h>

typedef enum {
    OF_COMMENT,
    OF_CUT,
    OF_QUOTE,
    OF_BACKSLASH,
    OF_MISSING,
    OF_HEADER,
    OF_REMOVAL,
    OF_WIDTH
} Warning;

void bps_watch_init(RowWatch *watch, Text *text, Table *table) {
    *watch = (RowWatch){.text = text, .table = table, .least = {UINT64_MAX, UINT64_MAX}};
}

static bool is_first(RowWatch *watch, Warning warning) {
    bool is_new = !(watch->warned >> warning & 1);
    watch->warned |= 1U << warning;
    return is_new;
}

/* "#tag,user" may be a row. Above the rows, "# made by me, today" is more likely a remark. */
static bool comment_looks_like_row(const RowWatch *watch) {
    const Table *table = watch->table;
    Text line = bps_text_sample(watch->text);
    if (line.at + 1 >= line.end || line.at[0] == line.at[1] || table->preamble.konect) {
        return false;
    }
    bool is_above = line.line < table->top_line;
    bool is_spaced = is_blank(line.at[1]);
    bool fits = !is_spaced || *table->dialect.delimiter != ' ';
    bool ends_in_label = false;
    CellCursor cursor;
    for (bps_cells_begin(&cursor, line, &table->dialect); fits && bps_cells_next(&cursor);) {
        size_t at = cursor.count - 1;
        ends_in_label = bps_is_column_label(cursor.token.text);
        fits = !(is_above && is_spaced) || at >= DESCRIBED_COLUMNS || table->columns[at].is_text ||
               bps_classify_number(cursor.token.text) != NOT_A_NUMBER;
    }
    return fits && cursor.count >= 2 && cursor.count == table->fields &&
           !(is_above && (table->has_header ? is_spaced : ends_in_label));
}

void bps_watch_aside(void *state, Aside aside) {
    RowWatch *watch = state;
    const Text *text = watch->text;
    if (aside == ASIDE_CUT_NOTICE && is_first(watch, OF_CUT)) {
        bps_text_warn(text, text->line,
                      "the table says that it was cut short; export all its rows");
    }
    if (aside != ASIDE_COMMENT || watch->warned >> OF_COMMENT & 1 ||
        text->context->settings.comments.are_set || !comment_looks_like_row(watch)) {
        return;
    }
    is_first(watch, OF_COMMENT);
    char others[MAX_COMMENT_MARKS + 1] = "";
    for (const char *mark = watch->table->preamble.marks; *mark; mark++) {
        bps_append(others, sizeof others, "%.*s", *mark != *text->at, mark);
    }
    bps_text_warn(text, text->line,
                  "this line was skipped as a comment, but looks like a row; if it is one, give "
                  "--comments '%s', or put its first name in double quotes",
                  others);
}

void bps_watch_odd_cell(RowWatch *watch, const Token *token, uint64_t line) {
    if (watch->table->dialect.quoting != QUOTING_UNKNOWN) {
        return;
    }
    watch->has_backslash |= !token->swallows_rows;
    if (token->swallows_rows && is_first(watch, OF_QUOTE)) {
        bps_text_warn(
            watch->text, line,
            "a quoted field runs on to line %" PRIu64 ", over what may be rows; if its "
            "quote is just a character, give --quote %s; naming csv there ends this warning",
            watch->text->line, strstr(token->text, "\\\"") ? "backslash" : "none");
    } else if (!token->swallows_rows && is_first(watch, OF_BACKSLASH)) {
        bps_text_warn(watch->text, line,
                      "the field '%.40s' ends in a backslash; if that escapes the delimiter, give "
                      "--quote backslash",
                      token->text);
    }
}

void bps_watch_missing_value(RowWatch *watch, const Token *token) {
    if (is_first(watch, OF_MISSING)) {
        bps_text_warn(watch->text, watch->text->line,
                      "'%s' was read as a name; if it marks a missing endpoint, give "
                      "--skip-incomplete; if not, quote it",
                      token->text);
    }
}

void bps_watch_padding(RowWatch *watch, const Token *token) {
    if (is_first(watch, OF_MISSING)) {
        char option[ADVICE_BYTES];
        bps_advise_forbidding(&watch->text->context->settings, token->text, option, sizeof option);
        bps_text_warn(watch->text, watch->text->line,
                      "'%s' was read as a name; give %s if it only fills the row", token->text,
                      option);
    }
}

void bps_watch_wide_row(RowWatch *watch, size_t fields) {
    if (is_first(watch, OF_WIDTH)) {
        bps_text_warn(watch->text, watch->text->line,
                      "the row has %zu fields, but line %" PRIu64 " has %zu; " SPLIT_NUMBER_ADVICE,
                      fields, watch->table->top_line, watch->table->top_fields);
    }
}

void bps_watch_repeated_header(RowWatch *watch) {
    if (is_first(watch, OF_HEADER)) {
        bps_text_warn(
            watch->text, watch->text->line,
            "the header comes again, and was skipped; --no-header reads every line as an edge");
    }
}

void bps_watch_removal(RowWatch *watch) {
    if (is_first(watch, OF_REMOVAL)) {
        bps_text_warn(watch->text, watch->text->line,
                      "this row removes an edge, but the graph read has every edge that was ever "
                      "added; for its last state, filter the removed ones out first");
    }
}

static void cancel_warnings(RowWatch *watch, const Name names[2]) {
    Table *table = watch->table;
    for (int side = 0; side < (table->span_count ? 1 : 2); side++) {
        uint64_t code = bps_name_code(names[side]);
        if (code == watch->first_codes[0] || code == watch->first_codes[1]) {
            table->unless_first_row_recurs.line = 0;
        }
        if (side == table->constant_side && code != watch->first_codes[side]) {
            table->unless_side_varies.line = 0;
        }
    }
}

void bps_watch_row(RowWatch *watch, const Name names[2], const Token *third) {
    const uint64_t values[2] = {names[0].text ? UINT64_MAX : names[0].value,
                                names[1].text ? UINT64_MAX : names[1].value};
    if (watch->rows > 0) {
        if (!watch_is_calm(watch)) {
            cancel_warnings(watch, names);
        }
        watch_integers(watch, values[0], values[1]);
        return;
    }
    for (int side = 0; side < 2; side++) {
        watch->first_codes[side] = bps_name_code(names[side]);
        watch->first_numbers[side] = values[side];
    }
    watch->first_numbers[2] =
        third->length && third->is_short_integer ? third->integer : UINT64_MAX;
    watch->rows++;
}

/* Two numbers fit by chance in a small file; three hardly do. */
static bool first_row_may_be_counts(const RowWatch *watch) {
    const uint64_t *first = watch->first_numbers;
    uint64_t later = watch->rows - 1;
    uint64_t size = max64(first[0], first[1]);
    return (first[2] == later ? later >= 2
                              : later >= 4 && (first[0] == later || first[1] == later)) &&
           watch->largest <= size && size != UINT64_MAX && min64(first[0], first[1]) > 1;
}

/* pandas calls columns 0, 1, ..., and no other row has names so low. */
static bool first_row_may_be_header(const RowWatch *watch) {
    const uint64_t *first = watch->first_numbers;
    const Table *table = watch->table;
    return *table->dialect.delimiter != ' ' && watch->rows > 2 && first[0] == 0 && first[1] == 1 &&
           (table->fields == 2 ? watch->least[0] + watch->least[1] > 5 && watch->least[0] > 0
                               : first[2] == 2 && watch->least[0] > 0);
}

static void judge_first_row(const RowWatch *watch) {
    const Table *table = watch->table;
    if (watch->rows == 0 || table->has_header ||
        (table->warned_of_shape && reads_values(&watch->text->context->settings)) ||
        table->preamble.counts_line || table->counts[0] ||
        watch->text->context->settings.header != HEADER_UNKNOWN) {
        return;
    }
    if (first_row_may_be_counts(watch) || first_row_may_be_header(watch)) {
        bps_text_warn(watch->text, table->first_line,
                      "this line was read as an edge, but may %s; if so, give --header",
                      first_row_may_be_counts(watch)
                          ? "count the lines below"
                          : "be the header that pandas writes by default");
    }
}

static bool check_line_of_counts(const RowWatch *watch) {
    const uint64_t *counts = watch->table->counts;
    uint64_t line = watch->table->top_line - 1;
    if (counts[0] == watch->rows || counts[1] == watch->rows || counts[2] == watch->rows) {
        bps_text_warn(watch->text, line, "this line counts the rows below it, and was skipped");
        return true;
    }
    watch->text->line = line;
    return TEXT_FAIL(watch->text,
                     "this line is not as wide as the %" PRIu64 " rows below, and does not count "
                     "them; restore the file if it is cut short, or give --header to skip the line",
                     watch->rows);
}

bool bps_watch_finish(RowWatch *watch) {
    Text *text = watch->text;
    const Table *table = watch->table;
    const Preamble *preamble = &table->preamble;
    const PendingWarning *pending[] = {&table->unless_first_row_recurs, &table->unless_side_varies};
    for (size_t index = 0; index < COUNT_OF(pending); index++) {
        if (pending[index]->line) {
            bps_text_warn(text, pending[index]->line, "%s", pending[index]->warning);
        }
    }
    judge_first_row(watch);
    if (table->counts[0]) {
        return check_line_of_counts(watch);
    }
    if (preamble->counts_line == 0 || preamble->rows == watch->rows) {
        return true;
    }
    if (preamble->konect) {
        text->line = preamble->counts_line;
        return TEXT_FAIL(text,
                         "%" PRIu64 " edges are declared, but %" PRIu64
                         " follow; restore the file if it is cut short, or correct the count",
                         preamble->rows, watch->rows);
    }
    /* SNAP's count is a remark, and for some undirected graphs it is half the rows. */
    if (watch->rows != 2 * preamble->rows) {
        bps_text_warn(text, preamble->counts_line,
                      "%" PRIu64 " edges are declared, but %" PRIu64
                      " follow; check that the file is whole",
                      preamble->rows, watch->rows);
    }
    return true;
}
