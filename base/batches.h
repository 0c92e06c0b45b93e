/* A crew's pipeline. A range of units is done in waves, each cut into consecutive shares, one a
 * rank. The others send rank 0 a parcel for theirs, and it takes those in order while they work on
 * the next wave. Its own share shrinks to what it has time for, which can change no result. */
#ifndef BPS_BASE_BATCHES_H
#define BPS_BASE_BATCHES_H

#include "base/ranks.h"

/* Like MPI's own buffers it is not in the ledger, so that --memory gives every crew one plan. */
typedef struct {
    uint8_t *bytes;
    size_t length;
    size_t capacity;
} Parcel;

static inline size_t padded(size_t length) {
    return (length + 7) / 8 * 8;
}

/* Padded, so that what follows is aligned. */
bool bps_parcel_add(Context *context, Parcel *parcel, const void *bytes, size_t length);

static inline void *parcel_take(uint8_t **cursor, size_t length) {
    *cursor += padded(length);
    return *cursor - padded(length);
}

/* What rank 0 has to tell the others before their next share. */
typedef struct {
    uint64_t *items;
    size_t count;
    size_t capacity;
    uint64_t dial; /* a number that goes out with every wave */
} News;

typedef struct {
    void *state;
    uint64_t first;
    uint64_t end;
    uint64_t least; /* of a share, which starts at this and grows while the parcels are small */
    uint64_t most;
    /* Rank 0 gets no parcel, and decides as it goes. */
    bool (*work)(void *state, uint64_t from, uint64_t end, Parcel *parcel);
    bool (*take)(void *state, uint8_t *parcel);
    News *news; /* NULL for none */
    void (*hear)(void *state, uint64_t item);
} Waves;

/* The range and the sizes are those of rank 0. Unless a crew is at work, all is one share. */
bool bps_run_waves(Context *context, const Waves *waves);

/* Work on rows that sends nothing back, on every thread of every rank. */
typedef struct {
    void *state;
    uint64_t rows;
    uint64_t most; /* at a time */
    unsigned threads;
    bool (*run)(void *state, uint64_t from, uint64_t end, unsigned thread, Error *error);
    const char *stage;
} RowTasks;

bool bps_share_rows(Context *context, const RowTasks *tasks);

#endif
