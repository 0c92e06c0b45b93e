/* One task at a time on a second thread. It gets a context of its own, with the same settings and
 * no callbacks, so that it can allocate and fail. The thread stays for the next task, as a new one
 * often begins on its maker's core, and takes milliseconds to move. */
#ifndef BPS_BASE_HELPER_H
#define BPS_BASE_HELPER_H

#include "base/context.h"

#include <pthread.h>
#include <semaphore.h>

typedef bool Task(Context *context, void *state);

typedef struct {
    Context context;
    Context *owner;
    Task *task;
    void *state;
    pthread_t thread;
    sem_t begun;
    sem_t done;
    bool has_thread;
    bool is_running;
    bool ok;
} Helper;

void bps_helper_init(Helper *helper, Context *owner);
/* Starts it, if the settings and the system allow. */
bool bps_helper_has_thread(Helper *helper);
/* Runs the task at once if `in_parallel` is false, or there is no second thread to be had. */
void bps_helper_start(Helper *helper, Task *task, void *state, bool in_parallel);
/* The outcome of the latest task, whose error becomes the owner's. */
bool bps_helper_wait(Helper *helper);
/* Waits, and ends the thread. It leaves the owner its own error. */
void bps_helper_dismiss(Helper *helper);

/* Runs a task on two states. If both fail, the error is that of the first. */
bool bps_run_both(Context *context, Task *task, void *first, void *second, bool in_parallel);

/* With a small stack, and with every signal blocked, which leaves the embedding program's handlers
 * to its own threads. */
bool bps_start_thread(pthread_t *thread, void *(*run)(void *), void *argument);

#endif
