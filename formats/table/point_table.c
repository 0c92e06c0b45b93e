/* Describes a table of points: whether it has a header, and what each column holds. Such a table
 * may be far wider than the sample's cells, so the sampled rows are split again. */
#include "formats/table/point_columns.h"
#include "formats/table/survey.h"

#include "base/memory.h"
#include "formats/text/notation.h"

enum { CONVINCING_ROWS = 5, FIRST_YEAR = 1800 };

static bool has_numbers_below(const TableSample *sample, size_t index, size_t column) {
    bool has_any = false;
    for (size_t below = index + 1; below < sample->count; below++) {
        has_any |= is_numeric(cell_at(&sample->rows[below], column));
    }
    return has_any;
}

static bool has_fractions_below(const TableSample *sample, size_t index) {
    bool has_any = false;
    for (size_t below = index + 1; below < sample->count; below++) {
        for (size_t column = 0; column < min64(sample->rows[below].fields, DESCRIBED_COLUMNS);
             column++) {
            has_any |= sample->rows[below].cells[column].is_fraction;
        }
    }
    return has_any;
}

RowKind bps_judge_point_row(const TableSample *sample, size_t index) {
    const SampleRow *row = &sample->rows[index];
    size_t numbers = 0;
    size_t words = 0;
    bool heads_numbers = false;
    for (size_t column = 0; column < min64(row->fields, DESCRIBED_COLUMNS); column++) {
        const Cell *cell = &row->cells[column];
        bool is_word = cell->kind == CELL_TEXT && !cell->is_missing && !cell->is_infinite &&
                       !cell->is_quantity;
        numbers += is_numeric(cell) || cell->is_quantity || cell->is_infinite;
        words += is_word;
        heads_numbers |= is_word && has_numbers_below(sample, index, column);
    }
    bool has_corner = row->cells[0].kind == CELL_EMPTY && row->fields > 1;
    if (numbers == 0) {
        return words > 0 && (heads_numbers || index + 1 == sample->count) ? IS_HEADER : IS_EDGE;
    }
    /* pandas numbers its columns, and years may stand above coordinates. */
    size_t first = !is_numeric(&row->cells[0]);
    bool is_series = first < row->fields && bps_row_counts_up(row, first);
    if (has_corner ? is_series || heads_numbers : heads_numbers && is_series) {
        return IS_HEADER;
    }
    if (heads_numbers) {
        return words > numbers || (words == 1 && first == 1) ? PROBABLY_HEADER : IS_EDGE;
    }
    if (first) {
        return !is_series || row->fields < 3                           ? IS_EDGE
               : row->cells[1].code >= FIRST_YEAR                      ? PROBABLY_HEADER
               : row->fields > 3 || has_fractions_below(sample, index) ? PROBABLY_EDGE
                                                                       : IS_EDGE;
    }
    if (row->cells[0].kind != CELL_INTEGER || row->cells[0].code != 0 ||
        (row->fields > 1 && !is_series)) {
        return IS_EDGE;
    }
    bool stands_out = has_fractions_below(sample, index);
    return row->fields > 1 ? (stands_out ? PROBABLY_HEADER : PROBABLY_EDGE)
           : stands_out    ? PROBABLY_EDGE
                           : IS_EDGE;
}

static void announce_header(const Survey *survey) {
    if (survey->top_kind == PROBABLY_HEADER || survey->top_kind == PROBABLY_EDGE) {
        Token row;
        Text line = survey->sample.rows[survey->top].start;
        bps_read_rest(&line, &row);
        bps_text_warn(
            survey->text, survey->table->top_line,
            "'%.60s' was read as %s, which is a guess; --header or --no-header decides", row.text,
            survey->top_kind == PROBABLY_EDGE ? "a point, not a header" : "a header, not a point");
    }
}

typedef struct {
    uint32_t numbers;
    uint32_t words;
    uint32_t missing;
    bool recurs;
    bool has_leading_zeros;
    uint64_t first_codes[4];
} Tallies;

static void tally_cell(const Token *token, size_t row, Tallies *tallies) {
    Value value;
    if (token->length == 0 || bps_is_missing_mark(token->text)) {
        tallies->missing += token->length > 0;
        return;
    }
    bool is_number = bps_classify_number(token->text) != NOT_A_NUMBER ||
                     bps_parse_grouped(token->text, token->length, &value) ||
                     bps_is_quantity(token->text);
    tallies->has_leading_zeros |= token->text[0] == '0' && token->length > 2 &&
                                  !token->text[strspn(token->text, "0123456789")];
    uint64_t code = bps_name_code((Name){token->text, min64(token->length, BPSTREAM_MAX_NAME)});
    for (size_t at = 0; at < min64(row, COUNT_OF(tallies->first_codes)); at++) {
        tallies->recurs |= tallies->first_codes[at] == code;
    }
    if (row < COUNT_OF(tallies->first_codes)) {
        tallies->first_codes[row] = code;
    }
    tallies->numbers += is_number;
    tallies->words += !is_number;
}

/* A few words among numbers are faults, which an error must name. */
static Content content_of(const Survey *survey, size_t at, const PointColumn *column,
                          const Tallies *tallies) {
    const Table *table = survey->table;
    bool is_described = at < described_columns(table);
    bool is_text = tallies->words > tallies->numbers;
    if (at == 0 && !is_text && table->has_header &&
        (table->columns[0].role == ROLE_UNNAMED || strcmp(column->title, "index") == 0) &&
        table->width > 1) {
        return HOLDS_INDEX;
    }
    if (is_text) {
        return (is_described ? table->columns[at].distinct < body_rows(survey) : tallies->recurs)
                   ? HOLDS_CATEGORIES
                   : HOLDS_NAMES;
    }
    return tallies->numbers + tallies->missing > 0 || *column->title ? HOLDS_NUMBERS
                                                                     : HOLDS_NOTHING;
}

static void read_titles(const Survey *survey, PointColumns *set) {
    const Table *table = survey->table;
    CellCursor cursor;
    set->has_titles = table->has_header || table->columns[0].name[0];
    bps_cells_begin(&cursor, survey->names, &table->dialect);
    for (size_t at = table->names_are_shifted;
         set->has_titles && at < set->count && bps_cells_next(&cursor); at++) {
        bps_format(set->columns[at].title, COLUMN_TITLE_BYTES, "%s", cursor.token.text);
    }
}

/* R leaves out the cell above the names of the rows. But commas in numbers make rows wider too. */
static bool has_shifted_titles(const Survey *survey) {
    const Table *table = survey->table;
    const SampleRow *top = &survey->sample.rows[survey->top];
    return table->has_header && body_rows(survey) > 0 && top->fields + 1 == top[1].extent &&
           top->extent == top->fields && top[1].fields == table->fields &&
           (*top->start.at == '"' || *table->dialect.delimiter != ',' ||
            top[1].cells[0].kind == CELL_TEXT || survey->settings->row_names == HEADER_PRESENT);
}

static bool check_delimiter(const Survey *survey) {
    const Settings *settings = survey->settings;
    const Text *start = &survey->start;
    bool is_clear = *settings->decimal_mark != ',' || *settings->delimiter ||
                    *survey->table->dialect.delimiter != ',' ||
                    memchr(start->at, '"', (size_t)(start->end - start->at));
    return is_clear ||
           TEXT_FAIL(survey->text, "commas are decimal marks here, so they cannot separate the "
                                   "columns; give --delimiter, such as ';'");
}

bool bps_describe_point_table(Survey *survey, PointColumns *set) {
    Context *context = survey->text->context;
    Table *table = survey->table;
    const SampleRow *top = &survey->sample.rows[survey->top];
    if (!check_delimiter(survey)) {
        return false;
    }
    if (has_shifted_titles(survey)) {
        table->names_are_shifted = true;
        table->columns[0].role = ROLE_UNNAMED;
    }
    set->count = top->fields + table->names_are_shifted;
    Tallies *tallies = NULL;
    if (!BPS_ALLOCATE(context, set->columns, set->count) ||
        !BPS_ALLOCATE(context, tallies, set->count)) {
        return false;
    }
    announce_header(survey);
    read_titles(survey, set);
    for (size_t row = 0; row < body_rows(survey); row++) {
        CellCursor cursor;
        bps_cells_begin(&cursor, survey->sample.rows[survey->body + row].start, &table->dialect);
        for (size_t at = 0; at < set->count && bps_cells_next(&cursor); at++) {
            tally_cell(&cursor.token, row, &tallies[at]);
        }
    }
    for (size_t at = 0; at < set->count; at++) {
        PointColumn *column = &set->columns[at];
        column->content = content_of(survey, at, column, &tallies[at]);
        column->has_leading_zeros = tallies[at].has_leading_zeros;
        column->counts_up = at < described_columns(table) && table->columns[at].counts_up &&
                            body_rows(survey) >= CONVINCING_ROWS;
    }
    bps_free(tallies);
    return true;
}
