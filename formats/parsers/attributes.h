/* Tables of a name and a number: capacities, minimum loads, and the weights of vertices. */
#ifndef BPS_FORMATS_PARSERS_ATTRIBUTES_H
#define BPS_FORMATS_PARSERS_ATTRIBUTES_H

#include "stream/attributes.h"

typedef enum { CAPACITIES, MINIMUMS, VERTEX_WEIGHTS } AttributeKind;

static inline const char *attributes_path(const Settings *settings, AttributeKind kind, int side) {
    return kind == VERTEX_WEIGHTS ? settings->offline_weights
           : kind == MINIMUMS     ? settings->minimums[side].path
                                  : settings->capacities[side].path;
}

/* Reads the table that the settings name. Loads come back whole and below 2^32. The caller frees
 * the table, on failure too. */
bool bps_read_attributes(Context *context, AttributeKind kind, int side, Attributes *table);

#endif
