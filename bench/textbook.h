#ifndef BPS_BENCH_TEXTBOOK_H
#define BPS_BENCH_TEXTBOOK_H

#include "stream/adjacency.h"

/* Category-Advice as a textbook would write it. Returns the size, or -1 without memory. */
long textbook_passes(const Adjacency *graph, int passes);

#endif
