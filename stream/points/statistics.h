/* Checks the points, and finds what their metric and their searches must know of them. */
#ifndef BPS_STREAM_POINTS_STATISTICS_H
#define BPS_STREAM_POINTS_STATISTICS_H

#include "stream/points/points.h"

/* Unless it is 0, no range is narrower, so that its bonus is many units of any scale. */
#define LEAST_RANGE 1e-200

/* Completes the space, and sets the statistics and a range that holds every weight. The sets are
 * only for messages. */
bool bps_measure_points(Points *points, const PointSet sets[2]);

#endif
