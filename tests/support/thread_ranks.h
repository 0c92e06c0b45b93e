/* Ranks that are threads, so that every remote read runs in the suites, and under sanitizers. */
#ifndef BPS_TESTS_SUPPORT_THREAD_RANKS_H
#define BPS_TESTS_SUPPORT_THREAD_RANKS_H

#include "api/handles.h"
#include "base/ranks.h"

#include <pthread.h>

enum { MOST_RANKS = 5 };

typedef struct ThreadRanks ThreadRanks;

typedef struct {
    Ranks ranks;
    ThreadRanks *all;
    Context *context;
    const char *paths[2]; /* the second is NULL but for points */
    pthread_t thread;
    const void *posted;
    uint64_t number;
} Rank;

struct ThreadRanks {
    Rank each[MOST_RANKS];
    pthread_barrier_t barrier;
};

/* Given each rank's context and paths. Rank 0 is the caller, whose graph is returned: NULL if that
 * or the muster fails. */
bpstream_graph *start_ranks(ThreadRanks *ranks, unsigned size);
/* Leaves the contexts to the caller. */
void stop_ranks(ThreadRanks *ranks);

#endif
