#include "formats/parsers/point_rows.h"

#include "base/memory.h"
#include "formats/arrow/frame.h"
#include "formats/parsers/row_watch.h"
#include "formats/text/notation.h"

#include <inttypes.h>

typedef struct {
    Text *text;
    const Table *table;
    const PointColumns *columns;
    PointSet *set;
    RowWatch watch;
    Notation notation;
    double *values;
    size_t capacity;
    uint64_t rows; /* with those that were left out */
    uint64_t incomplete;
    uint64_t blank_line; /* the first with nothing but delimiters; spreadsheets end in such */
    Token name;
    Token cell;
} Reader;

static bool refuse_cell(Reader *reader, size_t column, const char *fault) {
    const char *title = reader->columns->columns[column].title;
    char place[COLUMN_TITLE_BYTES + 32];
    bps_format(place, sizeof place, *title ? "column %zu, '%s'," : "column %zu", column + 1, title);
    return bps_judge_notation(&reader->notation, reader->text) &&
           (fault ? TEXT_FAIL(reader->text, "%s has '%.40s', which is %s", place, reader->cell.text,
                              fault)
                  : TEXT_FAIL(reader->text,
                              "%s lacks a coordinate; give a number, or --skip-incomplete to leave "
                              "such rows out",
                              place));
}

static bool read_coordinate(Reader *reader, size_t column, double *point, bool *is_complete) {
    const Token *cell = &reader->cell;
    Value value;
    if (cell->length == 0 || (!is_digit(*cell->text) && bps_is_missing_mark(cell->text))) {
        *is_complete = false;
        return reader->text->context->settings.skip_incomplete || refuse_cell(reader, column, NULL);
    }
    if (cell->length >= TOKEN_BYTES ||
        !bps_read_number(&reader->notation, reader->text, cell->text, cell->length, &value)) {
        return refuse_cell(reader, column,
                           "no number; correct it, or choose other columns with --features");
    }
    point[reader->columns->columns[column].place - 1] = value.nearest;
    return isfinite(value.nearest) ||
           refuse_cell(reader, column, "not finite; correct it, or leave the row out");
}

static bool is_blank_row(const Reader *reader) {
    const char *at = reader->text->at;
    at += strspn(at, reader->table->dialect.delimiter);
    return at < reader->text->end && is_line_end(*at);
}

static bool read_cells(Reader *reader, double *point, bool *is_complete) {
    Text *text = reader->text;
    const PointColumns *columns = reader->columns;
    bool more = true;
    for (size_t at = 0; more || at < columns->count; at++) {
        bool is_coordinate = at < columns->count && columns->columns[at].place;
        Token *token = at == columns->name_column ? &reader->name : &reader->cell;
        token_clear(token);
        if (more && !bps_read_cell(text, &reader->table->dialect, at,
                                   !is_coordinate && token == &reader->cell, token, &more)) {
            return false;
        }
        watch_cell(&reader->watch, token, text->line, more);
        if (at >= columns->count && token->length > 0) {
            return TEXT_FAIL(
                text,
                "the row has more fields than the first; correct it, or " SPLIT_NUMBER_ADVICE);
        }
        if (is_coordinate && !read_coordinate(reader, at, point, is_complete)) {
            return false;
        }
    }
    return true;
}

static bool read_row(Reader *reader) {
    Text *text = reader->text;
    Context *context = text->context;
    NameList *names = &reader->set->names;
    size_t dimensions = reader->columns->dimensions;
    bool is_complete = true;
    if (is_blank_row(reader)) {
        reader->blank_line = reader->blank_line ? reader->blank_line : text->line;
        reader->rows++;
        return true;
    }
    if (reader->blank_line && reader->columns->name_column == NO_COLUMN &&
        !context->settings.skip_incomplete) {
        text->line = reader->blank_line;
        return TEXT_FAIL(
            text,
            "the row is empty; give its coordinates, or --skip-incomplete to leave such rows out");
    }
    if (!BPS_RESERVE(context, reader->values, reader->capacity, (names->count + 1) * dimensions) ||
        !read_cells(reader, reader->values + names->count * dimensions, &is_complete)) {
        return false;
    }
    Name name = integer_name(reader->rows++ + first_row_name(text));
    if (reader->columns->name_column != NO_COLUMN) {
        if (reader->name.length == 0 && !context->settings.skip_incomplete) {
            return TEXT_FAIL(text,
                             "the point has no name in column %zu; give it one, or give "
                             "--no-row-names to number the rows",
                             reader->columns->name_column + 1);
        }
        is_complete &= reader->name.length > 0;
        if (is_complete && !bps_token_name(text, &reader->name, &name)) {
            return false;
        }
    }
    reader->incomplete += !is_complete;
    return (!is_complete || bps_list_append(context, names, name)) &&
           (reader->rows % (16 * KIB) ||
            bps_progress(context, "reading", "points", reader->rows, 0));
}

bool bps_read_point_rows(Text *text, Table *table, const PointColumns *columns, PointSet *set) {
    Reader *reader = bps_allocate(text->context, 1, sizeof *reader);
    if (!reader) {
        return false;
    }
    reader->text = text;
    reader->table = table;
    reader->columns = columns;
    reader->set = set;
    reader->notation = bps_notation_of_table(table->dialect.delimiter);
    bps_watch_init(&reader->watch, text, table);
    bool ok = true;
    for (size_t at = 0; ok && text->frame && at < columns->count; at++) {
        ok = at == columns->name_column
                 ? bps_frame_use(text->frame, at, USED_AS_NAME)
                 : !columns->columns[at].place || bps_frame_use(text->frame, at, USED_AS_VALUE);
    }
    while (ok && bps_begin_table_row(text, &table->dialect, bps_watch_aside, &reader->watch)) {
        ok = (text->line < table->top_line ||
              (text->line < table->first_line ? bps_skip_row(text, &table->dialect)
                                              : read_row(reader))) &&
             bps_text_end_line(text);
    }
    ok = ok && !text->failed && bps_judge_notation(&reader->notation, text) &&
         bps_resize(text->context, &reader->values, set->names.count * columns->dimensions,
                    sizeof(double));
    set->cells = cells_of_doubles(reader->values, set->names.count, columns->dimensions);
    set->cells.owned = reader->values;
    bps_format(set->cells.label, sizeof set->cells.label, "%s", text->label);
    if (ok && reader->incomplete > 0) {
        bps_warn_of_input(text->context,
                          "%s: warning: left out %" PRIu64 " row%s without a coordinate or a name",
                          text->label, reader->incomplete, reader->incomplete == 1 ? "" : "s");
    }
    bps_free(reader);
    return ok;
}
