#include "formats/parsers/attributes.h"

#include "formats/input.h"
#include "formats/parsers/row_watch.h"

#include <math.h>

typedef struct {
    AttributeKind kind;
    Attributes *attributes;
    Text text;
    Table table;
    RowWatch watch;
    size_t columns[2]; /* of the name and the number */
    size_t fields;     /* of the first row */
    Token cells[2];
    Token other;
} Reader;

/* The first of each kind is its name in messages. */
static const char *const LABELS[][8] = {
    [CAPACITIES] = {"capacity", "stock", "quota", "limit", "count", "slots"},
    [MINIMUMS] = {"minimum", "min", "min_load", "min-load", "min load"},
    [VERTEX_WEIGHTS] = {"weight", "cost", "score", "rating", "value", "price"}};
/* These stand for capacities only beside a column of minimums. */
static const char *const MAXIMUM_LABELS[] = {"maximum",  "max",      "max_load",
                                             "max-load", "max load", NULL};

/* Keeps the first column that has one of the labels. */
static void note_label(const Reader *reader, const char *const *labels, size_t *column) {
    for (; *labels && *column == NO_COLUMN; labels++) {
        *column = bps_token_is(&reader->other, *labels) ? reader->fields : NO_COLUMN;
    }
}

/* A mistyped or missing number is no label. */
static bool is_label(const Token *token, bool more) {
    return (token->length > 0 || more) && !is_digit(token->text[0]) &&
           bps_classify_number(token->text) == NOT_A_NUMBER;
}

/* The first column with each kind of label. */
typedef struct {
    size_t columns[VERTEX_WEIGHTS + 1];
    size_t maximums;
} Labelled;

static void choose_columns(Reader *reader, Labelled labelled, size_t first) {
    size_t *columns = labelled.columns;
    if (columns[CAPACITIES] == NO_COLUMN &&
        (columns[MINIMUMS] != NO_COLUMN || reader->kind == MINIMUMS)) {
        columns[CAPACITIES] = labelled.maximums;
    }
    size_t named = columns[reader->kind];
    size_t opposite = reader->kind == VERTEX_WEIGHTS
                          ? NO_COLUMN
                          : columns[reader->kind == MINIMUMS ? CAPACITIES : MINIMUMS];
    size_t *chosen = reader->columns;
    for (chosen[0] = first;
         named != NO_COLUMN &&
         (chosen[0] == named || (chosen[0] == opposite && reader->fields > first + 2));) {
        chosen[0]++;
    }
    chosen[1] = named != NO_COLUMN ? named : first + 1;
    if (named == NO_COLUMN && (reader->fields > first + 2 || chosen[1] == opposite)) {
        bps_text_warn(&reader->text, reader->text.line,
                      "column %zu was read as the numbers; if it is another, put it under the "
                      "header '%s'",
                      first + 2, LABELS[reader->kind][0]);
    }
}

/* The first row is a header if it has no number where one belongs, or no name. */
static bool survey_first_row(Reader *reader, bool *is_header) {
    const Labelled none = {{NO_COLUMN, NO_COLUMN, NO_COLUMN}, NO_COLUMN};
    Labelled labelled = none;
    Text row = bps_text_sample(&reader->text);
    bool has_index = false;
    *is_header = true;
    for (bool more = true; more; reader->fields++) {
        if (!bps_read_field(&row, &reader->table.dialect, false, &reader->other, &more)) {
            return TEXT_FAIL(&reader->text, "the first row is malformed; give a name and a number");
        }
        has_index |= reader->fields == 0 && reader->other.length == 0;
        *is_header &= reader->fields == 0 || is_label(&reader->other, more);
        for (size_t kind = 0; kind < COUNT_OF(LABELS); kind++) {
            note_label(reader, LABELS[kind], &labelled.columns[kind]);
        }
        note_label(reader, MAXIMUM_LABELS, &labelled.maximums);
    }
    *is_header = (*is_header && reader->fields > 1) || has_index;
    choose_columns(reader, *is_header ? labelled : none, has_index && reader->fields > 2);
    return true;
}

static bool read_number(Reader *reader, double *number) {
    Text *text = &reader->text;
    const char *spelled = reader->cells[1].text;
    bool has_decimal_commas = *reader->table.dialect.delimiter == ';';
    Decimal decimal;
    if (reader->kind == VERTEX_WEIGHTS) {
        *number = bps_read_weight(text, spelled, has_decimal_commas, &decimal)
                      ? bps_decimal_value(&decimal)
                      : NAN;
        return isfinite(*number) ||
               TEXT_FAIL(text, "the weight '%.40s' is not finite; correct it", spelled);
    }
    *number = bps_parse_decimal(spelled, strlen(spelled), &decimal) && !strchr(spelled, ',') &&
                      !(has_decimal_commas && strstr(spelled, ".000"))
                  ? bps_decimal_value(&decimal)
                  : NAN;
    bool is_whole = *number >= 0 && *number == floor(*number);
    *number = fmin(*number, UINT32_MAX);
    return is_whole || TEXT_FAIL(text, "the %s '%.40s' is not a whole number from 0 up; correct it",
                                 LABELS[reader->kind][0], spelled);
}

static bool read_row(Reader *reader) {
    Text *text = &reader->text;
    size_t extent = 0;
    token_clear(&reader->cells[0]);
    token_clear(&reader->cells[1]);
    bool more = true;
    for (size_t column = 0; more; column++) {
        bool is_wanted = column == reader->columns[0] || column == reader->columns[1];
        Token *token = is_wanted ? &reader->cells[column == reader->columns[1]] : &reader->other;
        if (!bps_read_cell(text, &reader->table.dialect, column, !is_wanted, token, &more)) {
            return false;
        }
        watch_cell(&reader->watch, token, text->line, more);
        extent = token->length ? column + 1 : extent;
    }
    if (extent > reader->fields) {
        return TEXT_FAIL(text, "the row has more fields than the first; quote the name");
    }
    Name name;
    double number;
    if (extent == 0 || !bps_token_name(text, &reader->cells[0], &name) ||
        !read_number(reader, &number)) {
        return extent == 0;
    }
    const double *earlier = attribute_of(reader->attributes, name);
    if (earlier) {
        return *earlier == number ||
               TEXT_FAIL(text, "'%.80s' has another number on an earlier line; keep one of them",
                         reader->cells[0].text);
    }
    return bps_attributes_add(text->context, reader->attributes, name, number);
}

static bool read_rows(Reader *reader) {
    Text *text = &reader->text;
    text->guess_code_page = true;
    while (bps_text_refill(text)) {
    }
    if (bps_is_jsonl(bps_text_sample(text))) {
        return TEXT_FAIL(text, "this is JSON; give a table with a name and a number in each row");
    }
    if (text->failed || !bps_survey_table(text, TABLE_OF_RECORDS, NULL, &reader->table)) {
        return false;
    }
    bps_watch_init(&reader->watch, text, &reader->table);
    while (bps_begin_table_row(text, &reader->table.dialect, bps_watch_aside, &reader->watch)) {
        bool is_header = false;
        if ((reader->fields == 0 && !survey_first_row(reader, &is_header)) ||
            (!is_header && !read_row(reader)) || !bps_text_end_line(text)) {
            return false;
        }
    }
    return !text->failed;
}

bool bps_read_attributes(Context *context, AttributeKind kind, int side, Attributes *table) {
    /* The options for reading describe the graph, which may be written quite differently. */
    const Settings given = context->settings;
    const OptionalCount *stated = &given.default_capacities[side];
    table->expects_others = kind == CAPACITIES && stated->is_set;
    table->otherwise = table->expects_others ? stated->number : 1;
    bps_default_settings(&context->settings);
    context->settings.memory = given.memory;
    Reader reader = {.kind = kind, .attributes = table};
    ByteStream *bytes;
    bool ok = bps_open_text(context, attributes_path(&given, kind, side), &bytes, &reader.text) &&
              read_rows(&reader);
    bps_text_close(&reader.text);
    bps_bytes_free(bytes);
    context->settings = given;
    return ok;
}
