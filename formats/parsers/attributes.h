/* Tables of a name and a number: capacities, and the weights of vertices. */
#ifndef BPS_FORMATS_PARSERS_ATTRIBUTES_H
#define BPS_FORMATS_PARSERS_ATTRIBUTES_H

#include "stream/attributes.h"

typedef enum { CAPACITIES, VERTEX_WEIGHTS } AttributeKind;

/* Capacities come back whole and below 2^32. The caller frees the table, on failure too. */
bool bps_read_attributes(Context *context, const char *path, AttributeKind kind, Attributes *table);

#endif
