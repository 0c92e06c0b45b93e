/* The processes of one job, each known by its rank. Rank 0 runs the job, and has the others join in
 * its reads (stream/remote_read.h). This is all that the library knows of MPI.
 *
 * Every step that they take together begins with an agreement that nobody has failed. A rank that
 * fails alone goes straight to the next one, so all end with the same error and none is left
 * waiting. */
#ifndef BPS_BASE_RANKS_H
#define BPS_BASE_RANKS_H

#include "base/serialise.h"

/* Neither the order nor the grouping of the items may change the outcome. */
typedef void Combine(void *into, const void *from, size_t count);

/* Lengths are multiples of this, so that an int can count all that is gathered at once. */
enum { GATHERED_UNIT = 64 };
#define MOST_GATHERED ((uint64_t)INT_MAX * GATHERED_UNIT)

#define ANOTHER_BUILD "runs another build of bpstream than rank 0; give all ranks the same"

typedef struct RemoteRead RemoteRead;

struct Ranks {
    unsigned rank;
    unsigned size;
    /* Every rank calls these in the same order. They return only on success. */
    uint64_t (*least)(Ranks *ranks, uint64_t own);
    void (*broadcast)(Ranks *ranks, unsigned root, void *bytes, uint64_t length);
    /* To rank 0, end to end. `lengths` is by rank; NULL if all are as long as its own. */
    void (*gather)(Ranks *ranks, const void *own, uint64_t length, void *all,
                   const uint64_t *lengths);
    /* Into the items of rank 0. */
    void (*reduce)(Ranks *ranks, void *items, uint64_t count, size_t size, Combine *combine);
    /* Returns once all have called it. It may be long, so it must not keep a core busy. */
    void (*meet)(Ranks *ranks);
    const RemoteRead *const *remote_reads; /* all that there are, and then NULL */

    bool is_at_work; /* on a remote read */
    bool has_failed; /* in that, and all know it */
    /* As rank 0 counts them. */
    uint64_t bytes_out;    /* which every other rank gets */
    uint64_t bytes_in;     /* a reduction counts once */
    double shared_seconds; /* that more ranks would shorten */
};

/* NULL unless other ranks take part in what is being done. */
static inline Ranks *ranks_at_work(const Context *context) {
    return context->ranks && context->ranks->is_at_work ? context->ranks : NULL;
}

/* Whether this process only helps rank 0. */
static inline bool is_helping(const Context *context) {
    return context->ranks && context->ranks->rank > 0;
}

/* Around what only rank 0 can do in a read. */
static inline double begin_deciding(const Context *context) {
    return ranks_at_work(context) ? bps_now() : 0;
}

static inline void end_deciding(const Context *context, double began) {
    if (ranks_at_work(context)) {
        context->ranks->shared_seconds -= bps_now() - began;
    }
}

/* Whether all ranks are `ok`. Else each gets the error of the first that is not. */
bool bps_agree(Context *context, bool ok);

/* These do nothing outside a remote read. The first gives all the bytes of rank 0. */
bool bps_hand_out(Context *context, void *bytes, uint64_t length);
/* Leaves rank 0 with what all have found. */
bool bps_merge(Context *context, void *items, uint64_t count, size_t size, Combine *combine);
/* For a set that may be NULL, on all ranks alike. */
bool bps_merge_sets(Context *context, uint64_t *set, uint64_t bits);
bool bps_merge_greatest(Context *context, uint64_t *numbers, uint64_t count);
bool bps_merge_highest(Context *context, double *values, uint64_t count);
/* Of `count` doubles. */
void bps_keep_higher(void *into, const void *from, size_t count);

/* A serialiser from rank 0 to the others. */
typedef struct {
    Serialiser serialiser;
    bool has_ended;
} Broadcast;

void bps_broadcast_begin(Broadcast *broadcast, Context *context);
/* On failure too. The loans are left to the caller. */
bool bps_broadcast_end(Broadcast *broadcast);

#endif
