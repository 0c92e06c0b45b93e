/* A graph without the edges that the setting "cutoff" rules out. */
#ifndef BPS_STREAM_CUT_H
#define BPS_STREAM_CUT_H

#include "stream/source.h"

static inline Cutoff cutoff_of(const Settings *settings) {
    double sign = settings->minimize ? -1 : 1;
    return settings->cutoff.is_set ? (Cutoff){sign, sign * settings->cutoff.value} : (Cutoff){0};
}

static inline bool passes_cutoff(Cutoff cutoff, double value) {
    return cutoff.sign * value >= cutoff.least;
}

/* Leaves the edges that pass. */
void bps_cut_block(Cutoff cutoff, Block *block);

/* Takes over `whole`, which is NULL after a failure, and returns it if there is no cut-off. The
 * vertices stay as they are. */
Source *bps_cut(Source *whole);
/* Adds the cut-off, if any, to a graph's description. */
void bps_describe_cut(const Settings *settings, char *description, size_t capacity);

#endif
