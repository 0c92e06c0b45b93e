#ifndef BPS_STREAM_POINTS_PRODUCT_H
#define BPS_STREAM_POINTS_PRODUCT_H

#include "stream/points/points.h"

/* How many points of each side a thread holds at a time. The offline ones shape the offers back,
 * and so go by the points alone. */
size_t bps_block_points(const Points *points, int side, unsigned threads);
/* What a thread takes with such blocks. */
uint64_t bps_product_bytes(const Points *points);

Searcher *bps_open_product_search(Source *source, const Search *search, unsigned threads);

#endif
