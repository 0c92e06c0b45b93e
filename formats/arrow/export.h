/* Arrow's structs, made from columns in memory. They hold copies, and may outlive any context, so
 * they are not counted. A failure is a lack of memory, and leaves the struct empty. */
#ifndef BPS_FORMATS_ARROW_EXPORT_H
#define BPS_FORMATS_ARROW_EXPORT_H

#include "formats/arrow/field.h"

typedef struct {
    size_t count;
    const char *const *titles;
    const char *const *formats;
    const void *const *cells; /* of a fixed width, or terminated texts end to end; none is null */
    size_t rows;
} Columns;

/* Whether there is such a format, and its offsets can reach the end of these cells. */
bool bps_can_export(const char *format, const void *cells, size_t rows);
bool bps_export_schema(const Columns *columns, ArrowSchema *schema);
bool bps_export_batch(const Columns *columns, ArrowArray *batch);
/* Of that one batch. */
bool bps_export_stream(const Columns *columns, ArrowStream *stream);

#endif
