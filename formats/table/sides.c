/* Chooses the two sides. They are the first two columns after any unnamed index, unless one of
 * those is plainly no side and the header names two that are. Where that is only likely, they stay,
 * and a warning names the others. */
#include "formats/table/survey.h"

enum { CONVINCING_ROWS = 8 };

static const char *const KIND_NAMES[] = {[COLUMN_IDENTIFIER] = "an attribute",
                                         [COLUMN_EMPTY] = "empty",
                                         [COLUMN_ROW_NUMBER] = "a row number",
                                         [COLUMN_CONSTANT] = "the same in every row",
                                         [COLUMN_TIME] = "a time",
                                         [COLUMN_MEASURE] = "a measure",
                                         [COLUMN_LIST] = "a list"};

static const char SECOND_NAME[] = "another name for the column before it";

static bool skip_unnamed_columns(Survey *survey) {
    Table *table = survey->table;
    size_t first = table->sides[0];
    while (table->has_header && first + 1 < described_columns(table) &&
           table->columns[first].role == ROLE_UNNAMED) {
        if (table->columns[first].is_text || first + 2 >= table->fields) {
            if (survey->origin != FROM_TEXT) {
                first += !*table->columns[first].name && first + 2 < table->fields;
                break;
            }
            survey->text->line = table->top_line;
            return TEXT_FAIL(survey->text,
                             "the first column has no name, and may be an index or a side; choose "
                             "the two sides with --columns, or give --format matrix");
        }
        first++;
    }
    table->sides[0] = first;
    table->sides[1] = first + 1;
    const SampleRow *top = &survey->sample.rows[survey->top];
    if (table->names_are_shifted) {
        bps_text_warn(
            survey->text, table->top_line,
            "the first column has no name, and was skipped as an index; --columns decides");
    } else if (table->has_header && body_rows(survey) > 0 && top->fields < top[1].filled) {
        bps_text_warn(survey->text, table->top_line,
                      "the header has fewer fields than the rows; columns 1 and 2 were read; "
                      "--columns decides");
    }
    return true;
}

static size_t find_role(const Table *table, Role role) {
    size_t found = NO_COLUMN;
    for (size_t at = described_columns(table); at-- > 0;) {
        found = table->columns[at].role == role ? at : found;
    }
    return found;
}

/* The first two columns that `accepts` takes, other than `but` and a second name for the first. */
static bool find_pair(const Table *table, bool (*accepts)(const Column *), size_t but,
                      size_t pair[2]) {
    size_t found = 0;
    for (size_t at = 0; at < described_columns(table) && found < 2; at++) {
        const Column *column = &table->columns[at];
        if (at != but && accepts(column) &&
            !(found && bps_labels_name_one_thing(table->columns[pair[0]].name, column->name))) {
            pair[found++] = at;
        }
    }
    return found == 2;
}

static bool is_named_side(const Column *column) {
    return names_a_side(column->role) && column->kind != COLUMN_EMPTY;
}

static bool may_be_side(const Column *column) {
    return is_named_side(column) ||
           ((column->kind == COLUMN_IDENTIFIER || column->kind == COLUMN_LIST) &&
            column->role != ROLE_UNNAMED && column->role != ROLE_TYPE);
}

static bool find_directed_pair(const Table *table, size_t pair[2]) {
    pair[0] = find_role(table, ROLE_SOURCE);
    pair[1] = find_role(table, ROLE_TARGET);
    return pair[0] != NO_COLUMN && pair[1] != NO_COLUMN;
}

static bool find_named_pair(const Table *table, size_t but, size_t pair[2]) {
    return (find_directed_pair(table, pair) && pair[0] != but && pair[1] != but) ||
           find_pair(table, is_named_side, but, pair);
}

/* A day can be a side, as in nurse,date,shift; so can a label, as in image,label,worker. */
static bool is_plainly_no_side(const Table *table, int side) {
    const Column *column = &table->columns[table->sides[side]];
    bool is_directed = find_directed_pair(table, (size_t[2]){0});
    switch (column->kind) {
    case COLUMN_ROW_NUMBER:
    case COLUMN_EMPTY:
        return true;
    case COLUMN_MEASURE:
        return column->role == ROLE_MEASURE;
    case COLUMN_TIME:
        return column->has_clock || !column->is_text || side == 0 || is_directed;
    default:
        return (strcmp(table->columns[0].name, ":START_ID") == 0 && !names_a_side(column->role) &&
                is_directed) ||
               (column->role == ROLE_TYPE && (is_directed || column->kind == COLUMN_CONSTANT));
    }
}

static bool is_weight_label(const char *name) {
    const char *const *label = bps_value_labels(true);
    while (*label && !is_word(name, *label)) {
        label++;
    }
    return *label != NULL;
}

static bool move_to_named_sides(Survey *survey) {
    Table *table = survey->table;
    size_t pair[2];
    for (int side = 0; side < 2; side++) {
        const Column *column = &table->columns[table->sides[side]];
        bool has_weights = column->kind == COLUMN_MEASURE && is_weight_label(column->name);
        if (is_plainly_no_side(table, side) &&
            (find_named_pair(table, table->sides[side], pair) ||
             (has_weights && find_pair(table, may_be_side, table->sides[side], pair)))) {
            bool is_clear =
                has_weights && (reads_values(survey->settings) || survey->origin == FROM_FRAME);
            if (!is_clear &&
                (!survey->earlier || memcmp(survey->earlier->sides, pair, sizeof pair) != 0)) {
                bps_text_warn(
                    survey->text, table->top_line,
                    "%s is %s, so '%s' and '%s' were read as the sides; --columns decides",
                    bps_quote_column(survey, table->sides[side], (char[QUOTED_COLUMN_BYTES]){""}),
                    KIND_NAMES[column->kind], table->columns[pair[0]].name,
                    table->columns[pair[1]].name);
            }
            memcpy(table->sides, pair, sizeof pair);
            return true;
        }
    }
    return false;
}

/* Between two columns that are alike, one with few values names the relation. */
static bool is_between_likes(const Survey *survey, size_t at) {
    const Column *columns = survey->table->columns;
    return at > 0 && at + 1 < described_columns(survey->table) && columns[at].is_text &&
           columns[at + 1].kind == COLUMN_IDENTIFIER && !columns[at + 1].is_small &&
           2 * columns[at].distinct <= columns[at + 1].distinct &&
           bps_columns_resemble(survey, at - 1, at + 1) &&
           !bps_columns_resemble(survey, at - 1, at);
}

static bool looks_like_index(const Survey *survey, size_t at) {
    const Table *table = survey->table;
    const Column *columns = table->columns;
    if (columns[at].role != ROLE_UNKNOWN) {
        return (columns[at].role == ROLE_INDEX &&
                !bps_labels_begin_alike(columns[at].name, columns[at + 1].name)) ||
               (columns[at].counts_up && body_rows(survey) >= 3 && at == table->sides[0] &&
                find_pair(table, is_named_side, at, (size_t[2]){0}));
    }
    if (!columns[at].counts_up || body_rows(survey) < 3) {
        return false;
    }
    /* Else these are as likely users 1, 2, 3 with an item and a rating each. */
    const Column *third = &columns[table->sides[1] + 1];
    bool is_rated = (third->is_small && (table->fields == 3 || !third[1].is_text) &&
                     body_rows(survey) < CONVINCING_ROWS) ||
                    (third->kind == COLUMN_MEASURE && table->fields == 3);
    return !is_rated || (body_cell(survey, 0, at)->code == 0 && *table->dialect.delimiter != ' ');
}

/* NULL, or why a side may be none. */
static const char *reason_to_warn(const Survey *survey, int side) {
    const Table *table = survey->table;
    size_t at = table->sides[side];
    const Column *column = &table->columns[at];
    /* Then the only other column is needed for the values. */
    if (reads_values(survey->settings) && table->width == table->sides[0] + 3 &&
        column->role == ROLE_UNKNOWN && column->kind != COLUMN_MEASURE) {
        return NULL;
    }
    if (side == 1 && (bps_labels_name_one_thing(column[-1].name, column->name) ||
                      (!names_a_side(column->role) && bps_columns_are_twins(survey, at - 1, at)))) {
        return SECOND_NAME;
    }
    if (looks_like_index(survey, at)) {
        return "an index";
    }
    if (names_a_side(column->role) || column->kind == COLUMN_LIST) {
        return NULL;
    }
    if (column->kind != COLUMN_IDENTIFIER || column->role == ROLE_TYPE ||
        is_between_likes(survey, at)) {
        return KIND_NAMES[column->kind];
    }
    size_t pair[2];
    return find_named_pair(table, at, pair) && (pair[0] > table->sides[1] || side == 1)
               ? "something else"
               : NULL;
}

static void name_for_option(const Table *table, size_t at, char *option, size_t capacity) {
    static const char PLAIN[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";
    const char *name = table->columns[at].name;
    bool is_plain = table->has_header && !table->names_are_shifted && *name && !is_digit(*name) &&
                    !name[strspn(name, PLAIN)] && strlen(name) + 1 < sizeof table->columns[at].name;
    for (size_t other = 0; other < at; other++) {
        is_plain = is_plain && strcmp(table->columns[other].name, name) != 0;
    }
    if (is_plain) {
        bps_format(option, capacity, "%s", name);
    } else {
        bps_format(option, capacity, "%zu", at + 1);
    }
}

/* user, item, rating and time, as so many data sets have them. */
static bool ends_in_rating_and_time(const Table *table) {
    const Column *rest = &table->columns[table->sides[1] + 1];
    return table->fields == table->sides[1] + 3 && table->fields <= DESCRIBED_COLUMNS &&
           (rest[0].is_small || rest[0].kind == COLUMN_MEASURE) && !names_a_side(rest[0].role) &&
           (rest[1].is_epoch || rest[1].kind == COLUMN_TIME) &&
           (rest[0].is_small || rest[0].distinct <= 10) &&
           table->columns[table->sides[0]].role == ROLE_UNKNOWN &&
           !table->columns[table->sides[1]].has_clock && !table->columns[table->sides[0]].has_clock;
}

static void warn_of_sides(Survey *survey) {
    Table *table = survey->table;
    for (int side = 0; side < 2; side++) {
        size_t at = table->sides[side];
        const char *reason = reason_to_warn(survey, side);
        size_t pair[2];
        bool has_pair =
            reason && (find_named_pair(table, at, pair) || find_pair(table, may_be_side, at, pair));
        /* The last column is then needed for the values. */
        has_pair = has_pair && !(reason == SECOND_NAME && reads_values(survey->settings) &&
                                 pair[1] + 1 == table->width);
        if (!has_pair && reason == SECOND_NAME &&
            bps_labels_name_one_thing(table->columns[at - 1].name, table->columns[at].name) &&
            table->width > 3) {
            bps_text_warn(survey->text, table->top_line,
                          "column %zu was read as a side, but seems to be %s; --columns decides",
                          at + 1, reason);
        }
        if (!has_pair) {
            continue;
        }
        char options[2][sizeof table->columns[0].name];
        name_for_option(table, pair[0], options[0], sizeof options[0]);
        name_for_option(table, pair[1], options[1], sizeof options[1]);
        PendingWarning pending = {.line = table->top_line};
        bps_format(pending.warning, sizeof pending.warning,
                   "column %zu was read as a side, but seems to be %s; if so, give --columns %s,%s",
                   at + 1, reason, options[0], options[1]);
        /* In sorted rows a true side, too, is constant at first. */
        if (reason == KIND_NAMES[COLUMN_CONSTANT]) {
            table->unless_side_varies = pending;
            table->constant_side = side;
        } else {
            bps_text_warn(survey->text, pending.line, "%s", pending.warning);
            return;
        }
    }
}

static bool refuse_arrows(Survey *survey) {
    bool is_arrow =
        survey->origin == FROM_TEXT && survey->table->fields >= 3 && body_rows(survey) > 0;
    for (size_t row = 0; is_arrow && row < body_rows(survey); row++) {
        is_arrow = body_cell(survey, row, 1)->is_arrow;
    }
    if (is_arrow) {
        survey->text->line = survey->table->first_line;
        return TEXT_FAIL(survey->text, "the second column is an arrow; give --columns 1,3");
    }
    return true;
}

static bool is_plain_key(const Column *column) {
    return column->kind != COLUMN_EMPTY && column->role != ROLE_TIME &&
           column->role != ROLE_MEASURE && column->role != ROLE_TYPE;
}

static size_t count_columns(const Table *table, bool (*accepts)(const Column *), Role role) {
    size_t count = 0;
    for (size_t at = 0; at < described_columns(table); at++) {
        count += accepts(&table->columns[at]) &&
                 (role == ROLE_UNKNOWN || table->columns[at].role == role);
    }
    return count;
}

/* The order of an object's keys may mean nothing, so their names go first. */
static bool find_keyed_sides(Survey *survey) {
    Table *table = survey->table;
    size_t *sides = table->sides;
    if (count_columns(table, is_named_side, ROLE_SOURCE) == 1 &&
        count_columns(table, is_named_side, ROLE_TARGET) == 1) {
        return find_directed_pair(table, sides);
    }
    size_t list = table->columns[0].kind == COLUMN_LIST ? 0 : NO_COLUMN;
    bool are_named = find_pair(table, is_named_side, list, sides);
    if (!are_named && table->fields == 2 && list == NO_COLUMN) {
        sides[0] = 0;
        sides[1] = 1;
        return true;
    }
    if (!are_named && !find_pair(table, is_plain_key, list, sides)) {
        return TEXT_FAIL(survey->text, "no two keys look like the sides; name them with --columns, "
                                       "with a dot between nested keys");
    }
    char others[ADVICE_BYTES] = "";
    for (size_t at = 0; at < described_columns(table); at++) {
        const Column *column = &table->columns[at];
        if (!is_side(table, at) && (are_named ? is_named_side : is_plain_key)(column) &&
            !bps_labels_name_one_thing(table->columns[sides[0]].name, column->name)) {
            bps_append(others, sizeof others, "%s '%s'", *others ? " or" : ", and not",
                       column->name);
        }
    }
    if (*others) {
        bps_text_warn(survey->text, table->top_line,
                      "'%s' and '%s' were read as the sides%s; --columns decides",
                      table->columns[sides[0]].name, table->columns[sides[1]].name, others);
    }
    return true;
}

bool bps_find_sides(Survey *survey) {
    Table *table = survey->table;
    if (survey->origin == FROM_OBJECTS) {
        return find_keyed_sides(survey);
    }
    if (!skip_unnamed_columns(survey) || !refuse_arrows(survey)) {
        return false;
    }
    if (table->sides[1] >= described_columns(table) || body_rows(survey) == 0 ||
        table->warned_of_shape) {
        return true;
    }
    table->warned_of_shape = bps_warn_of_choices(survey);
    if (table->warned_of_shape || move_to_named_sides(survey)) {
        return true;
    }
    table->warned_of_shape = bps_warn_of_shape(survey);
    if (!table->warned_of_shape && table->sides[0] + 2 < described_columns(table) &&
        !ends_in_rating_and_time(table)) {
        warn_of_sides(survey);
    }
    return true;
}
