/* Describes a table of a number for each vertex: which column has the names, and which the numbers.
 */
#include "formats/table/survey.h"

#include "base/memory.h"
#include "base/random.h"
#include "stream/names/cursor.h"

/* The best first. */
static const char *const LABELS[][12] = {
    [CAPACITIES] = {"capacity", "stock", "quota", "limit", "slots", "maximum", "max", "seats",
                    "places", "count"},
    [MINIMUMS] = {"minimum", "min"},
    [VERTEX_WEIGHTS] = {"weight", "cost", "score", "rating", "value", "price"}};

static bool names_minimums(const char *name) {
    return bps_has_listed_word(" min minimum ", name);
}

static bool names_capacities(const char *name) {
    return !names_minimums(name) && !bps_names_an_identifier(name) &&
           (is_word(name, "count") || is_word(name, "places") ||
            bps_has_listed_word(" capacity stock quota limit slots max maximum seats ", name));
}

bool bps_names_a_load(const char *name) {
    return names_capacities(name) || names_minimums(name);
}

static const Sought SOUGHT[] = {
    [CAPACITIES] = {"capacities", "to use another, put it alone under the header 'capacity'",
                    names_capacities},
    [MINIMUMS] = {"minimums", "to use another, put it alone under the header 'minimum'",
                  names_minimums},
    [VERTEX_WEIGHTS] = {"weights", "to use another, put it alone under the header 'weight'",
                        bps_names_a_measure}};

enum { SLOTS = 2 * SAMPLE_ROWS * DESCRIBED_COLUMNS };

/* The sampled names of some columns, and which of them are vertices. */
typedef struct {
    uint64_t codes[SLOTS];
    uint8_t is_used[SLOTS];
    uint8_t is_vertex[SLOTS];
} Lookout;

static size_t slot_of(const Lookout *lookout, uint64_t code) {
    size_t slot = mix64(code) % SLOTS;
    while (lookout->is_used[slot] && lookout->codes[slot] != code) {
        slot = (slot + 1) % SLOTS;
    }
    return slot;
}

/* Dense offline numbers have gaps that are no vertices, and only a read can tell which. */
static bool look_out(Lookout *lookout, Source *source, int side) {
    const Shape *shape = &source->shape;
    NameCursor cursor = {0};
    uint64_t *linked = NULL;
    bool ok =
        bps_measure(source) &&
        (side == ONLINE || source->has_no_gaps || shape->linked[side] == shape->numbers[side] ||
         (linked = bps_find_linked(source, side)) != NULL) &&
        bps_cursor_open(&cursor, source, side);
    for (uint64_t vertex = 0; ok && vertex < shape->numbers[side]; vertex++) {
        Name name;
        if ((ok = cursor_read(&cursor, &name)) && (!linked || bitset_has(linked, vertex))) {
            size_t slot = slot_of(lookout, bps_name_code(name));
            lookout->is_vertex[slot] = lookout->is_used[slot];
        }
    }
    bps_cursor_close(&cursor);
    bps_free(linked);
    return ok;
}

static bool count_vertices(const Survey *survey, const VertexTable *wanted, const size_t *columns,
                           size_t count, size_t *hits) {
    Lookout *lookout = bps_allocate(survey->text->context, 1, sizeof *lookout);
    for (size_t cell = 0; lookout && cell < count * body_rows(survey); cell++) {
        uint64_t code = body_cell(survey, cell / count, columns[cell % count])->code;
        size_t slot = slot_of(lookout, code);
        lookout->codes[slot] = code;
        lookout->is_used[slot] = true;
    }
    bool ok = lookout && look_out(lookout, whole_of(wanted->source), wanted->side);
    for (size_t cell = 0; ok && cell < count * body_rows(survey); cell++) {
        uint64_t code = body_cell(survey, cell / count, columns[cell % count])->code;
        hits[cell % count] += lookout->is_vertex[slot_of(lookout, code)];
    }
    bps_free(lookout);
    return ok;
}

static bool has_other_numbers(const Table *table, size_t but) {
    bool found = false;
    for (size_t at = 0; at < described_columns(table); at++) {
        found |= at != but && is_numeric_column(&table->columns[at]);
    }
    return found;
}

/* The usual one comes first. Any other must name each vertex once, and leave a column of numbers.
 */
static size_t list_name_columns(const Survey *survey, size_t columns[DESCRIBED_COLUMNS]) {
    const Table *table = survey->table;
    size_t index = table->columns[0].role == ROLE_UNNAMED && table->width > 2;
    size_t count = 0;
    for (size_t step = 0; step < described_columns(table); step++) {
        size_t at = (index + step) % described_columns(table);
        const Column *column = &table->columns[at];
        bool has_loads = bps_names_a_load(column->name);
        if (at != table->value_column && !(has_loads && table->width > 2) &&
            (count == 0 || (column->distinct == body_rows(survey) && column->kind != COLUMN_EMPTY &&
                            column->kind != COLUMN_MEASURE && has_other_numbers(table, at)))) {
            columns[count++] = at;
        }
    }
    return count;
}

/* Two columns of numbers may both be vertices by chance, so there the names go first unless the
 * header or the vertices speak against it. */
static size_t narrow_down(const Survey *survey, size_t *columns, size_t count) {
    const Table *table = survey->table;
    const Column *first = &table->columns[0];
    if (count != 2 || table->width != 2 || !has_other_numbers(table, columns[0])) {
        return count;
    }
    if (is_numeric_column(first) && !names_a_side(first->role) && names_a_side(first[1].role)) {
        columns[0] = 1;
        return 1;
    }
    return table->has_header && first->role == ROLE_UNKNOWN && !first->is_text ? 2 : 1;
}

static bool find_names(Survey *survey, const VertexTable *wanted) {
    Table *table = survey->table;
    size_t columns[DESCRIBED_COLUMNS] = {table->value_column == 0};
    size_t hits[DESCRIBED_COLUMNS] = {0};
    size_t count = narrow_down(survey, columns, list_name_columns(survey, columns));
    if (count > 1 && wanted->source && !count_vertices(survey, wanted, columns, count, hits)) {
        return false;
    }
    size_t best = 0;
    for (size_t at = 1; at < count; at++) {
        best = hits[at] > hits[best] && (table->width > 2 || hits[0] == 0) ? at : best;
    }
    table->sides[0] = table->sides[1] = columns[best];
    for (size_t at = 0; at < count && body_rows(survey) > 1; at++) {
        char quoted[2][QUOTED_COLUMN_BYTES];
        bool is_rival = wanted->source
                            ? hits[at] > 0 && (hits[at] >= hits[best] ||
                                               (at == 0 && hits[best] < body_rows(survey)))
                            : table->columns[columns[at]].is_text;
        bool is_leftover = table->columns[columns[at]].role == ROLE_UNNAMED &&
                           names_a_side(table->columns[columns[best]].role);
        if (at != best && is_rival && !is_leftover) {
            bps_text_warn(survey->text, table->top_line,
                          "%s was read as the vertices' names, and not %s; to use that, put it "
                          "first, and the numbers second",
                          bps_quote_column(survey, columns[best], quoted[0]),
                          bps_quote_column(survey, columns[at], quoted[1]));
            break;
        }
    }
    return true;
}

/* By its very name, or else by a word in that, as in "Max. students". */
static size_t find_labelled(const Survey *survey, AttributeKind kind) {
    const Table *table = survey->table;
    size_t found = bps_find_labelled(survey, LABELS[kind], true);
    for (size_t at = 0;
         found == NO_COLUMN && kind != VERTEX_WEIGHTS && at < described_columns(table); at++) {
        found =
            SOUGHT[kind].is_named(table->columns[at].name) && is_numeric_column(&table->columns[at])
                ? at
                : found;
    }
    return found;
}

static void warn_of_unused_minimums(const Survey *survey, const VertexTable *wanted) {
    size_t at = find_labelled(survey, MINIMUMS);
    bool has_minimum = false;
    for (size_t row = 0; at != survey->table->value_column && row < body_rows(survey); row++) {
        has_minimum |=
            is_numeric(body_cell(survey, row, at)) && !body_cell(survey, row, at)->is_zero;
    }
    if (has_minimum) {
        bps_text_warn(survey->text, survey->table->top_line,
                      "the table has minimums too, which were not used; give --%smin-load %s to "
                      "meet them",
                      wanted->side == ONLINE ? "online-" : "", survey->text->label);
    }
}

bool bps_describe_vertex_table(Survey *survey, const VertexTable *wanted) {
    Table *table = survey->table;
    AttributeKind kind = wanted->kind;
    size_t labelled = find_labelled(survey, kind);
    table->value_column = labelled;
    if (!find_names(survey, wanted)) {
        return false;
    }
    if (labelled == NO_COLUMN) {
        size_t usual = table->sides[0] + 1;
        bool has_minimums = kind == CAPACITIES &&
                            usual + 1 < min64(table->width, DESCRIBED_COLUMNS) &&
                            names_minimums(table->columns[usual].name);
        usual = usual == table->width && usual > 1 ? usual - 2 : usual + has_minimums;
        table->value_column = bps_find_unlabelled(table, usual);
    }
    bps_title_columns(survey);
    if (table->sides[0] < DESCRIBED_COLUMNS && table->sides[0] != table->value_column &&
        bps_names_a_load(table->titles[0]) && bps_names_a_load(table->titles[2])) {
        bps_text_warn(
            survey->text, table->top_line,
            "'%s' was read as the vertices' names; if it holds loads, add a column of names",
            table->titles[0]);
    }
    bool is_opposite = kind == CAPACITIES ? names_minimums(table->titles[2])
                                          : kind == MINIMUMS && names_capacities(table->titles[2]);
    bps_warn_of_rivals(survey, &SOUGHT[kind], labelled != NO_COLUMN, is_opposite);
    if (kind == CAPACITIES && !wanted->has_minimums && wanted->source) {
        warn_of_unused_minimums(survey, wanted);
    }
    return true;
}
