#include "formats/table/sample.h"

#include "base/random.h"

/* In the order that settles a tie. */
static const char *const DELIMITERS[] = {"\t", ";", ",", "|", "::", " "};
enum { TAB, COMMA = 2, BLANKS = COUNT_OF(DELIMITERS) - 1 };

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

static Cell describe(const Token *token) {
    Name name = bps_name_from(token->text, token->length);
    Cell cell = {.code = bps_name_code(name),
                 .kind = kind_of(token, name),
                 .is_data = token->text[0] == '{'};
    for (const char *at = token->text; *at; at++) {
        cell.has_digit |= is_digit(*at);
        cell.stem = is_digit(*at) ? cell.stem : mix64(cell.stem + (unsigned char)*at);
    }
    cell.is_label = cell.kind == CELL_TEXT && bps_is_column_label(token->text);
    for (unsigned index = 0; !token->quoted && index < COUNT_OF(DELIMITERS); index++) {
        cell.holds |= (uint8_t)((strstr(token->text, DELIMITERS[index]) != NULL) << index);
    }
    return cell;
}

/* A row that does not split cleanly counts as one field, and not as a text that may be a title. */
static void sample_row(Text *text, const char *delimiter, SampleRow *row) {
    *row = (SampleRow){.start = *text};
    for (bool more = true; more; row->fields++) {
        Token token;
        if (!bps_read_cell(text, delimiter, row->fields, true, &token, &more)) {
            *text = row->start;
            *row = (SampleRow){
                .start = *text, .fields = 1, .filled = 1, .cells = {{.kind = CELL_NUMBER}}};
            break;
        }
        row->filled += token.length > 0;
        if (row->fields < SAMPLE_COLUMNS) {
            row->cells[row->fields] = describe(&token);
        }
    }
    bps_text_end_line(text);
}

void bps_sample_table(Text start, const char *delimiter, TableSample *sample) {
    sample->count = sample->typical_fields = sample->typical_count = 0;
    while (sample->count < SAMPLE_ROWS && bps_begin_table_row(&start, delimiter, NULL, NULL)) {
        sample_row(&start, delimiter, &sample->rows[sample->count]);
        sample->count += sample->rows[sample->count].filled > 0;
    }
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

typedef struct {
    size_t plain; /* rows that no other delimiter could split better */
    size_t alike; /* rows of the typical length, if most rows split at all */
    size_t fields;
    bool is_sure;   /* every row splits, and some plainly */
    unsigned holds; /* the delimiters in the endpoints of every row */
} Fit;

static bool is_plain(const SampleRow *row, size_t delimiter) {
    const Cell *cells = row->cells;
    if (row->fields < 2 || (cells[0].holds | cells[1].holds)) {
        return false;
    }
    if (cells[0].kind == CELL_INTEGER && cells[1].kind == CELL_INTEGER) {
        return true;
    }
    return delimiter == BLANKS && (cells[2].kind == CELL_NUMBER || cells[2].is_data);
}

static Fit measure_fit(const TableSample *sample, size_t delimiter) {
    Fit fit = {.fields = sample->typical_fields, .holds = UINT_MAX};
    size_t split = 0;
    for (size_t index = 0; index < sample->count; index++) {
        const SampleRow *row = &sample->rows[index];
        split += row->fields >= 2;
        fit.plain += is_plain(row, delimiter);
        fit.holds &= row->cells[0].holds | row->cells[1].holds;
    }
    fit.is_sure = split == sample->count && fit.plain > 0;
    fit.plain = 2 * fit.plain > sample->count ? fit.plain : 0;
    fit.alike = 2 * split >= sample->count ? sample->typical_count : 0;
    return fit;
}

/* Blanks are common inside names, so they delimit only where nothing else does. Tabs are rare. */
static bool fits_better(Fit fit, size_t delimiter, Fit best, size_t best_delimiter) {
    if (best_delimiter == TAB && best.is_sure) {
        return false;
    }
    if (fit.plain != best.plain) {
        return fit.plain > best.plain;
    }
    if (delimiter == BLANKS) {
        return best.alike == 0;
    }
    return fit.alike != best.alike ? fit.alike > best.alike
                                   : fit.fields > best.fields && best_delimiter != TAB;
}

const char *bps_guess_delimiter(const Text *text, Text start, TableSample *sample) {
    size_t best = 0;
    Fit best_fit = {0};
    for (size_t index = 0; index < COUNT_OF(DELIMITERS); index++) {
        bps_sample_table(start, DELIMITERS[index], sample);
        Fit fit = measure_fit(sample, index);
        if (index == 0 || fits_better(fit, index, best_fit, best)) {
            best = index;
            best_fit = fit;
        }
    }
    unsigned rivals = best_fit.holds & ~(best <= COMMA ? 1U << BLANKS : 0);
    if (best != TAB && sample->count > 0 && rivals) {
        bps_text_warn(
            text, start.line,
            "the rows were split at '%s', but '%s' would split them too; --delimiter decides",
            DELIMITERS[best], DELIMITERS[lowest_bit(rivals)]);
    }
    return DELIMITERS[best];
}
