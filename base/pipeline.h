/* Runs numbered items through three steps: claimed in order, prepared on any thread, and consumed
 * in order on the calling thread. That thread prepares items too whenever it would else wait. An
 * error surfaces when its item's turn comes, so the outcome never depends on timing. */
#ifndef BPS_BASE_PIPELINE_H
#define BPS_BASE_PIPELINE_H

#include "base/context.h"

typedef enum { CLAIMED, EXHAUSTED, CLAIM_FAILED } Claim;

typedef struct {
    void *job;
    unsigned threads; /* the caller included */
    unsigned slots;   /* items in flight; item i uses slot i % slots */
    Claim (*claim)(void *job, unsigned slot, Error *error);
    bool (*prepare)(void *job, unsigned slot, unsigned thread, Error *error);
    bool (*consume)(void *job, unsigned slot);
} Pipeline;

/* Threads that cannot be started are done without. */
bool bps_run_pipeline(Context *context, const Pipeline *pipeline);

/* A pipeline whose items are just numbers. */
typedef struct {
    void *state;
    uint64_t count;
    unsigned threads;
    bool (*run)(void *state, uint64_t task, unsigned thread, Error *error);
    const char *stage; /* for progress; may be NULL */
} Tasks;

bool bps_run_tasks(Context *context, const Tasks *tasks);

#endif
