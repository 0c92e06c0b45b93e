/* Finds a table's delimiter. Quoting is settled field by field, in text/field.c. */
#include "formats/table/survey.h"

typedef struct {
    size_t plain; /* rows that no other delimiter could split better */
    size_t alike; /* rows of the typical length, if most rows split at all */
    size_t fields;
    bool is_sure;    /* every row splits, and some plainly */
    bool is_grid;    /* the rows are equally long, and hold values after their first cell */
    bool has_corner; /* the first cell is empty */
    unsigned holds;  /* the delimiters in the endpoints of every row */
} Fit;

static bool is_plain(const SampleRow *row, size_t delimiter) {
    const Cell *cells = row->cells;
    if (cells[1].is_bracketed && !cells[0].holds) {
        return true;
    }
    if (row->fields < 2 || (cells[0].holds | cells[1].holds)) {
        return false;
    }
    if (cells[0].kind == CELL_INTEGER && cells[1].kind == CELL_INTEGER) {
        return true;
    }
    return delimiter == BLANKS && (cells[2].kind == CELL_NUMBER || cells[2].first == '{' ||
                                   (cells[2].kind == CELL_TEXT && cells[2].magnitude > 0));
}

/* Names may then have blanks, and numbers commas. Two whole numbers are more likely two fields. */
static bool is_grid(const TableSample *sample) {
    bool fits = sample->count > 1 && sample->typical_fields >= 3;
    size_t rows = 0;
    for (size_t index = 0; fits && index < sample->count; index++) {
        const SampleRow *row = &sample->rows[index];
        bool has_values = row->fields == sample->typical_fields &&
                          !(row->cells[0].is_plain_list && row->cells[0].holds >> BLANKS & 1);
        for (size_t at = 1; at < min64(row->fields, DESCRIBED_COLUMNS); at++) {
            const Cell *cell = &row->cells[at];
            has_values &= cell->magnitude > 0 || !cell->holds;
            has_values &= !is_word_cell(cell) || index > 0;
        }
        rows += has_values && (row->cells[1].kind != CELL_TEXT || !is_word_cell(&row->cells[1]));
        fits = has_values || index <= 1;
    }
    return fits && 2 * rows >= sample->count;
}

static bool has_commas_in_values(const TableSample *sample) {
    unsigned holds = 0;
    for (size_t index = 0; index < sample->count; index++) {
        holds |= sample->rows[index].cells[1].holds | sample->rows[index].cells[2].holds;
    }
    return holds >> COMMA & 1;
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
    fit.is_grid = is_grid(sample) && (delimiter != BLANKS || has_commas_in_values(sample));
    fit.has_corner = sample->count > 0 && sample->rows[0].cells[0].kind == CELL_EMPTY;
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
    if (best_delimiter == COMMA && fit.is_grid && (delimiter == BLANKS || !best.is_grid)) {
        return true;
    }
    /* Blanks split "a x<TAB>0.5<TAB>3" well, too. */
    if (best.is_grid && (delimiter != BLANKS || fit.alike < best.alike || best.has_corner)) {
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

static void sample_with(Survey *survey, Text start, const char *delimiter) {
    Dialect *dialect = &survey->table->dialect;
    bps_format(dialect->delimiter, sizeof dialect->delimiter, "%s", delimiter);
    bps_sample_table(start, dialect, &survey->sample);
}

static void guess_delimiter(Survey *survey, Text start) {
    size_t best = TAB;
    Fit best_fit = {0};
    bool has_grid_of_tabs = false;
    for (size_t index = TAB; index < DELIMITER_COUNT; index++) {
        /* One that does not occur splits nothing, but tabs are the fallback and count as blanks. */
        if (index != TAB && index != BLANKS &&
            !memchr(start.at, *DELIMITERS[index], (size_t)(start.end - start.at))) {
            continue;
        }
        sample_with(survey, start, DELIMITERS[index]);
        Fit fit = measure_fit(&survey->sample, index);
        has_grid_of_tabs |= index == TAB && fit.is_grid && fit.holds >> BLANKS & 1;
        if (index == TAB || fits_better(fit, index, best_fit, best)) {
            best = index;
            best_fit = fit;
        }
    }
    sample_with(survey, start, DELIMITERS[best]);
    if (best == BLANKS && has_grid_of_tabs && !survey->table->preamble.konect) {
        bps_text_warn(survey->text, start.line, "the rows were split at blanks and at tabs%s",
                      for_graphs(survey, "; give --delimiter tab if the names have blanks"));
    }
    bool has_blank_names = best <= COMMA || best_fit.fields > 2 || survey->settings->ranks ||
                           survey->table->shape == TABLE_OF_VERTICES;
    unsigned rivals = best_fit.holds & ~(has_blank_names ? 1U << BLANKS : 0);
    if (best != TAB && survey->sample.count > 0 && rivals && !best_fit.is_grid &&
        survey->settings->lists != LISTS_PRESENT && !survey->sample.rows[0].is_underlined) {
        bps_text_warn(survey->text, start.line,
                      "the rows were split at '%s', but '%s' would split them too%s",
                      DELIMITERS[best], DELIMITERS[lowest_bit(rivals)],
                      for_graphs(survey, "; --delimiter decides"));
    }
}

static bool splits_every_row(Survey *survey, Text start, const char *delimiter, size_t fields) {
    const TableSample *sample = &survey->sample;
    sample_with(survey, start, delimiter);
    return sample->typical_count == sample->count && sample->count > 0 &&
           (!fields || sample->typical_fields == fields);
}

void bps_find_dialect(Survey *survey, Text start) {
    const Table *earlier = survey->earlier;
    const char separator[] = {survey->table->preamble.separator, '\0'};
    const char *given = survey->settings->delimiter[0] ? survey->settings->delimiter : separator;
    bool has_control = memchr(start.at, '\001', (size_t)(start.end - start.at));
    bool has_lists = survey->settings->lists == LISTS_PRESENT && bps_has_one_leading_tab(start) &&
                     splits_every_row(survey, start, "\t", 2);
    if (*given || has_lists) {
        sample_with(survey, start, *given ? given : "\t");
    } else if (!(has_control && splits_every_row(survey, start, DELIMITERS[CONTROL_A], 0)) &&
               !(earlier && *earlier->dialect.delimiter != ' ' &&
                 splits_every_row(survey, start, earlier->dialect.delimiter, earlier->fields))) {
        guess_delimiter(survey, start);
    }
}

const char *bps_delimiter_option(const Dialect *dialect, char option[8]) {
    switch (*dialect->delimiter) {
    case '\001':
        return "'\\001'";
    case '\t':
        return "tab";
    case ' ':
        return "space";
    default:
        bps_format(option, 8, strchr(",:", *dialect->delimiter) ? "%s" : "'%s'",
                   dialect->delimiter);
        return option;
    }
}

void bps_describe_dialect(const Dialect *dialect, char *description, size_t capacity) {
    char delimiter = *dialect->delimiter;
    if (is_blank(delimiter) || delimiter == '\001') {
        bps_append(description, capacity, ", split at %s",
                   delimiter == ' '    ? "blanks"
                   : delimiter == '\t' ? "tabs"
                                       : "Ctrl-A");
    } else {
        bps_append(description, capacity, ", split at '%s'", dialect->delimiter);
    }
}
