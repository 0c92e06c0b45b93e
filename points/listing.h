/* The edges of points, counted or listed by searches without prices. */
#ifndef BPS_POINTS_LISTING_H
#define BPS_POINTS_LISTING_H

#include "points/points.h"

/* Sets the edges, the linked vertices and the greatest degree, under a cut-off. */
bool bps_count_pairs(Source *source);
bool bps_scan_pairs(Source *source, const Visitor *visitor);

#endif
