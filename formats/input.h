/* Reads files of any kind: packed streams as they are, and everything else through the builder. */
#ifndef BPS_FORMATS_INPUT_H
#define BPS_FORMATS_INPUT_H

#include "base/output.h"
#include "formats/parsers/parser.h"

typedef struct {
    const char *const *paths;
    size_t count;
    Output *output; /* where to pack; NULL for a temporary file, if one is needed at all */
    RecordSink
        *live; /* NULL, or where all that it takes goes as it is read, instead of into a graph */
    bool (*before_read)(void *state); /* NULL, or called with `live` before each wait for input */
    /* NULL, or may refuse the graph, while it is packed, by its vertices so far. */
    bool (*check)(Context *context, const Shape *shape);
    char description[DESCRIPTION_BYTES];
    Remarks remarks;
} Input;

/* `graph` is left NULL when `live` has had all of it. */
bool bps_read_input(Context *context, Input *input, Source **graph);

#endif
