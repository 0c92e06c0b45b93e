/* The edges of points, counted or listed by searches without prices. */
#ifndef BPS_STREAM_POINTS_LISTING_H
#define BPS_STREAM_POINTS_LISTING_H

#include "stream/points/points.h"
#include "stream/remote_read.h"

/* Sets the edges, the linked vertices and the greatest degree, under a cut-off. The other ranks
 * of a job leave that until rank 0 asks. */
bool bps_count_pairs(Source *source);
bool bps_scan_pairs(Source *source, const Visitor *visitor);

extern const RemoteRead bps_counting_remote_read;
extern const RemoteRead bps_listing_remote_read;

#endif
