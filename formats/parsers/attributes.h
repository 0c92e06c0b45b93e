/* Tables of a name and a number: capacities, minimum loads, and the weights of vertices. */
#ifndef BPS_FORMATS_PARSERS_ATTRIBUTES_H
#define BPS_FORMATS_PARSERS_ATTRIBUTES_H

#include "formats/table/table.h"
#include "stream/attributes.h"

static inline const char *attributes_path(const Settings *settings, AttributeKind kind, int side) {
    return kind == VERTEX_WEIGHTS ? settings->offline_weights
           : kind == MINIMUMS     ? settings->minimums[side].path
                                  : settings->capacities[side].path;
}

/* Reads the table that the settings name. Loads come back whole and below 2^32. The caller frees
 * the table, on failure too. `source`, which may be NULL, tells which column has the names. */
bool bps_read_attributes(Context *context, AttributeKind kind, int side, Source *source,
                         Attributes *table);

#endif
