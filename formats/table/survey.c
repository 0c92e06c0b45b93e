/* Finds a table's titles, header and endpoint columns. */
#include "base/memory.h"
#include "formats/table/sample.h"

#include <inttypes.h>
#include <strings.h>

enum { MAX_TITLES = 10 };

typedef struct {
    Text *text;
    const Settings *settings;
    Table *table;
    TableSample sample;
    size_t titles; /* rows of the sample above the header or the edges */
    Text names;    /* the line that names the columns; its `at` is NULL if there is none */
} Survey;

static bool names_match(const char *field, const char *wanted, bool exactly) {
    return (exactly ? strcmp(field, wanted) : strcasecmp(field, wanted)) == 0;
}

static size_t find_column(Text line, const char *delimiter, const char *wanted) {
    for (int exactly = 1; line.at && exactly >= 0; exactly--) {
        Text cursor = line;
        Token token;
        bool more = true;
        for (size_t column = 0;
             more && bps_read_cell(&cursor, delimiter, column, true, &token, &more); column++) {
            if (names_match(token.text, wanted, exactly)) {
                return column;
            }
        }
    }
    return NO_COLUMN;
}

static bool is_column_number(const char *text, uint64_t *number) {
    return bps_parse_unsigned(text, strlen(text), number);
}

/* Whether `line` has every column that --columns gives by name. */
static bool resolve_columns(Survey *survey, Text line) {
    Table *table = survey->table;
    for (int side = 0; side < 2; side++) {
        const char *wanted = survey->settings->columns[side];
        uint64_t number;
        table->columns[side] = is_column_number(wanted, &number)
                                   ? number - 1
                                   : find_column(line, table->delimiter, wanted);
    }
    return table->columns[0] != NO_COLUMN && table->columns[1] != NO_COLUMN;
}

static bool find_named_header(Survey *survey) {
    const TableSample *sample = &survey->sample;
    for (size_t index = 0;
         survey->settings->header != HEADER_ABSENT && index < min64(sample->count, MAX_TITLES);
         index++) {
        if (resolve_columns(survey, sample->rows[index].start)) {
            survey->titles = index;
            survey->table->has_header = true;
            return true;
        }
    }
    if (resolve_columns(survey, survey->table->preamble.last_comment) || sample->count == 0) {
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

/* pandas writes its index under an empty name, and reads it back as "Unnamed: 0". */
static bool has_unnamed_index(const Survey *survey, size_t index) {
    const SampleRow *row = &survey->sample.rows[index];
    bool named = row->fields >= 2 && row->fields == survey->sample.typical_fields;
    for (size_t column = 1; column < min64(row->fields, SAMPLE_COLUMNS); column++) {
        const Cell *cell = &row->cells[column];
        named = named && (cell->kind == CELL_TEXT ||
                          (cell->kind == CELL_INTEGER && cell->code == column - 1));
    }
    return named && (row->cells[0].kind == CELL_EMPTY ||
                     find_column(row->start, survey->table->delimiter, "Unnamed: 0") == 0);
}

static RowKind judge(const Survey *survey, size_t index) {
    return has_unnamed_index(survey, index)
               ? IS_HEADER
               : bps_judge_row(&survey->sample, index, survey->table->columns);
}

static bool may_be_title(const Survey *survey, size_t index) {
    const SampleRow *row = &survey->sample.rows[index];
    if (row->cells[0].kind != CELL_TEXT) {
        return false;
    }
    return row->filled < 2 || row->fields != survey->sample.typical_fields ||
           (judge(survey, index + 1) == IS_HEADER && row->cells[0].code != row[1].cells[0].code);
}

static bool endpoints_are_numeric(const Survey *survey, size_t first) {
    return bps_column_is_numeric(&survey->sample, first, survey->table->columns[0]) &&
           bps_column_is_numeric(&survey->sample, first, survey->table->columns[1]);
}

/* Odd rows at the top are titles only above a header or above numbers; else they are faults. */
static size_t count_titles(const Survey *survey) {
    const TableSample *sample = &survey->sample;
    size_t titles = 0;
    while (titles + 1 < min64(sample->count, MAX_TITLES) && may_be_title(survey, titles)) {
        titles++;
    }
    if (titles == 0 || judge(survey, titles) >= PROBABLY_HEADER) {
        return titles;
    }
    const SampleRow *last = &sample->rows[titles - 1];
    bool forced = survey->settings->header == HEADER_PRESENT;
    if (last->filled >= 2 && (forced || judge(survey, titles - 1) >= PROBABLY_HEADER)) {
        return titles - 1;
    }
    return forced || endpoints_are_numeric(survey, titles) ? titles : 0;
}

static bool comment_is_header(const Survey *survey) {
    Text comment = survey->table->preamble.last_comment;
    size_t fields = 0;
    Token token;
    for (bool more = comment.at != NULL;
         more && bps_read_cell(&comment, survey->table->delimiter, fields, true, &token, &more);) {
        fields++;
        if (!bps_is_column_label(token.text)) {
            return false;
        }
    }
    return fields == survey->sample.typical_fields;
}

static void guess_header(Survey *survey) {
    survey->titles = count_titles(survey);
    RowKind kind = judge(survey, survey->titles);
    if (survey->settings->header == HEADER_PRESENT) {
        survey->table->has_header = kind >= PROBABLY_HEADER || !comment_is_header(survey);
        return;
    }
    if (kind != IS_HEADER && comment_is_header(survey)) {
        return;
    }
    survey->table->has_header = kind >= PROBABLY_HEADER;
    if (kind == PROBABLY_HEADER || kind == PROBABLY_EDGE) {
        Token row;
        Text line = survey->sample.rows[survey->titles].start;
        bps_read_rest(&line, &row);
        bps_text_warn(survey->text, line.line,
                      "'%.60s' was read as %s, which is a guess; --header or --no-header decides",
                      row.text,
                      kind == PROBABLY_EDGE ? "an edge, not a header" : "a header, not an edge");
    }
}

static bool skip_index_column(Survey *survey) {
    const TableSample *sample = &survey->sample;
    const SampleRow *header = &sample->rows[survey->titles];
    size_t first = survey->titles + 1;
    bool narrower = first < sample->count && header->fields < sample->rows[first].filled;
    /* R writes its row names without a name above them. */
    bool from_r = narrower && header->fields + 1 == sample->rows[first].fields &&
                  bps_rows_are_numbered(sample, first);
    if (!from_r && !has_unnamed_index(survey, survey->titles)) {
        if (narrower) {
            bps_text_warn(survey->text, header->start.line,
                          "the header has fewer fields than the rows; columns 1 and 2 were read; "
                          "--columns decides");
        }
        return true;
    }
    if (sample->typical_fields < 3 ||
        (first < sample->count && !bps_column_is_numeric(sample, first, 0))) {
        survey->text->line = header->start.line;
        return TEXT_FAIL(survey->text, "the first column has no name, and may be an index or a "
                                       "side; choose the two sides with --columns");
    }
    if (from_r) {
        bps_text_warn(
            survey->text, header->start.line,
            "the first column has no name, and was skipped as an index; --columns decides");
        survey->names.at = NULL;
    }
    survey->table->columns[0] = 1;
    survey->table->columns[1] = 2;
    return true;
}

static void warn_of_likely_index(const Survey *survey, size_t first) {
    const TableSample *sample = &survey->sample;
    if (survey->table->columns[0] != 0 || sample->typical_fields < 3 ||
        survey->table->preamble.konect) {
        return;
    }
    bool named_so = false;
    for (const char *const *name =
             (const char *const[]){"id", "index", "idx", "no", "edge_id", NULL};
         *name; name++) {
        named_so |= find_column(survey->names, survey->table->delimiter, *name) == 0;
    }
    bool counts = !survey->table->has_header && sample->count >= first + 3 &&
                  bps_rows_are_numbered(sample, first) &&
                  (sample->rows[first].cells[2].kind == CELL_TEXT ||
                   (sample->rows[first].cells[0].code == 0 && *survey->table->delimiter != ' '));
    if (named_so || counts) {
        bps_text_warn(survey->text, sample->rows[0].start.line,
                      "the first column looks like an index, but was read as the online side; "
                      "--columns decides");
    } else if (!survey->table->has_header && *survey->table->delimiter == ' ' &&
               sample->typical_fields > 4) {
        bps_text_warn(survey->text, sample->rows[0].start.line,
                      "only 2 of %zu columns were read; --columns confirms that, and --format "
                      "adjlist reads all as neighbours",
                      sample->typical_fields);
    }
}

static bool is_zero_one_matrix(const TableSample *sample, size_t first) {
    bool is_matrix = sample->typical_fields >= 4 && sample->count >= first + 2;
    for (size_t row = first; is_matrix && row < sample->count; row++) {
        for (size_t column = 1; column < min64(sample->typical_fields, SAMPLE_COLUMNS); column++) {
            const Cell *cell = cell_at(&sample->rows[row], column);
            is_matrix = is_matrix && cell->kind == CELL_INTEGER && cell->code <= 1;
        }
    }
    return is_matrix;
}

/* Tables whose second column is no side. */
static bool check_second_column(const Survey *survey, size_t first) {
    const TableSample *sample = &survey->sample;
    if (first >= sample->count || survey->table->preamble.konect) {
        return true;
    }
    Text row = sample->rows[first].start;
    for (const char *const *arrow = (const char *const[]){"->", "--", "-", "=>", "<-", "<->", NULL};
         *arrow; arrow++) {
        if (sample->typical_fields >= 3 &&
            find_column(row, survey->table->delimiter, *arrow) == 1) {
            survey->text->line = row.line;
            return TEXT_FAIL(survey->text, "the second column is '%s'; give --columns 1,3", *arrow);
        }
    }
    if (is_zero_one_matrix(sample, first)) {
        bps_text_warn(survey->text, row.line,
                      "this looks like a matrix of 0 and 1, but two columns were read as edges; "
                      "give one row for each edge, or confirm with --columns");
    }
    return true;
}

static void find_weight_column(Survey *survey) {
    Table *table = survey->table;
    table->weight_column = max64(table->columns[0], table->columns[1]) + 1;
    for (const char *const *name = (const char *const[]){"value", "rating", "weight", NULL}; *name;
         name++) {
        size_t column = find_column(survey->names, table->delimiter, *name);
        table->weight_column =
            column == NO_COLUMN || column == table->columns[0] || column == table->columns[1]
                ? table->weight_column
                : column;
    }
    if (survey->settings->drop_zeros && table->weight_column >= table->fields) {
        bps_text_warn(survey->text, table->first_line,
                      "--drop-zeros finds no values; put them after the two sides, or under the "
                      "header 'weight'");
    }
}

static bool find_header(Survey *survey) {
    const Settings *settings = survey->settings;
    Table *table = survey->table;
    uint64_t numbers[2] = {1, 2};
    table->chosen_columns = settings->columns[0][0] != '\0';
    if (table->chosen_columns && !(is_column_number(settings->columns[0], &numbers[0]) &&
                                   is_column_number(settings->columns[1], &numbers[1]))) {
        return find_named_header(survey);
    }
    table->columns[0] = numbers[0] - 1;
    table->columns[1] = numbers[1] - 1;
    if (settings->header != HEADER_ABSENT && survey->sample.count > 0) {
        guess_header(survey);
    }
    return true;
}

static bool lay_out(Survey *survey) {
    Table *table = survey->table;
    if (!find_header(survey)) {
        return false;
    }
    if (survey->sample.count == 0) {
        return true;
    }
    if (table->columns[0] == table->columns[1] ||
        max64(table->columns[0], table->columns[1]) == NO_COLUMN) {
        return BPS_BAD_USAGE(survey->text->context,
                             "--columns needs two different columns, and counts them from 1");
    }
    const SampleRow *top = &survey->sample.rows[survey->titles];
    if (survey->titles > 0) {
        bps_text_warn(survey->text, survey->sample.rows[0].start.line,
                      "what stands above line %" PRIu64
                      " was skipped as a title; --no-header reads every line",
                      top->start.line);
    }
    table->first_line = top->start.line;
    survey->names = table->has_header ? top->start : table->preamble.last_comment;
    if (!table->chosen_columns) {
        if ((table->has_header && !skip_index_column(survey)) ||
            !check_second_column(survey, survey->titles + table->has_header)) {
            return false;
        }
        warn_of_likely_index(survey, survey->titles + table->has_header);
    }
    table->header_codes[0] = cell_at(top, table->columns[0])->code;
    table->header_codes[1] = cell_at(top, table->columns[1])->code;
    find_weight_column(survey);
    return true;
}

bool bps_survey_table(Text *text, Table *table) {
    Survey *survey = bps_allocate(text->context, 1, sizeof *survey);
    if (!survey) {
        return false;
    }
    const Settings *settings = &text->context->settings;
    Text start = bps_text_sample(text);
    *table = (Table){0};
    bps_read_preamble(&start, &table->preamble);
    table->first_line = start.line;
    table->delimiter[0] = table->preamble.separator;
    if (settings->delimiter[0] || !table->delimiter[0]) {
        bps_format(table->delimiter, sizeof table->delimiter, "%s",
                   settings->delimiter[0] ? settings->delimiter
                                          : bps_guess_delimiter(text, start, &survey->sample));
    }
    survey->text = text;
    survey->settings = settings;
    survey->table = table;
    bps_sample_table(start, table->delimiter, &survey->sample);
    table->fields = survey->sample.typical_fields;
    bool ok = lay_out(survey);
    bps_free(survey);
    return ok;
}
