/* The first rows of a table that is not text, written as CSV, so that the same rules describe it.
 */
#ifndef BPS_FORMATS_TABLE_SKETCH_H
#define BPS_FORMATS_TABLE_SKETCH_H

#include "formats/table/table.h"

/* Zeros but for the context are an empty sketch. */
typedef struct {
    Context *context;
    LongText csv;
    size_t cells; /* in the present row */
} Sketch;

/* A long text is cut. */
bool bps_sketch_cell(Sketch *sketch, const char *text, size_t length);
bool bps_sketch_end_row(Sketch *sketch);
/* Frees the sketch, also if `ok` says that it could not be completed. */
bool bps_survey_sketch(Sketch *sketch, bool ok, const char *label, const Request *request,
                       Table *table);

/* A frame's titles and first rows, as terminated texts end to end. */
typedef struct {
    const char *texts;
    size_t columns;
    size_t rows;    /* with the titles */
    size_t skipped; /* the first columns, which are left out */
} CellTexts;

bool bps_survey_cells(Context *context, const CellTexts *cells, const char *label, Request request,
                      Table *table);

#endif
