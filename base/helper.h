/* One task on a second thread. It gets a context of its own, with the same settings and no
 * callbacks, so that it can allocate and fail. */
#ifndef BPS_BASE_HELPER_H
#define BPS_BASE_HELPER_H

#include "base/context.h"

#include <pthread.h>

typedef bool Task(Context *context, void *state);

typedef struct {
    Context context;
    Context *owner;
    Task *task;
    void *state;
    pthread_t thread;
    bool is_running;
    bool ok;
} Helper;

void bps_helper_init(Helper *helper, Context *owner);
/* Runs the task at once if `in_parallel` is false, or there is no second thread to be had. */
void bps_helper_start(Helper *helper, Task *task, void *state, bool in_parallel);
/* The outcome of the latest task, whose error becomes the owner's. */
bool bps_helper_wait(Helper *helper);

/* Runs a task on two states. If both fail, the error is that of the first. */
bool bps_run_both(Context *context, Task *task, void *first, void *second, bool in_parallel);

/* With a small stack, and with every signal blocked, which leaves the embedding program's handlers
 * to its own threads. */
bool bps_start_thread(pthread_t *thread, void *(*run)(void *), void *argument);

#endif
