#ifndef BPS_BENCH_POTHEN_FAN_H
#define BPS_BENCH_POTHEN_FAN_H

#include "stream/adjacency.h"

/* The size of a maximum matching, or -1 without memory. */
long pothen_fan(Context *context, const Adjacency *graph);

#endif
