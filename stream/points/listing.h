/* The edges of points, counted or listed by searches without prices. */
#ifndef BPS_STREAM_POINTS_LISTING_H
#define BPS_STREAM_POINTS_LISTING_H

#include "stream/points/points.h"
#include "stream/remote_read.h"

/* Sets the edges, the linked vertices and the greatest degree, under a cut-off. The other ranks
 * of a crew leave that until rank 0 asks. */
bool bps_count_pairs(Source *source);
bool bps_scan_pairs(Source *source, const Visitor *visitor);

extern const Errand bps_counting_errand;
extern const Errand bps_listing_errand;

#endif
