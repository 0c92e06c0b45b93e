/* Chooses the column of values: the one asked for, else by its name, else the one after the sides.
 */
#include "formats/table/survey.h"

static bool is_side(const Table *table, size_t column) {
    return column == table->sides[0] || column == table->sides[1];
}

static size_t column_named(const Survey *survey, const char *name) {
    size_t column = bps_find_column(survey->names, &survey->table->dialect, name);
    return column == NO_COLUMN ? column : column + survey->table->names_are_shifted;
}

static bool take_chosen_column(Survey *survey) {
    Table *table = survey->table;
    const char *wanted = survey->settings->weight_column;
    uint64_t number;
    table->value_column = bps_parse_unsigned(wanted, strlen(wanted), &number)
                              ? number - 1
                              : column_named(survey, wanted);
    if (is_side(table, table->value_column) && !table->sides_are_chosen &&
        max64(table->sides[0], table->sides[1]) + 1 < table->fields) {
        table->sides[0] = table->sides[table->sides[0] == table->value_column];
        table->sides[1] = max64(table->sides[0], table->value_column) + 1;
    }
    if (table->value_column < table->fields && !is_side(table, table->value_column)) {
        return true;
    }
    survey->text->line = table->top_line;
    return TEXT_FAIL(survey->text, "--weight-column '%.60s' is %s", wanted,
                     is_side(table, table->value_column)
                         ? "one of the sides; choose another, or the sides with --columns"
                         : "no column of this table; give its number from 1, or --header if the "
                           "first row has its name");
}

static void find_by_name(Survey *survey) {
    Table *table = survey->table;
    bool are_weights = reads_values(survey->settings);
    const char *chosen = NULL;
    for (const char *const *name = bps_value_labels(are_weights);
         *name && (are_weights || !table->names_are_shifted); name++) {
        size_t column = column_named(survey, *name);
        if (column == NO_COLUMN || is_side(table, column)) {
            continue;
        }
        if (chosen && are_weights) {
            bps_text_warn(survey->text, table->top_line,
                          "'%s' was read as the weights, and not '%s'; --weight-column decides",
                          chosen, *name);
        }
        if (chosen) {
            return;
        }
        chosen = *name;
        table->value_column = column;
    }
    const Column *column = table->value_column < described_columns(table)
                               ? &table->columns[table->value_column]
                               : NULL;
    if (are_weights && !chosen && column && column->role != ROLE_MEASURE &&
        (column->kind == COLUMN_TIME || column->is_epoch || names_a_side(column->role) ||
         (table->has_header && table->fields > table->value_column + 1))) {
        bps_text_warn(
            survey->text, table->top_line,
            "column %zu was read as the weights, which is a guess; --weight-column decides",
            table->value_column + 1);
    }
}

bool bps_find_value_column(Survey *survey) {
    Table *table = survey->table;
    table->value_column = max64(table->sides[0], table->sides[1]) + 1;
    if (survey->follows) {
        table->value_column = survey->earlier->value_column;
    } else if (survey->settings->weight_column[0]) {
        return take_chosen_column(survey);
    } else {
        find_by_name(survey);
    }
    if (table->value_column >= table->fields && reads_values(survey->settings)) {
        survey->text->line = table->top_line;
        return TEXT_FAIL(
            survey->text,
            "no column of weights follows the two sides; add one, or name it with --weight-column");
    }
    if (table->value_column >= table->fields && survey->settings->drop_zeros) {
        bps_text_warn(survey->text, table->top_line,
                      "--drop-zeros finds no values; put them after the two sides, or under the "
                      "header 'weight'");
    }
    return true;
}
