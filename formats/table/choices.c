/* Rows of choices: the columns that --ranks reads, and the warning where a table seems to have
 * such. */
#include "formats/table/survey.h"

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
    if (has_sides || !(find_named_choices(table, &named) || bps_seem_to_list_names(survey))) {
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
    } else if (body_rows(survey) > 3 && first + 3 < described_columns(table) &&
               !bps_shares_a_name(survey, first + 1) && bps_shares_a_name(survey, first + 2)) {
        bps_text_warn(survey->text, table->first_line,
                      "column %zu was read as the first choice, but no later one has any of its "
                      "names; --columns decides",
                      first + 2);
    }
    return survey->settings->lists == LISTS_PRESENT ||
           (first + 1 < DESCRIBED_COLUMNS && table->columns[first + 1].kind == COLUMN_LIST) ||
           bps_add_span(table, first + 1, NO_COLUMN - 1);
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
        bps_add_span(table, named.columns[at], named.columns[at]);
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
