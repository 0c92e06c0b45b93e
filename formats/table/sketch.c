#include "formats/table/sketch.h"

#include "base/memory.h"
#include "formats/table/survey.h"

bool bps_sketch_cell(Sketch *sketch, const char *text, size_t length) {
    char bare[COLUMNS_BYTES];
    char quoted[2 * sizeof bare + 4];
    length = min64(length, sizeof bare - 1);
    *(char *)mempcpy(bare, text, length) = '\0';
    const char *quote = bps_is_missing_mark(bare) ? "" : "\"";
    char *at = stpcpy(stpcpy(quoted, sketch->cells++ ? "," : ""), quote);
    for (const char *next = bare; *next; next++) {
        at = stpcpy(at, *next == '"' ? "\"" : "");
        *at++ = (char)(is_line_end((unsigned char)*next) ? ' ' : *next);
    }
    at = stpcpy(at, quote);
    return bps_long_append(sketch->context, &sketch->csv, quoted, (size_t)(at - quoted));
}

bool bps_sketch_end_row(Sketch *sketch) {
    sketch->cells = 0;
    return bps_long_append(sketch->context, &sketch->csv, "\n", 1);
}

bool bps_sketch_rows(Sketch *sketch, size_t columns, size_t rows, const char *cells) {
    bool ok = true;
    for (size_t cell = 0; ok && cell < rows * columns; cell++, cells += strlen(cells) + 1) {
        ok = bps_sketch_cell(sketch, cells, strlen(cells)) &&
             ((cell + 1) % columns || bps_sketch_end_row(sketch));
    }
    return ok;
}

bool bps_survey_sketch(Sketch *sketch, bool ok, const char *label, const Request *request,
                       Table *table) {
    static const char SLACK[TEXT_SLACK] = "";
    LongText *csv = &sketch->csv;
    if (ok && bps_long_append(sketch->context, csv, SLACK, sizeof SLACK)) {
        Text text = {.context = sketch->context,
                     .placing = request->origin == FROM_FRAME ? BY_ROW : BY_LINE,
                     .label = label,
                     .at = csv->text,
                     .end = csv->text + csv->length - sizeof SLACK,
                     .line = 1,
                     .ended = true,
                     .advice = ""};
        ok = bps_survey(&text, request, table);
    } else {
        ok = false;
    }
    bps_free(csv->text);
    *csv = (LongText){0};
    return ok;
}
