/* Finds what stands above a table's body: titles, a line of counts, a header, a row of types. */
#include "formats/table/survey.h"

#include <inttypes.h>

enum { MAX_TITLES = 10 };

size_t bps_find_column(Text line, const Dialect *dialect, const char *wanted) {
    size_t found = NO_COLUMN;
    CellCursor cursor;
    for (bps_cells_begin(&cursor, line, dialect); bps_cells_next(&cursor);) {
        if (strcmp(cursor.token.text, wanted) == 0) {
            return cursor.count - 1;
        }
        found =
            found == NO_COLUMN && bps_token_is(&cursor.token, wanted) ? cursor.count - 1 : found;
    }
    return found;
}

static bool has_keys(const Survey *survey) {
    return survey->origin == FROM_FRAME || survey->origin == FROM_OBJECTS;
}

static bool is_like_earlier(const Survey *survey) {
    const Table *earlier = survey->earlier;
    return earlier && earlier->shape == TABLE_OF_EDGES &&
           earlier->fields == survey->sample.typical_fields &&
           strcmp(earlier->dialect.delimiter, survey->table->dialect.delimiter) == 0;
}

/* As split(1) leaves every part but the first. */
static bool follow_earlier(Survey *survey) {
    Table *table = survey->table;
    if (!is_like_earlier(survey)) {
        return false;
    }
    const size_t own[2] = {table->sides[0], table->sides[1]};
    memcpy(table->sides, survey->earlier->sides, sizeof table->sides);
    const SampleRow *top = &survey->sample.rows[0];
    bool repeats_header = survey->earlier->has_header &&
                          cell_at(top, table->sides[0])->code == survey->earlier->header_codes[0] &&
                          cell_at(top, table->sides[1])->code == survey->earlier->header_codes[1];
    survey->follows = !repeats_header && top->fields == table->fields &&
                      bps_judge_row(survey, 0) < PROBABLY_HEADER;
    table->has_header = repeats_header;
    if (!survey->follows) {
        memcpy(table->sides, own, sizeof own);
    } else {
        memcpy(table->spans, survey->earlier->spans, sizeof table->spans);
        table->span_count = survey->earlier->span_count;
    }
    return survey->follows || repeats_header;
}

static bool find_named_header(Survey *survey) {
    const TableSample *sample = &survey->sample;
    size_t rows = survey->origin == FROM_TEXT ? min64(sample->count, MAX_TITLES) : 1;
    for (size_t index = 0;
         (survey->settings->header != HEADER_ABSENT || has_keys(survey)) && index < rows; index++) {
        if (bps_resolve_columns(survey, sample->rows[index].start)) {
            survey->top = index;
            survey->table->has_header = true;
            return true;
        }
    }
    if (bps_resolve_columns(survey, survey->table->preamble.last_comment) ||
        (follow_earlier(survey) && survey->follows)) {
        return true;
    }
    Token row;
    Text first = sample->rows[0].start;
    bps_read_rest(&first, &row);
    survey->text->line = first.line;
    return TEXT_FAIL(survey->text,
                     "no header has the columns '%s' and '%s'; the first row is '%.200s'; give "
                     "--columns names from it, or numbers from 1",
                     survey->settings->columns[0], survey->settings->columns[1], row.text);
}

static bool has_known_word(const Survey *survey, const SampleRow *row) {
    bool found = false;
    CellCursor cursor;
    for (bps_cells_begin(&cursor, row->start, &survey->table->dialect); bps_cells_next(&cursor);) {
        found |= bps_is_column_label(cursor.token.text) || bps_names_an_amount(cursor.token.text);
    }
    return found;
}

/* As "Art,two" is below "project,capacity". */
static bool next_row_is_faulty(const Survey *survey, const SampleRow *row) {
    return survey->table->shape == TABLE_OF_VERTICES && has_known_word(survey, row) &&
           !has_known_word(survey, row + 1);
}

static bool may_be_title(const Survey *survey, size_t index) {
    const SampleRow *row = &survey->sample.rows[index];
    size_t typical = survey->sample.typical_fields;
    if (row->cells[0].kind != CELL_TEXT || row->filled < 2) {
        return row->cells[0].kind == CELL_TEXT;
    }
    bool is_odd = row->fields != typical && row->extent != typical && row->fields != row[1].extent;
    if (bps_judge_row(survey, index + 1) == IS_HEADER) {
        return is_odd || (!row->is_underlined && row->cells[0].code != row[1].cells[0].code &&
                          !next_row_is_faulty(survey, row));
    }
    /* Rows of choices differ in length, and their header may be wider than most. */
    bool is_wide_header = row->filled > 2 && row->extent >= row[1].extent &&
                          bps_judge_row(survey, index) == IS_HEADER;
    return is_odd && !is_wide_header && !survey->settings->ranks;
}

/* Odd rows at the top are titles only above a header or above numbers; else they are faults. */
static size_t count_titles(const Survey *survey) {
    const TableSample *sample = &survey->sample;
    const size_t *sides = survey->table->sides;
    size_t titles = 0;
    while (titles + 1 < min64(sample->count, MAX_TITLES) && may_be_title(survey, titles)) {
        titles++;
    }
    if (titles == 0 || bps_judge_row(survey, titles) >= PROBABLY_HEADER) {
        return titles;
    }
    bool forced = survey->settings->header == HEADER_PRESENT;
    if (sample->rows[titles - 1].filled >= 2 &&
        (forced || bps_judge_row(survey, titles - 1) >= PROBABLY_HEADER)) {
        return titles - 1;
    }
    return forced || (survey->table->shape == TABLE_OF_EDGES && !survey->settings->ranks &&
                      bps_column_is_numeric(sample, titles, sides[0]) &&
                      bps_column_is_numeric(sample, titles, sides[1]))
               ? titles
               : 0;
}

static bool all_cells_are(const Survey *survey, Text line, bool (*test)(const char *text)) {
    CellCursor cursor;
    for (bps_cells_begin(&cursor, line, &survey->table->dialect); bps_cells_next(&cursor);) {
        if (!test(cursor.token.text)) {
            return false;
        }
    }
    return cursor.count == survey->sample.typical_fields && cursor.count > 0;
}

static bool comment_is_header(const Survey *survey) {
    return all_cells_are(survey, survey->table->preamble.last_comment, bps_is_column_label);
}

/* A line of up to three whole numbers, above rows that all have another width. The parser requires
 * one of the numbers to count those rows. */
static bool take_counts(Survey *survey) {
    const TableSample *sample = &survey->sample;
    const SampleRow *row = &sample->rows[0];
    bool is_counts =
        row->fields <= COUNT_OF(survey->table->counts) && sample->count >= 3 &&
        row->fields != sample->typical_fields && sample->typical_count + 1 == sample->count &&
        survey->table->shape == TABLE_OF_EDGES && survey->origin == FROM_TEXT &&
        !survey->settings->ranks && survey->table->span_count == 0 &&
        !survey->table->preamble.konect && !(survey->table->sides_are_chosen && row->fields > 1);
    for (size_t column = 0; is_counts && column < row->fields; column++) {
        is_counts = row->cells[column].kind == CELL_INTEGER && row->cells[column].code > 0;
    }
    for (size_t column = 0; is_counts && column < row->fields; column++) {
        survey->table->counts[column] = row->cells[column].code;
    }
    survey->top = is_counts;
    return is_counts;
}

void bps_announce_header(Survey *survey) {
    RowKind kind = survey->top_kind;
    if (kind != PROBABLY_HEADER && kind != PROBABLY_EDGE) {
        return;
    }
    PendingWarning guess = {.line = survey->sample.rows[survey->top].start.line};
    Token row;
    Text line = survey->sample.rows[survey->top].start;
    bps_read_rest(&line, &row);
    bps_format(guess.warning, sizeof guess.warning,
               "'%.60s' was read as %s, which is a guess; --header or --no-header decides",
               row.text, kind == PROBABLY_EDGE ? "an edge, not a header" : "a header, not an edge");
    if (kind == PROBABLY_EDGE &&
        !all_cells_are(survey, survey->sample.rows[survey->top].start, bps_is_column_label)) {
        survey->table->unless_first_row_recurs = guess;
    } else {
        bps_text_warn(survey->text, guess.line, "%s", guess.warning);
    }
}

static void guess_header(Survey *survey) {
    Table *table = survey->table;
    bool is_forced = survey->settings->header == HEADER_PRESENT;
    if (!is_forced && (follow_earlier(survey) || take_counts(survey))) {
        return;
    }
    survey->top = survey->origin == FROM_TEXT ? count_titles(survey) : 0;
    RowKind kind = bps_judge_row(survey, survey->top);
    if (is_forced) {
        table->has_header = kind >= PROBABLY_HEADER || !comment_is_header(survey);
    } else if (kind == IS_HEADER || !comment_is_header(survey)) {
        table->has_header = kind >= PROBABLY_HEADER;
        survey->top_kind = kind;
    }
}

/* A frame of bars leaves the first column empty. */
static bool is_framed(const TableSample *sample) {
    bool is_empty = sample->typical_fields >= 4;
    for (size_t index = 0; index < sample->count; index++) {
        is_empty = is_empty && sample->rows[index].cells[0].kind == CELL_EMPTY;
    }
    return is_empty;
}

/* ClickHouse can write the columns' types below their names. Those would mislead every other rule.
 */
static void drop_type_row(Survey *survey) {
    TableSample *sample = &survey->sample;
    if (sample->count >= 2 && survey->settings->header != HEADER_ABSENT &&
        all_cells_are(survey, sample->rows[1].start, bps_is_type_name) &&
        !all_cells_are(survey, sample->rows[0].start, bps_is_type_name) &&
        (sample->count == 2 || !all_cells_are(survey, sample->rows[2].start, bps_is_type_name)) &&
        sample->rows[0].cells[0].kind == CELL_TEXT) {
        survey->table->first_line = sample->rows[1].start.line + 1;
        sample->rows[0].is_underlined = true;
        memmove(&sample->rows[1], &sample->rows[2], (--sample->count - 1) * sizeof *sample->rows);
        sample->typical_count--;
    }
}

static bool has_only_numbers(const Settings *settings) {
    const char *online = settings->columns[0];
    const char *offline = settings->columns[1];
    return !online[strspn(online, "0123456789")] && !offline[strspn(offline, "0123456789-, ")];
}

bool bps_find_header(Survey *survey) {
    const Settings *settings = survey->settings;
    Table *table = survey->table;
    size_t skipped = *table->dialect.delimiter == '|' && is_framed(&survey->sample);
    table->sides_are_chosen = settings->columns[0][0] != '\0' && table->shape != TABLE_OF_POINTS;
    table->has_header = has_keys(survey);
    if (survey->origin == FROM_TEXT || survey->origin == FROM_ARRAYS) {
        drop_type_row(survey);
    }
    if (table->sides_are_chosen && !has_only_numbers(settings)) {
        if (!find_named_header(survey)) {
            return false;
        }
    } else {
        table->sides[0] = skipped;
        table->sides[1] = skipped + 1;
        if (table->sides_are_chosen && !bps_resolve_columns(survey, survey->sample.rows[0].start)) {
            table->sides[0] = NO_COLUMN;
        } else if (settings->header != HEADER_ABSENT && !has_keys(survey)) {
            guess_header(survey);
        }
    }
    const SampleRow *top = &survey->sample.rows[survey->top];
    survey->body = survey->top + table->has_header;
    survey->names = table->has_header ? top->start : table->preamble.last_comment;
    table->top_line = top->start.line;
    table->top_fields = top->fields;
    table->first_line =
        table->has_header ? max64(table->first_line, table->top_line + 1) : table->top_line;
    return table->sides[0] != NO_COLUMN && !bps_place_of(table, table->sides[0])
               ? true
               : BPS_BAD_USAGE(survey->text->context, "--columns needs different columns, counts "
                                                      "them from 1, and takes up to 64 items");
}
