/* Rows that have several offline columns: those that --columns lists, those that --ranks finds, and
 * the warning where a table seems to have such. */
#include "formats/table/survey.h"

static bool add_span(Table *table, size_t first, size_t last) {
    if (table->span_count == MAX_SPANS || first > last || first == NO_COLUMN) {
        return false;
    }
    table->spans[table->span_count++] = (Span){first, last};
    return true;
}

/* "4", "3-5", or "3-" for all from there on. */
static bool parse_span(const char *text, Span *span) {
    size_t length = strcspn(text, "-");
    uint64_t first;
    uint64_t last = NO_COLUMN;
    bool ok = bps_parse_unsigned(text, length, &first) &&
              (!text[length] || !text[length + 1] ||
               bps_parse_unsigned(text + length + 1, strlen(text + length + 1), &last));
    *span = (Span){first - 1, (text[length] ? last : first) - 1};
    return ok;
}

bool bps_resolve_columns(Survey *survey, Text line) {
    Table *table = survey->table;
    char item[COLUMNS_BYTES];
    uint64_t number;
    const char *online = survey->settings->columns[0];
    table->sides[0] = bps_parse_unsigned(online, strlen(online), &number)
                          ? number - 1
                          : bps_find_column(line, &table->dialect, online);
    bool ok = table->sides[0] != NO_COLUMN;
    table->span_count = 0;
    for (const char *rest = survey->settings->columns[1];
         ok && bps_next_item(&rest, item, sizeof item);) {
        Span span;
        bool is_span = parse_span(item, &span);
        size_t named = is_span && !strchr(item, '-') ? NO_COLUMN
                                                     : bps_find_column(line, &table->dialect, item);
        ok = named != NO_COLUMN ? add_span(table, named, named)
                                : is_span && add_span(table, span.first, span.last);
    }
    table->sides[1] = ok ? table->spans[0].first : NO_COLUMN;
    if (table->span_count == 1 && table->spans[0].last == table->sides[1]) {
        table->span_count = 0;
    }
    return ok;
}

size_t bps_place_of(const Table *table, size_t column) {
    size_t place = 1;
    for (const Span *span = table->spans; span < table->spans + table->span_count; span++) {
        if (column >= span->first && column <= span->last) {
            return place + column - span->first;
        }
        place += span->last - span->first + 1;
    }
    return table->span_count == 0 && column == table->sides[1];
}

/* The columns with names such as "First choice", and the one before them that names the chooser. */
typedef struct {
    size_t online;
    size_t rival;
    size_t count;
    size_t columns[DESCRIBED_COLUMNS];
} Choices;

/* By their numbers if they all have one, as a form's columns may be in any order. */
static void sort_choices(const Table *table, Choices *choices) {
    const Column *columns = table->columns;
    size_t *order = choices->columns;
    for (size_t at = 0; at < choices->count; at++) {
        if (columns[order[at]].choice == UNNUMBERED_CHOICE) {
            return;
        }
    }
    for (size_t next = 1; next < choices->count; next++) {
        for (size_t at = next; at > 0 && columns[order[at - 1]].choice > columns[order[at]].choice;
             at--) {
            size_t moved = order[at];
            order[at] = order[at - 1];
            order[at - 1] = moved;
        }
    }
}

static bool find_named_choices(const Table *table, Choices *choices) {
    *choices = (Choices){.online = NO_COLUMN, .rival = NO_COLUMN};
    for (size_t at = 0; at < described_columns(table); at++) {
        const Column *column = &table->columns[at];
        bool is_first = choices->count == 0 && choices->online != NO_COLUMN &&
                        at + 1 < described_columns(table) && column[1].choice == 2 &&
                        !names_a_side(column->role);
        if (at > 0 && (column->choice || is_first)) {
            choices->columns[choices->count++] = at;
        } else if (choices->count == 0 && column->kind != COLUMN_TIME &&
                   column->kind != COLUMN_EMPTY && column->role != ROLE_UNNAMED) {
            size_t *found = choices->online == NO_COLUMN ? &choices->online : &choices->rival;
            *found = min64(*found, at);
        }
    }
    choices->online = choices->online == NO_COLUMN ? 0 : choices->online;
    sort_choices(table, choices);
    return choices->count >= 2;
}

bool bps_names_choices(const Table *table) {
    return find_named_choices(table, &(Choices){0});
}

static bool has_twice(const Survey *survey, size_t row, size_t first) {
    for (size_t at = first; at < described_columns(survey->table); at++) {
        const Cell *cell = body_cell(survey, row, at);
        for (size_t other = first; other < at && is_name(cell) && !cell->is_zero; other++) {
            if (body_cell(survey, row, other)->code == cell->code) {
                return true;
            }
        }
    }
    return false;
}

/* Whether a name in the first of these columns is in a later one too. */
static bool shares_a_name(const Survey *survey, size_t first) {
    size_t rows = body_rows(survey);
    for (size_t row = 0; row < rows; row++) {
        const Cell *cell = body_cell(survey, row, first);
        for (size_t at = rows * (first + 1);
             is_name(cell) && at < rows * described_columns(survey->table); at++) {
            if (body_cell(survey, at % rows, at / rows)->code == cell->code) {
                return true;
            }
        }
    }
    return false;
}

static bool is_padded(const Survey *survey, size_t first) {
    bool has_padding = false;
    for (size_t row = 0; row < body_rows(survey); row++) {
        size_t at = min64(survey->table->width, DESCRIBED_COLUMNS);
        for (; at > first && is_padding(body_cell(survey, row, at - 1)); at--) {
            has_padding = true;
        }
        for (; at > first; at--) {
            if (is_padding(body_cell(survey, row, at - 1))) {
                return false;
            }
        }
    }
    return has_padding;
}

bool bps_may_list_names(const Survey *survey) {
    const Table *table = survey->table;
    size_t first = table->sides[0] + 1;
    bool may = first + 1 < min64(table->width, DESCRIBED_COLUMNS) && body_rows(survey) > 1 &&
               table->columns[first - 1].distinct == body_rows(survey);
    for (size_t row = 0; may && row < body_rows(survey); row++) {
        may = !has_twice(survey, row, first);
    }
    for (size_t at = first; may && at < min64(table->width, DESCRIBED_COLUMNS); at++) {
        const Column *column = &table->columns[at];
        may = column->fractions == 0 && !bps_names_a_measure(column->name) &&
              column->kind != COLUMN_TIME && !column->is_epoch &&
              (column->words == 0) == (table->columns[first].words == 0);
    }
    return may;
}

bool bps_may_list_choices(const Survey *survey) {
    size_t first = survey->table->sides[0] + 1;
    return bps_may_list_names(survey) && shares_a_name(survey, first);
}

static bool seem_to_list_names(const Survey *survey) {
    size_t first = survey->table->sides[0] + 1;
    return bps_may_list_names(survey) &&
           (survey->table->columns[first].words > 0
                ? shares_a_name(survey, first) || is_padded(survey, first + 1)
                : is_padded(survey, first + 1) &&
                      (survey->table->width > first + 2 || shares_a_name(survey, first)));
}

static void advise(const Survey *survey, const Choices *named, char *advice, size_t capacity) {
    const Table *table = survey->table;
    bool is_whole_row = named->count < 2 ? table->sides[0] == 0
                                         : named->online == 0 && named->count + 1 == table->width;
    if (reads_values(survey->settings)) {
        bps_format(advice, capacity, RANKS_ADVICE);
        return;
    }
    bps_format(advice, capacity, "if %s list neighbours, give ",
               is_whole_row ? "all the others" : "several");
    if (is_whole_row && survey->origin == FROM_TEXT) {
        bps_advise_adjlist(survey, advice, capacity);
    } else if (named->count < 2) {
        bps_append(advice, capacity, "--columns %zu,%zu-", table->sides[0] + 1,
                   table->sides[0] + 2);
    } else {
        bps_append(advice, capacity, "--columns %zu", named->online + 1);
        for (size_t at = 0; at < named->count; at++) {
            bps_append(advice, capacity, ",%zu", named->columns[at] + 1);
        }
    }
    bps_append(advice, capacity, "; --ranks reads them as choices, the best first");
}

bool bps_warn_of_choices(Survey *survey) {
    Table *table = survey->table;
    Choices named;
    bool has_sides = names_a_side(table->columns[table->sides[1]].role) && table->sides[0] == 0 &&
                     names_a_side(table->columns[0].role) &&
                     !table->columns[table->sides[1]].choice &&
                     !bps_labels_begin_alike(table->columns[1].name, table->columns[2].name);
    if (has_sides || !(find_named_choices(table, &named) || seem_to_list_names(survey))) {
        return false;
    }
    advise(survey, &named, table->value_advice, sizeof table->value_advice);
    bps_text_warn(survey->text, table->top_line,
                  "only one of the %zu columns was read as the offline side; %s", table->width,
                  table->value_advice);
    return true;
}

/* As under the names of projects, where each cell is that project's rank. */
static bool holds_places(const Survey *survey, size_t first) {
    const Table *table = survey->table;
    bool holds =
        body_rows(survey) > 1 && (table->has_header || body_cell(survey, 1, first)->is_ordinal);
    for (size_t row = !table->has_header; holds && row < body_rows(survey); row++) {
        for (size_t at = first; at < described_columns(table); at++) {
            const Cell *cell = body_cell(survey, row, at);
            holds &= !is_name(cell) || cell->is_ordinal ||
                     (cell->kind == CELL_INTEGER && cell->code <= table->width - first);
        }
    }
    return holds;
}

static bool take_whole_rows(Survey *survey) {
    Table *table = survey->table;
    size_t first = table->sides[0];
    while (first + 2 < described_columns(table) &&
           (table->columns[first].has_clock ||
            (table->columns[first].role == ROLE_UNNAMED && !table->columns[first].is_text))) {
        first++;
    }
    table->sides[0] = first;
    table->sides[1] = first + 1;
    for (size_t at = first + 2; at < described_columns(table); at++) {
        const Column *column = &table->columns[at];
        if (is_numeric_column(column) && bps_names_a_measure(column->name) &&
            !strpbrk(column->name, "0123456789")) {
            survey->text->line = table->top_line;
            return TEXT_FAIL(survey->text,
                             "the column '%s' holds values, and no choices; if each row is one "
                             "pair, give --minimize in place of --ranks; else --columns decides",
                             column->name);
        }
    }
    if (holds_places(survey, first + 1)) {
        bps_text_warn(
            survey->text, table->top_line,
            "the cells were read as the names of choices; if each is its column's rank, "
            "write it as a number, and give --minimize --format matrix in place of --ranks");
    } else if (table->columns[first].distinct < body_rows(survey)) {
        bps_text_warn(survey->text, table->first_line,
                      "some names in column %zu have several rows of choices, which were joined; "
                      "--columns decides which column has the names",
                      first + 1);
    }
    return survey->settings->lists == LISTS_PRESENT ||
           (first + 1 < DESCRIBED_COLUMNS && table->columns[first + 1].kind == COLUMN_LIST) ||
           add_span(table, first + 1, NO_COLUMN - 1);
}

bool bps_find_choices(Survey *survey) {
    Table *table = survey->table;
    Choices named;
    if (!find_named_choices(table, &named)) {
        return take_whole_rows(survey);
    }
    table->sides[0] = named.online;
    table->sides[1] = named.columns[0];
    for (size_t at = 0; at < named.count; at++) {
        add_span(table, named.columns[at], named.columns[at]);
    }
    /* The choices may go on beyond the described columns. */
    Span *last = &table->spans[table->span_count - 1];
    char name[QUOTED_COLUMN_BYTES];
    while (last->last + 1 >= DESCRIBED_COLUMNS && last->last + 1 < table->fields &&
           bps_choice_named(bps_quote_column(survey, last->last + 1, name))) {
        last->last++;
    }
    for (size_t at = 0; at < named.count; at++) {
        unsigned number = table->columns[named.columns[at]].choice;
        if (number && number != at + 1) {
            bps_text_warn(
                survey->text, table->top_line,
                "'%s' was read as choice %zu; --columns decides which are read, and their order",
                table->columns[named.columns[at]].name, at + 1);
            break;
        }
    }
    if (named.rival != NO_COLUMN) {
        bps_text_warn(survey->text, table->top_line,
                      "'%s' was read as the names, and not '%s'; --columns decides",
                      table->columns[named.online].name, table->columns[named.rival].name);
    }
    return true;
}
