#ifndef BPS_STREAM_POINTS_NAMES_H
#define BPS_STREAM_POINTS_NAMES_H

#include "stream/points/points.h"

/* Refuses a name that two points share. Offline vertices are numbered in name order, so points of
 * that side which are in another are copied. */
bool bps_settle_point_names(Context *context, PointSet *set, int side);

#endif
