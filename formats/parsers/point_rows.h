#ifndef BPS_FORMATS_PARSERS_POINT_ROWS_H
#define BPS_FORMATS_PARSERS_POINT_ROWS_H

#include "formats/table/point_columns.h"
#include "stream/points/points.h"

/* Reads a surveyed table's chosen columns into memory. Rows without names are numbered. */
bool bps_read_point_rows(Text *text, Table *table, const PointColumns *columns, PointSet *set);

#endif
