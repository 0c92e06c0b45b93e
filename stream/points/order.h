#ifndef BPS_STREAM_POINTS_ORDER_H
#define BPS_STREAM_POINTS_ORDER_H

#include "base/context.h"

/* Brings points into the order of a k-d tree: for every power of two from 4 up, each aligned run of
 * that length is a cell. So every fourth point is an even sample, in the same kind of order. In one
 * dimension they are sorted. `order` gets, by new place, the old one. Fails only if it is
 * cancelled. */
bool bps_order_points(Context *context, double *points, size_t dimensions, uint32_t count,
                      uint32_t *order);

#endif
