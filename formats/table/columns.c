/* The kind of each column, from its name and its first values. */
#include "formats/table/survey.h"

enum { LARGEST_RATING = 10 };

static void name_columns(Survey *survey) {
    Table *table = survey->table;
    const SampleRow *top = &survey->sample.rows[survey->top];
    table->names_are_shifted = table->has_header && body_rows(survey) > 0 &&
                               top->fields + 1 == top[1].fields && top->fields < top[1].filled &&
                               bps_column_counts_up(&survey->sample, survey->body, 0) &&
                               body_cell(survey, 0, 0)->code <= 1 && !table->sides_are_chosen;
    table->names_are_shifted |= table->has_header && table->shape == TABLE_OF_VERTICES &&
                                body_rows(survey) > 0 && top->fields + 1 == top[1].extent &&
                                top->extent == top->fields;
    table->columns[0].role = table->names_are_shifted ? ROLE_UNNAMED : ROLE_UNKNOWN;
    CellCursor cursor;
    bps_cells_begin(&cursor, survey->names, &table->dialect);
    for (size_t at = table->names_are_shifted; at < DESCRIBED_COLUMNS && bps_cells_next(&cursor);
         at++) {
        Column *column = &table->columns[at];
        bps_format(column->name, sizeof column->name, "%s", cursor.token.text);
        column->role = bps_role_of(cursor.token.text);
        column->choice = bps_choice_named(cursor.token.text);
    }
    /* A comment names the columns only if it has a word for each. */
    if (!table->has_header && (cursor.count != table->fields || cursor.more)) {
        memset(table->columns, 0, sizeof table->columns);
        survey->names = table->shape == TABLE_OF_VERTICES ? (Text){0} : survey->names;
    }
}

static size_t count_distinct(const Survey *survey, size_t column) {
    size_t distinct = 0;
    for (size_t row = 0; row < body_rows(survey); row++) {
        size_t other = 0;
        while (body_cell(survey, other, column)->code != body_cell(survey, row, column)->code) {
            other++;
        }
        distinct += other == row;
    }
    return distinct;
}

/* Seconds or milliseconds from 1990 to 2040. */
static bool is_epoch(uint64_t value) {
    const uint64_t first = 631152000;
    const uint64_t last = 2208988800;
    return (value >= first && value < last) || (value >= 1000 * first && value < 1000 * last);
}

typedef struct {
    size_t filled;
    size_t dates;
    size_t fractions; /* numbers that could not be names: with a sign, a fraction or an exponent */
    size_t bracketed;
    size_t plain_lists;
    size_t long_lists;
} Tallies;

static Tallies tally_values(const Survey *survey, size_t at, Column *column) {
    Tallies tallies = {0};
    column->is_small = column->is_epoch = true;
    for (size_t row = 0; row < body_rows(survey); row++) {
        const Cell *cell = body_cell(survey, row, at);
        column->numbers += is_numeric(cell) || cell->is_quantity || cell->is_infinite;
        column->fractions += cell->is_fraction;
        column->words += is_word_cell(cell);
        if (cell->kind == CELL_EMPTY || (cell->is_missing && !cell->is_arrow)) {
            continue;
        }
        tallies.filled++;
        tallies.dates += cell->is_date;
        tallies.fractions += cell->kind == CELL_NUMBER && cell->stem != 0 &&
                             !(cell->has_items && at == survey->table->sides[1]);
        tallies.bracketed += cell->is_bracketed;
        tallies.plain_lists += cell->is_plain_list;
        tallies.long_lists += cell->has_items;
        column->is_text |= cell->kind == CELL_TEXT && !cell->is_infinite && !cell->is_truth;
        column->has_clock |= cell->has_clock;
        column->is_small &=
            cell->is_truth || (cell->kind == CELL_INTEGER && cell->code <= LARGEST_RATING);
        column->is_epoch &= cell->kind == CELL_INTEGER && is_epoch(cell->code);
    }
    column->is_epoch &= tallies.filled > 0;
    return tallies;
}

static ColumnKind kind_of(const Column *column, const Tallies *tallies) {
    size_t filled = tallies->filled;
    if (filled == 0) {
        return COLUMN_EMPTY;
    }
    if (column->role == ROLE_UNNAMED ? !column->is_text
                                     : column->role == ROLE_INDEX && column->counts_up) {
        return COLUMN_ROW_NUMBER;
    }
    /* One name in brackets may be just that, as a GUID is. */
    if (tallies->bracketed == filled &&
        (tallies->long_lists > 0 || tallies->plain_lists == filled)) {
        return COLUMN_LIST;
    }
    if (names_a_side(column->role)) {
        return COLUMN_IDENTIFIER;
    }
    if (tallies->dates == filled || column->role == ROLE_TIME) {
        return COLUMN_TIME;
    }
    if (!column->is_text && (column->role == ROLE_MEASURE || tallies->fractions > 0)) {
        return COLUMN_MEASURE;
    }
    return column->distinct == 1 && filled > 2 ? COLUMN_CONSTANT : COLUMN_IDENTIFIER;
}

void bps_describe_columns(Survey *survey) {
    Table *table = survey->table;
    name_columns(survey);
    table->width = 1;
    for (size_t index = survey->top; index < survey->sample.count; index++) {
        table->width = max64(table->width, survey->sample.rows[index].extent);
    }
    /* Rows of choices need not be equally long. */
    if (survey->settings->ranks ||
        table->columns[min64(table->width, DESCRIBED_COLUMNS) - 1].choice) {
        table->fields = max64(table->fields, table->width);
    }
    table->width = min64(table->width, table->fields);
    for (size_t at = 0; at < described_columns(table); at++) {
        Column *column = &table->columns[at];
        const Tallies tallies = tally_values(survey, at, column);
        column->distinct = count_distinct(survey, at);
        column->counts_up = bps_column_counts_up(&survey->sample, survey->body, at);
        column->kind = kind_of(column, &tallies);
    }
}

/* Also of a column beyond the described ones. */
static void find_name(const Survey *survey, size_t at, char name[TITLE_BYTES]) {
    const Table *table = survey->table;
    bps_format(name, TITLE_BYTES, "%s", at < DESCRIBED_COLUMNS ? table->columns[at].name : "");
    CellCursor cursor;
    bps_cells_begin(&cursor, survey->names, &table->dialect);
    while (table->has_header && at >= DESCRIBED_COLUMNS && bps_cells_next(&cursor)) {
        if (cursor.count - 1 + table->names_are_shifted == at) {
            bps_format(name, TITLE_BYTES, "%s", cursor.token.text);
        }
    }
}

const char *bps_quote_column(const Survey *survey, size_t at, char quoted[QUOTED_COLUMN_BYTES]) {
    char name[TITLE_BYTES];
    find_name(survey, at, name);
    if (*name) {
        bps_format(quoted, QUOTED_COLUMN_BYTES, "'%s'", name);
    } else {
        bps_format(quoted, QUOTED_COLUMN_BYTES, "column %zu", at + 1);
    }
    return quoted;
}

void bps_title_columns(Survey *survey) {
    Table *table = survey->table;
    const size_t columns[] = {table->sides[0], table->sides[1], table->value_column};
    for (size_t which = 0; which < COUNT_OF(columns); which++) {
        find_name(survey, columns[which], table->titles[which]);
        if (columns[which] == NO_COLUMN) {
            bps_format(table->titles[which], TITLE_BYTES, "its place");
        } else if (!*table->titles[which]) {
            bps_format(table->titles[which], TITLE_BYTES, "column %zu", columns[which] + 1);
        }
    }
}

bool bps_column_rises(const Survey *survey, size_t at) {
    bool rises = true;
    for (size_t row = 1; row < body_rows(survey); row++) {
        rises &= body_cell(survey, row, at)->kind == CELL_INTEGER &&
                 body_cell(survey, row, at)->code > body_cell(survey, row - 1, at)->code;
    }
    return rises;
}

bool bps_columns_are_twins(const Survey *survey, size_t first, size_t second) {
    enum { CONVINCING_REPEATS = 3 };
    const Column *columns = survey->table->columns;
    bool are_twins = columns[first].distinct == columns[second].distinct &&
                     columns[first].distinct > 1 &&
                     columns[first].distinct + CONVINCING_REPEATS <= body_rows(survey);
    for (size_t row = 0; are_twins && row < body_rows(survey); row++) {
        for (size_t other = 0; other < row; other++) {
            are_twins &=
                body_cell(survey, row, first)->code != body_cell(survey, other, first)->code ||
                body_cell(survey, row, second)->code == body_cell(survey, other, second)->code;
        }
    }
    return are_twins;
}

bool bps_columns_resemble(const Survey *survey, size_t first, size_t second) {
    for (size_t row = 0; row < body_rows(survey); row++) {
        const Cell *cell = body_cell(survey, row, first);
        for (size_t other = 0; other < body_rows(survey); other++) {
            const Cell *rival = body_cell(survey, other, second);
            if (cell->kind != CELL_EMPTY && cell->kind == rival->kind &&
                cell->stem == rival->stem) {
                return true;
            }
        }
    }
    return false;
}
