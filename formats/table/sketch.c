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

static bool sketch_cells(Sketch *sketch, const CellTexts *cells) {
    const char *text = cells->texts;
    bool ok = true;
    for (size_t at = 0; ok && at < cells->rows * cells->columns; at++, text += strlen(text) + 1) {
        ok =
            (at % cells->columns < cells->skipped || bps_sketch_cell(sketch, text, strlen(text))) &&
            ((at + 1) % cells->columns || bps_sketch_end_row(sketch));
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

bool bps_survey_cells(Context *context, const CellTexts *cells, const char *label, Request request,
                      Table *table) {
    Sketch sketch = {.context = context};
    request.origin = FROM_FRAME;
    return bps_survey_sketch(&sketch, sketch_cells(&sketch, cells), label, &request, table);
}
