/* A read in which every rank takes part. Rank 0 sends the others what its sifting goes by, and then
 * all run the same function. Within that a scan or a search covers each rank's shares, and visits
 * only on rank 0. So an algorithm is written once, and does not know who does its reading. */
#ifndef BPS_STREAM_REMOTE_READ_H
#define BPS_STREAM_REMOTE_READ_H

#include "base/ranks.h"
#include "stream/source.h"

struct RemoteRead {
    size_t state_bytes; /* on the other ranks it starts as zeros */
    void (*serialise)(Serialiser *serialiser, Source *source, void *state); /* may be NULL */
    bool (*run)(Source *source, void *state);
    enum { BY_SCAN, BY_SEARCH } way;
};

/* Just runs it, unless there are other ranks that can read this source in that way. */
bool bps_run_remote_read(Source *source, const RemoteRead *remote_read, void *state);

/* The life of any other rank. `graph` is NULL if it could not be opened, and the context's error
 * then fails every remote read. Returns when rank 0 releases the ranks. */
void bps_serve(Context *context, Source *graph);
/* For rank 0, once the graph is open: requires that all have the same. */
bool bps_check_same_graph(Source *graph);
void bps_release_ranks(Ranks *ranks);

#endif
