/* Tables that come and go as Arrow streams. */
#include "api/handles.h"
#include "base/memory.h"
#include "formats/arrow/export.h"
#include "formats/arrow/imports.h"

bpstream_status bpstream_arrow_import(bpstream_context *context, const char *name,
                                      struct ArrowArrayStream *stream, int at_once) {
    return status_of(context, bps_import(context, name, stream, at_once != 0));
}

bpstream_status bpstream_arrow_export(bpstream_context *context, size_t columns, size_t rows,
                                      const char *const *titles, const char *const *formats,
                                      const void *const *cells, struct ArrowArrayStream *stream) {
    bool ok = true;
    *stream = (ArrowStream){0};
    for (size_t at = 0; ok && at < columns; at++) {
        ok = bps_can_export(formats[at], cells[at], rows) ||
             BPS_BAD_USAGE(context,
                           "the column '%.80s' cannot have the format '%.40s'; give cells of a "
                           "fixed width, or texts, which need \"U\" or \"Z\" from 2 GiB on",
                           titles[at], formats[at]);
    }
    return status_of(
        context,
        ok && (bps_export_stream(&(Columns){columns, titles, formats, cells, rows}, stream) ||
               bps_out_of_memory(&context->error)));
}

const char *bpstream_graph_column(const bpstream_graph *graph, int which, const char **format) {
    static const ColumnNote NONE = {"", ""};
    const ColumnNote *notes = graph->remarks.columns;
    const ColumnNote *note =
        (size_t)which < COUNT_OF(graph->remarks.columns) ? &notes[which] : &NONE;
    if (format) {
        *format = note->format;
    }
    return note->title;
}
