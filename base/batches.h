/* The ranks' pipeline. A range of units is done in batches, each cut into consecutive shares, one a
 * rank. The others send rank 0 a message for theirs, and it takes those in order while they work on
 * the next batch. Its own share shrinks to what it has time for, which can change no result. */
#ifndef BPS_BASE_BATCHES_H
#define BPS_BASE_BATCHES_H

#include "base/ranks.h"

/* Like MPI's own buffers it is not in the ledger, so that --memory gives one plan on any number of
 * ranks. */
typedef struct {
    uint8_t *bytes;
    size_t length;
    size_t capacity;
} Message;

static inline size_t padded(size_t length) {
    return (length + 7) / 8 * 8;
}

/* Padded, so that what follows is aligned. */
bool bps_message_add(Context *context, Message *message, const void *bytes, size_t length);

static inline void *message_take(uint8_t **cursor, size_t length) {
    *cursor += padded(length);
    return *cursor - padded(length);
}

/* What rank 0 has to tell the others before their next share. */
typedef struct {
    uint64_t *items;
    size_t count;
    size_t capacity;
    uint64_t breadth; /* of the guesses; it goes out with every batch */
} Updates;

typedef struct {
    void *state;
    uint64_t first;
    uint64_t end;
    uint64_t least; /* of a share, which starts at this and grows while the messages are small */
    uint64_t most;
    /* Rank 0 gets no message, and decides as it goes. */
    bool (*work)(void *state, uint64_t from, uint64_t end, Message *message);
    bool (*take)(void *state, uint8_t *message);
    Updates *updates; /* NULL for none */
    void (*apply_update)(void *state, uint64_t item);
} Batches;

/* The range and the sizes are those of rank 0. Outside a remote read, all is one share. */
bool bps_run_batches(Context *context, const Batches *batches);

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
