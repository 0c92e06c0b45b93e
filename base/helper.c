#include "base/helper.h"

#include <signal.h>

#define STACK_BYTES MIB

bool bps_start_thread(pthread_t *thread, void *(*run)(void *), void *argument) {
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0) {
        return false;
    }
    (void)pthread_attr_setstacksize(&attributes, STACK_BYTES); /* else the default serves */
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    bool started = pthread_create(thread, &attributes, run, argument) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

void bps_helper_init(Helper *helper, Context *owner) {
    *helper = (Helper){.context = {.settings = owner->settings,
                                   .machine = owner->machine,
                                   .ledger = owner->ledger,
                                   .library_bytes = owner->library_bytes,
                                   .owner = owner->owner ? owner->owner : owner},
                       .owner = owner,
                       .ok = true};
}

static void await(sem_t *signal) {
    while (sem_wait(signal) != 0) { /* only a signal's handler can interrupt it */
    }
}

static void *run_tasks(void *argument) {
    Helper *helper = argument;
    for (await(&helper->begun); helper->task; await(&helper->begun)) {
        helper->ok = helper->task(&helper->context, helper->state);
        sem_post(&helper->done);
    }
    return NULL;
}

bool bps_helper_has_thread(Helper *helper) {
    helper->has_thread = helper->has_thread ||
                         (bps_threads(helper->owner) > 1 && sem_init(&helper->begun, 0, 0) == 0 &&
                          sem_init(&helper->done, 0, 0) == 0 &&
                          bps_start_thread(&helper->thread, run_tasks, helper));
    return helper->has_thread;
}

void bps_helper_start(Helper *helper, Task *task, void *state, bool in_parallel) {
    helper->task = task;
    helper->state = state;
    helper->is_running = in_parallel && bps_helper_has_thread(helper);
    if (helper->is_running) {
        sem_post(&helper->begun);
    } else {
        helper->ok = task(&helper->context, state);
    }
}

bool bps_helper_wait(Helper *helper) {
    if (helper->is_running) {
        await(&helper->done);
        helper->is_running = false;
    }
    if (!helper->ok) {
        (void)bps_keep_going(helper->owner); /* takes back a cancellation that the helper saw */
        helper->owner->error = helper->context.error;
    }
    return helper->ok;
}

void bps_helper_dismiss(Helper *helper) {
    Error first = helper->owner->error;
    (void)bps_helper_wait(helper);
    helper->owner->error = first;
    if (helper->has_thread) {
        helper->task = NULL;
        sem_post(&helper->begun);
        pthread_join(helper->thread, NULL);
        helper->has_thread = false;
    }
}

bool bps_run_both(Context *context, Task *task, void *first, void *second, bool in_parallel) {
    Helper helper;
    bps_helper_init(&helper, context);
    bps_helper_start(&helper, task, first, in_parallel);
    bool ok = (!helper.is_running && !helper.ok) || task(context, second);
    ok = bps_helper_wait(&helper) && ok;
    bps_helper_dismiss(&helper);
    return ok;
}
