/* The offline columns, which --columns may list several of. */
#include "formats/table/survey.h"

bool bps_add_span(Table *table, size_t first, size_t last) {
    if (table->span_count == MAX_SPANS || first > last || first == NO_COLUMN) {
        return false;
    }
    table->spans[table->span_count++] = (Span){first, last};
    return true;
}

/* "4", "3-5", or "3-" for all from there on. */
static bool parse_span(const char *text, Span *span) {
    size_t length = strcspn(text, "-");
    uint64_t first;
    uint64_t last = NO_COLUMN;
    bool ok = bps_parse_unsigned(text, length, &first) &&
              (!text[length] || !text[length + 1] ||
               bps_parse_unsigned(text + length + 1, strlen(text + length + 1), &last));
    *span = (Span){first - 1, (text[length] ? last : first) - 1};
    return ok;
}

bool bps_resolve_columns(Survey *survey, Text line) {
    Table *table = survey->table;
    char item[COLUMNS_BYTES];
    uint64_t number;
    const char *online = survey->settings->columns[0];
    table->sides[0] = bps_parse_unsigned(online, strlen(online), &number)
                          ? number - 1
                          : bps_find_column(line, &table->dialect, online);
    bool ok = table->sides[0] != NO_COLUMN;
    table->span_count = 0;
    for (const char *rest = survey->settings->columns[1];
         ok && bps_next_item(&rest, item, sizeof item);) {
        Span span;
        bool is_span = parse_span(item, &span);
        size_t named = is_span && !strchr(item, '-') ? NO_COLUMN
                                                     : bps_find_column(line, &table->dialect, item);
        ok = named != NO_COLUMN ? bps_add_span(table, named, named)
                                : is_span && bps_add_span(table, span.first, span.last);
    }
    table->sides[1] = ok ? table->spans[0].first : NO_COLUMN;
    if (table->span_count == 1 && table->spans[0].last == table->sides[1]) {
        table->span_count = 0;
    }
    return ok;
}

size_t bps_place_of(const Table *table, size_t column) {
    size_t place = 1;
    for (const Span *span = table->spans; span < table->spans + table->span_count; span++) {
        if (column >= span->first && column <= span->last) {
            return place + column - span->first;
        }
        place += span->last - span->first + 1;
    }
    return table->span_count == 0 && column == table->sides[1];
}
