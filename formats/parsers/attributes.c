#include "formats/parsers/attributes.h"

#include "formats/opening.h"
#include "formats/parsers/parser.h"
#include "formats/parsers/row_watch.h"

typedef struct {
    VertexTable wanted;
    Attributes *attributes;
    Text text;
    Table table;
    RowWatch watch;
    Notation notation;
    Token cells[2]; /* the name and the number */
    Token other;
} Reader;

static bool read_number(Reader *reader, double *number) {
    static const char *const NOUNS[] = {
        [CAPACITIES] = "capacity", [MINIMUMS] = "minimum", [VERTEX_WEIGHTS] = "weight"};
    const Token *cell = &reader->cells[1];
    bool is_weight = reader->wanted.kind == VERTEX_WEIGHTS;
    Value value;
    bool is_number =
        bps_read_number(&reader->notation, &reader->text, cell->text, cell->length, &value);
    *number = is_weight ? value.nearest : fmin(value.nearest, UINT32_MAX);
    return (is_number &&
            (is_weight ? isfinite(value.nearest)
                       : value.nearest >= 0 && value.nearest == floor(value.nearest))) ||
           (bps_judge_notation(&reader->notation, &reader->text) &&
            TEXT_FAIL(&reader->text, "the %s '%.40s' in column %zu is not %s; correct it",
                      NOUNS[reader->wanted.kind], cell->text, reader->table.value_column + 1,
                      is_weight ? "a finite number" : "a whole number from 0 up"));
}

static bool read_row(Reader *reader) {
    Text *text = &reader->text;
    const Table *table = &reader->table;
    size_t extent = 0;
    token_clear(&reader->cells[0]);
    token_clear(&reader->cells[1]);
    bool more = true;
    for (size_t column = 0; more; column++) {
        bool is_wanted = column == table->sides[0] || column == table->value_column;
        Token *token = is_wanted ? &reader->cells[column == table->value_column] : &reader->other;
        if (!bps_read_cell(text, &table->dialect, column, !is_wanted, token, &more)) {
            return false;
        }
        watch_cell(&reader->watch, token, text->line, more);
        extent = token->length ? column + 1 : extent;
    }
    if (extent > max64(table->top_fields + table->names_are_shifted, 2)) {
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
    Table *table = &reader->table;
    while (!text->frame && bps_text_refill(text)) {
    }
    if (bps_is_jsonl(bps_text_sample(text))) {
        return TEXT_FAIL(text, "this is JSON; give a table with a name and a number in each row");
    }
    if (text->failed ||
        !bps_survey(text, &(Request){.shape = TABLE_OF_VERTICES, .vertices = &reader->wanted},
                    table)) {
        return false;
    }
    reader->notation = bps_notation_of_table(table->dialect.delimiter);
    reader->notation.counts = reader->wanted.kind != VERTEX_WEIGHTS;
    bps_watch_init(&reader->watch, text, table);
    while (bps_begin_table_row(text, &table->dialect, bps_watch_aside, &reader->watch)) {
        if (!(text->line < table->top_line ||
              (text->line < table->first_line ? bps_skip_row(text, &table->dialect)
                                              : read_row(reader))) ||
            !bps_text_end_line(text)) {
            return false;
        }
    }
    return !text->failed && bps_judge_notation(&reader->notation, text);
}

bool bps_read_attributes(Context *context, AttributeKind kind, int side, Source *source,
                         Attributes *table) {
    /* The options for reading describe the graph, which may be written quite differently. */
    const Settings given = context->settings;
    const OptionalCount *stated = &given.default_capacities[side];
    table->has_default = kind == CAPACITIES;
    table->expects_others = kind == CAPACITIES && stated->is_set;
    table->otherwise = table->expects_others ? stated->number : 1;
    bps_default_settings(&context->settings);
    context->settings.memory = given.memory;
    context->settings.strict = given.strict;
    *context->settings.decimal_mark = *given.decimal_mark;
    Reader reader = {.wanted = {kind, side, source, given.minimums[side].is_set},
                     .attributes = table};
    ByteStream *bytes;
    bool ok = bps_open_text(context, attributes_path(&given, kind, side), &bytes, &reader.text) &&
              read_rows(&reader);
    bps_text_close(&reader.text);
    bps_bytes_free(bytes);
    context->settings = given;
    return ok;
}
