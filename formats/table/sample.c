#include "formats/table/sample.h"

#include "base/random.h"
#include "formats/text/list.h"
#include "formats/text/notation.h"

#include <float.h>

static CellKind kind_of(const Token *token, Name name) {
    if (token->length == 0) {
        return CELL_EMPTY;
    }
    if (!name.text) {
        return CELL_INTEGER;
    }
    bool has_digit = strpbrk(token->text, "0123456789") != NULL;
    return has_digit && bps_classify_number(token->text) != NOT_A_NUMBER ? CELL_NUMBER : CELL_TEXT;
}

/* In a pattern, 9 is a digit, # is one or two, and - is any of the marks between a date's parts. */
static const char *match_pattern(const char *text, const char *pattern) {
    for (; *pattern; pattern++, text++) {
        bool wants_digit = *pattern == '9' || *pattern == '#';
        if (!(wants_digit ? is_digit(*text)
                          : *text && strchr(*pattern == '-' ? "-/." : ":", *text))) {
            return NULL;
        }
        text += *pattern == '#' && is_digit(text[1]);
    }
    return is_digit(*text) ? NULL : text;
}

static void describe_time(const char *text, Cell *cell) {
    const char *rest = match_pattern(text, "9999-#-#");
    rest = rest ? rest : match_pattern(text, "#-#-9999");
    cell->has_clock = rest && (*rest == ' ' || *rest == 'T') && match_pattern(rest + 1, "#:99");
    cell->is_date = rest && (!*rest || cell->has_clock);
}

static void describe_list(const Token *token, Cell *cell) {
    bool is_cut = token->length == TOKEN_BYTES && (cell->first == '[' || cell->first == '{');
    cell->is_bracketed = (is_cut || bps_is_bracketed(token->text, token->length)) &&
                         !strstr(token->text, "\":") && !strstr(token->text, "':");
    ListCursor cursor = bps_list_cursor(token->text + is_cut, token->length - is_cut);
    Token item;
    size_t items = 0;
    for (cell->is_plain_list = true; items < 3 && bps_next_in_list(&cursor, &item); items++) {
        Name name = bps_name_from(item.text, item.length);
        cell->first_item = items ? cell->first_item : bps_name_code(name);
        cell->last_item = bps_name_code(name);
        cell->is_plain_list = cell->is_plain_list && (item.quoted || !name.text);
    }
    cell->has_items = items > 1;
    const char *separator = strchr(token->text, cursor.separator);
    cell->is_tight_list = separator && separator[1] != ' ' && !is_digit(separator[1]) &&
                          !strpbrk(token->text, "/=&(");
}

static void describe_number(const Token *token, Cell *cell) {
    Value value;
    if (token->length > 0 && token->text[token->length - 1] == ',') {
        return; /* a blank follows each comma, and this is no field */
    }
    cell->is_quantity =
        cell->has_digit && (bps_is_quantity(token->text) || after_word(token->text, "{'"));
    if (bps_parse_value(token->text, token->length, &value) ||
        (cell->is_quantity && bps_parse_grouped(token->text, token->length, &value))) {
        cell->is_infinite = value.decimal.is_infinite;
        cell->is_zero = is_zero(&value.decimal);
        cell->magnitude = isfinite(value.nearest) ? (float)fmin(fabs(value.nearest), FLT_MAX) : 0;
        cell->is_fraction = cell->has_digit && value.nearest != floor(value.nearest);
    }
}

static Cell describe(const Settings *settings, const Token *token) {
    static const char *const ARROWS[] = {"->", "--", "-", "=>", "<-", "<->"};
    Name name = bps_name_from(token->text, token->length);
    Cell cell = {.code = bps_name_code(name),
                 .kind = kind_of(token, name),
                 .length = (uint16_t)token->length,
                 .first = token->text[0]};
    for (const char *at = token->text; *at; at++) {
        cell.has_digit |= is_digit(*at);
        cell.stem = is_digit(*at) ? cell.stem : mix64(cell.stem + (unsigned char)*at);
    }
    describe_number(token, &cell);
    cell.is_forbidden = bps_forbids_word(settings, token->text);
    cell.first_item = cell.last_item = cell.code;
    if (!name.text || token->length == 0) {
        return cell;
    }
    if (bps_token_is(token, "true") || bps_token_is(token, "false")) {
        cell.is_truth = true;
        cell.is_zero = token->length == strlen("false");
    }
    cell.is_mark = cell.is_truth || bps_token_is(token, "x") || bps_token_is(token, "yes") ||
                   bps_token_is(token, "no");
    cell.is_ordinal = settings->ranks && bps_choice_named(token->text) &&
                      (is_digit(cell.first) || !cell.has_digit);
    cell.is_unit = bps_is_unit(token->text);
    cell.is_missing = marks_missing_value(token);
    for (size_t index = 0; token->length <= 3 && index < COUNT_OF(ARROWS); index++) {
        cell.is_arrow |= strcmp(token->text, ARROWS[index]) == 0;
    }
    for (unsigned index = 0; !token->quoted && index < DELIMITER_COUNT; index++) {
        cell.holds |= (uint8_t)((strstr(token->text, DELIMITERS[index]) != NULL) << index);
    }
    describe_time(token->text, &cell);
    cell.is_quantity &= !cell.is_date;
    cell.is_unbalanced = !token->quoted &&
                         (cell.first == '(') != (token->text[token->length - 1] == ')') &&
                         (!strchr(token->text, '(') || !strchr(token->text, ')'));
    if (strpbrk(token->text, "[{,|;\002") || (cell.has_digit && strchr(token->text, ' '))) {
        describe_list(token, &cell);
    }
    return cell;
}

void bps_cells_begin(CellCursor *cursor, Text line, const Dialect *dialect) {
    cursor->line = line;
    cursor->dialect = dialect;
    cursor->count = 0;
    cursor->more = line.at != NULL;
    for (unsigned at = 0; at < dialect->margin && cursor->more; at++) {
        bool ok = bps_read_field(&cursor->line, dialect, true, &cursor->token, &cursor->more);
        cursor->more = cursor->more && ok;
    }
}

bool bps_cells_next(CellCursor *cursor) {
    bool found = cursor->more && bps_read_cell(&cursor->line, cursor->dialect, cursor->count, true,
                                               &cursor->token, &cursor->more);
    cursor->count += found;
    return found;
}

/* A row that does not split cleanly counts as one field, and not as a text that may be a title. */
static void sample_row(Text *text, const Dialect *dialect, SampleRow *row) {
    *row = (SampleRow){.start = *text};
    CellCursor cursor;
    for (bps_cells_begin(&cursor, *text, dialect); bps_cells_next(&cursor); row->fields++) {
        row->filled += cursor.token.length > 0;
        row->extent = cursor.token.length > 0 ? row->fields + 1 : row->extent;
        if (row->fields < DESCRIBED_COLUMNS) {
            row->cells[row->fields] = describe(&text->context->settings, &cursor.token);
        }
    }
    if (cursor.line.failed) {
        *row = (SampleRow){.start = *text,
                           .fields = 1,
                           .filled = 1,
                           .extent = 1,
                           .cells = {{.kind = CELL_NUMBER}}};
    } else {
        *text = cursor.line;
    }
    bps_text_end_line(text);
}

static void note_rule(void *state, Aside aside) {
    TableSample *sample = state;
    if (aside == ASIDE_RULE && sample->count > 0) {
        sample->rows[sample->count - 1].is_underlined = true;
    }
}

void bps_sample_table(Text start, const Dialect *dialect, TableSample *sample) {
    sample->count = sample->typical_fields = sample->typical_count = 0;
    while (sample->count < SAMPLE_ROWS && bps_begin_table_row(&start, dialect, note_rule, sample)) {
        sample_row(&start, dialect, &sample->rows[sample->count]);
        sample->count += sample->rows[sample->count].filled > 0;
    }
    sample->is_whole = start.ended && sample->count < SAMPLE_ROWS;
    for (size_t index = 0; index < sample->count; index++) {
        size_t fields = sample->rows[index].fields;
        size_t alike = 0;
        for (size_t other = 0; other < sample->count; other++) {
            alike += sample->rows[other].fields == fields;
        }
        if (fields >= 2 && alike >= sample->typical_count) {
            sample->typical_fields = fields;
            sample->typical_count = alike;
        }
    }
}

bool bps_row_rises(const SampleRow *row, size_t first) {
    bool rises = true;
    for (size_t at = first; at < min64(row->extent, DESCRIBED_COLUMNS); at++) {
        rises = rises && row->cells[at].kind == CELL_INTEGER &&
                (at == first || row->cells[at].code > row->cells[at - 1].code);
    }
    return rises;
}

bool bps_row_counts_up(const SampleRow *row, size_t first) {
    size_t end = min64(row->extent, DESCRIBED_COLUMNS);
    return end > first && bps_row_rises(row, first) &&
           row->cells[end - 1].code - row->cells[first].code == end - 1 - first;
}

bool bps_column_is_numeric(const TableSample *sample, size_t first, size_t column) {
    bool any = false;
    for (size_t index = first; index < sample->count; index++) {
        const Cell *cell = cell_at(&sample->rows[index], column);
        bool repeats_header =
            first > 0 && cell->code == cell_at(&sample->rows[first - 1], column)->code;
        if (cell->kind == CELL_TEXT && !repeats_header && !cell->is_missing) {
            return false;
        }
        any |= is_numeric(cell);
    }
    return any;
}

bool bps_column_counts_up(const TableSample *sample, size_t first, size_t column) {
    for (size_t index = first; index < sample->count; index++) {
        const Cell *cell = cell_at(&sample->rows[index], column);
        if (cell->kind != CELL_INTEGER ||
            cell->code != cell_at(&sample->rows[first], column)->code + index - first) {
            return false;
        }
    }
    return first < sample->count;
}
