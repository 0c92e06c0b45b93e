#ifndef BPS_BASE_CLOCK_H
#define BPS_BASE_CLOCK_H

#include <time.h>

/* In seconds, from some fixed moment. This clock exists on every Linux, so the call cannot fail. */
static inline double bps_now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

#endif
