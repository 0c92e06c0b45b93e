/* The handles that more than one part of the API looks into. */
#ifndef BPS_API_HANDLES_H
#define BPS_API_HANDLES_H

#include "base/output.h"
#include "formats/parsers/parser.h"

struct bpstream_graph {
    Source *source;
    char description[DESCRIPTION_BYTES];
    char name[BPSTREAM_MAX_NAME + 1];
};

static inline bpstream_status status_of(const Context *context, bool ok) {
    return ok ? BPSTREAM_OK : context->error.status;
}

/* Peak resident bytes of a match with the context's settings. */
uint64_t bps_match_bytes(const Source *source);
/* Refuses a graph that is too large for such a match. */
bool bps_check_match_fits(Context *context, const Shape *shape);
/* Refuses a type graph of another context, or one that the algorithm would ignore. */
bool bps_check_types(Context *context, Algorithm algorithm, const bpstream_graph *types);

#endif
