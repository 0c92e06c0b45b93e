/* Chooses the column of values: the one asked for, else by its name, else by its place. A warning
 * lists any others that might be meant. */
#include "formats/table/survey.h"

static size_t column_named(const Survey *survey, const char *name) {
    size_t column = bps_find_column(survey->names, &survey->table->dialect, name);
    return column == NO_COLUMN ? column : column + survey->table->names_are_shifted;
}

size_t bps_find_labelled(const Survey *survey, const char *const *labels, bool among_sides) {
    for (; *labels; labels++) {
        size_t column = column_named(survey, *labels);
        if (column != NO_COLUMN && (among_sides || !is_side(survey->table, column))) {
            return column;
        }
    }
    return NO_COLUMN;
}

static bool take_chosen_column(Survey *survey) {
    Table *table = survey->table;
    const char *wanted = survey->settings->weight_column;
    uint64_t number;
    table->value_column = bps_parse_unsigned(wanted, strlen(wanted), &number)
                              ? number - 1
                              : column_named(survey, wanted);
    if (is_side(table, table->value_column) && !table->sides_are_chosen &&
        survey->origin != FROM_OBJECTS && last_side(table) + 1 < table->fields) {
        table->sides[0] = table->sides[table->sides[0] == table->value_column];
        table->sides[1] = max64(table->sides[0], table->value_column) + 1;
    }
    if (table->value_column < table->fields && !is_side(table, table->value_column)) {
        return true;
    }
    survey->text->line = table->top_line;
    return TEXT_FAIL(
        survey->text, "--weight-column '%.60s' is %s", wanted,
        is_side(table, table->value_column)
            ? "one of the sides; choose another, or the sides with --columns"
        : table->has_header
            ? "no column of this table; give a name from its header, or a number from 1"
            : "no column of this table; give its number from 1, or --header if the "
              "first row has its name");
}

/* Numbers that count nothing: identifiers, row numbers and moments. */
static bool is_no_measure(const Column *column) {
    return column->kind == COLUMN_ROW_NUMBER || bps_names_an_identifier(column->name) ||
           (column->role == ROLE_TIME && (column->is_epoch || !bps_names_a_measure(column->name)));
}

static bool is_candidate(const Table *table, size_t at) {
    const Column *column = &table->columns[at];
    return !is_side(table, at) && is_numeric_column(column) && !is_no_measure(column) &&
           (column->role == ROLE_UNKNOWN || bps_names_a_measure(column->name));
}

/* The first after the sides, or else before them. One whose name is a measure's goes first. */
static size_t find_candidate(const Table *table) {
    size_t count = described_columns(table);
    size_t best = NO_COLUMN;
    for (size_t step = 1; step <= count; step++) {
        size_t at = (last_side(table) + step) % count;
        if (is_candidate(table, at) &&
            (best == NO_COLUMN || (bps_names_a_measure(table->columns[at].name) &&
                                   !bps_names_a_measure(table->columns[best].name)))) {
            best = at;
        }
    }
    return best;
}

size_t bps_find_unlabelled(const Table *table, size_t usual) {
    const Column *column = usual < described_columns(table) ? &table->columns[usual] : NULL;
    bool is_usable = column ? !is_side(table, usual) && is_numeric_column(column) &&
                                  !(table->has_header && is_no_measure(column))
                            : usual < table->fields;
    size_t chosen = is_usable || find_candidate(table) == NO_COLUMN ? usual : find_candidate(table);
    for (size_t at = 0; chosen < described_columns(table) && at < described_columns(table); at++) {
        if (is_candidate(table, at) &&
            bps_names_the_total(table->columns[at].name, table->columns[chosen].name)) {
            return at;
        }
    }
    return chosen;
}

static bool is_rival(const Table *table, const Sought *sought, bool is_labelled, size_t at) {
    const Column *column = &table->columns[at];
    if (at == table->value_column || is_side(table, at) || !is_numeric_column(column)) {
        return false;
    }
    if (!table->has_header) {
        return at > last_side(table) || !column->counts_up;
    }
    return sought->is_named(column->name) || (!is_labelled && is_candidate(table, at));
}

void bps_warn_of_rivals(const Survey *survey, const Sought *sought, bool is_labelled, bool is_odd) {
    const Table *table = survey->table;
    char chosen[QUOTED_COLUMN_BYTES];
    char rivals[ADVICE_BYTES] = "";
    for (size_t at = 0; at < described_columns(table); at++) {
        if (is_rival(table, sought, is_labelled, at)) {
            char rival[QUOTED_COLUMN_BYTES];
            bps_append(rivals, sizeof rivals, "%s %s", *rivals ? " or" : ", and not",
                       bps_quote_column(survey, at, rival));
        }
    }
    if (*rivals || is_odd) {
        bps_text_warn(survey->text, table->top_line, "%s was read as the %s%s; %s",
                      bps_quote_column(survey, table->value_column, chosen), sought->noun,
                      *rivals ? rivals : ", which is a guess", sought->advice);
    }
}

static void warn_of_units(const Survey *survey) {
    size_t at = survey->table->value_column + 1;
    bool are_units = at < described_columns(survey->table) && !is_side(survey->table, at) &&
                     survey->table->columns[at].distinct > 1;
    for (size_t row = 0; are_units && row < body_rows(survey); row++) {
        are_units =
            body_cell(survey, row, at)->is_unit || body_cell(survey, row, at)->kind == CELL_EMPTY;
    }
    if (are_units) {
        bps_text_warn(survey->text, survey->table->first_line,
                      "column %zu seems to hold units that differ, but only the numbers before "
                      "them were read; write the values in one unit",
                      at + 1);
    }
}

static void choose_weights(Survey *survey) {
    static const Sought WEIGHTS = {"weights", "--weight-column decides", bps_names_a_measure};
    Table *table = survey->table;
    size_t labelled = bps_find_labelled(survey, bps_value_labels(true), false);
    bool has_third = survey->origin == FROM_OBJECTS && table->fields > 2 && !is_side(table, 2);
    table->value_column = labelled != NO_COLUMN
                              ? labelled
                              : bps_find_unlabelled(table, has_third ? 2 : table->value_column);
    if (table->value_column >= described_columns(table) ||
        (survey->table->warned_of_shape &&
         (!table->has_header || *table->value_advice ||
          bps_header_is_series(survey, &survey->sample.rows[survey->top], 1)))) {
        return;
    }
    const Column *column = &table->columns[table->value_column];
    bool is_odd = !bps_names_a_measure(column->name) &&
                  (column->kind == COLUMN_TIME || column->is_epoch || names_a_side(column->role) ||
                   table->value_column < last_side(table));
    if (column->numbers == 0 && column->words > 1 && column->distinct > 1 &&
        !*table->value_advice) {
        bps_format(table->value_advice, sizeof table->value_advice, "%s",
                   bps_may_list_names(survey) ? RANKS_ADVICE
                                              : "name a column of numbers with --weight-column");
    }
    if (!table->preamble.konect && (is_numeric_column(column) || column->words == 0)) {
        bps_warn_of_rivals(survey, &WEIGHTS, labelled != NO_COLUMN, is_odd && column->numbers > 0);
    }
}

static bool refuse_absence(Survey *survey) {
    const Table *table = survey->table;
    bool may_be_matrix = survey->origin == FROM_TEXT && table->fields == 2 &&
                         !table->sides_are_chosen && is_numeric_column(&table->columns[1]) &&
                         !names_a_side(table->columns[1].role);
    survey->text->line = table->top_line;
    return TEXT_FAIL(survey->text, "no column of weights follows the two sides; %s",
                     *table->value_advice ? table->value_advice
                     : may_be_matrix
                         ? "add one, or give --format matrix if these numbers are the weights"
                         : "add one, or name it with --weight-column");
}

bool bps_find_value_column(Survey *survey) {
    Table *table = survey->table;
    const Settings *settings = survey->settings;
    if (settings->ranks || survey->follows) {
        table->value_column = settings->ranks ? NO_COLUMN : survey->earlier->value_column;
        return true;
    }
    table->value_column = min64(last_side(table), NO_COLUMN - 2) + 1;
    if (settings->weight_column[0]) {
        return take_chosen_column(survey);
    }
    bool forbids_values = bps_forbids_values(settings);
    if (reads_values(settings) || forbids_values) {
        choose_weights(survey);
        warn_of_units(survey);
    } else if (!table->names_are_shifted) {
        size_t labelled =
            bps_find_labelled(survey, bps_value_labels(survey->origin == FROM_FRAME), false);
        table->value_column = labelled == NO_COLUMN ? table->value_column : labelled;
    }
    if (table->value_column < table->fields) {
        return true;
    }
    if (!reads_values(settings) &&
        (settings->drop_zeros || (forbids_values && table->span_count == 0))) {
        bps_text_warn(survey->text, table->top_line,
                      "--%s finds no values; put them after the two sides, or under the "
                      "header 'weight'",
                      settings->drop_zeros ? "drop-zeros" : "forbid");
    }
    return !reads_values(settings) || refuse_absence(survey);
}
