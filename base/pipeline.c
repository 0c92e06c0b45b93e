#include "base/pipeline.h"

#include "base/helper.h"
#include "base/memory.h"

typedef enum { SLOT_BUSY, SLOT_READY, SLOT_END, SLOT_FAILED } SlotState;

typedef struct {
    SlotState state;
    Error error;
} Slot;

typedef struct {
    const Pipeline *steps;
    Slot *slots;
    pthread_mutex_t claim_lock; /* taken before `lock`; a claim may wait for the disk */
    pthread_mutex_t lock;       /* guards what follows, and the slots' states */
    pthread_cond_t has_room;
    pthread_cond_t has_item;
    uint64_t claimed;
    uint64_t consumed;
    bool closed; /* nothing more is to be claimed */
} Run;

typedef struct {
    Run *run;
    unsigned index;
    pthread_t thread;
} Worker;

static bool can_claim(const Run *run) {
    return !run->closed && run->claimed - run->consumed < run->steps->slots;
}

static void close_run(Run *run) {
    pthread_mutex_lock(&run->lock);
    run->closed = true;
    pthread_cond_broadcast(&run->has_room);
    pthread_mutex_unlock(&run->lock);
}

/* Claims and prepares the next item, if there still is room for it. */
static void prepare_next(Run *run, unsigned thread) {
    const Pipeline *steps = run->steps;
    pthread_mutex_lock(&run->claim_lock);
    pthread_mutex_lock(&run->lock);
    bool wanted = can_claim(run);
    unsigned index = (unsigned)(run->claimed % steps->slots);
    run->claimed += wanted;
    pthread_mutex_unlock(&run->lock);

    Slot *slot = &run->slots[index];
    Claim claim = wanted ? steps->claim(steps->job, index, &slot->error) : CLAIMED;
    if (claim != CLAIMED) {
        close_run(run);
    }
    pthread_mutex_unlock(&run->claim_lock);
    if (!wanted) {
        return;
    }

    SlotState state = claim == EXHAUSTED ? SLOT_END : SLOT_FAILED;
    if (claim == CLAIMED && steps->prepare(steps->job, index, thread, &slot->error)) {
        state = SLOT_READY;
    }
    pthread_mutex_lock(&run->lock);
    slot->state = state;
    pthread_mutex_unlock(&run->lock);
    pthread_cond_signal(&run->has_item);
}

static void *work(void *argument) {
    const Worker *worker = argument;
    Run *run = worker->run;
    for (;;) {
        pthread_mutex_lock(&run->lock);
        while (!run->closed && !can_claim(run)) {
            pthread_cond_wait(&run->has_room, &run->lock);
        }
        bool closed = run->closed;
        pthread_mutex_unlock(&run->lock);
        if (closed) {
            return NULL;
        }
        prepare_next(run, worker->index);
    }
}

static SlotState await(Run *run, const Slot *slot) {
    pthread_mutex_lock(&run->lock);
    while (slot->state == SLOT_BUSY) {
        if (can_claim(run)) {
            pthread_mutex_unlock(&run->lock);
            prepare_next(run, 0);
            pthread_mutex_lock(&run->lock);
        } else {
            pthread_cond_wait(&run->has_item, &run->lock);
        }
    }
    SlotState state = slot->state;
    pthread_mutex_unlock(&run->lock);
    return state;
}

static void release(Run *run, Slot *slot) {
    pthread_mutex_lock(&run->lock);
    slot->state = SLOT_BUSY;
    run->consumed++;
    /* Waking a thread costs as much as an item, so let a batch of slots come free first. */
    bool half_empty = run->claimed - run->consumed <= run->steps->slots / 2;
    pthread_mutex_unlock(&run->lock);
    if (half_empty) {
        pthread_cond_broadcast(&run->has_room);
    }
}

static bool consume_all(Context *context, Run *run) {
    for (unsigned index = 0;; index = (index + 1) % run->steps->slots) {
        Slot *slot = &run->slots[index];
        SlotState state = await(run, slot);
        if (state == SLOT_FAILED) {
            (void)bps_keep_going(context); /* takes back a cancellation that a worker saw */
            context->error = slot->error;
        }
        if (state != SLOT_READY || !run->steps->consume(run->steps->job, index)) {
            return state == SLOT_END;
        }
        release(run, slot);
    }
}

static unsigned start_workers(Run *run, Worker *workers) {
    unsigned started = 0;
    for (; started + 1 < run->steps->threads; started++) {
        workers[started] = (Worker){.run = run, .index = started + 1};
        if (!bps_start_thread(&workers[started].thread, work, &workers[started])) {
            break;
        }
    }
    return started;
}

bool bps_run_pipeline(Context *context, const Pipeline *pipeline) {
    Run run = {.steps = pipeline,
               .claim_lock = PTHREAD_MUTEX_INITIALIZER,
               .lock = PTHREAD_MUTEX_INITIALIZER,
               .has_room = PTHREAD_COND_INITIALIZER,
               .has_item = PTHREAD_COND_INITIALIZER};
    Worker *workers = NULL;
    bool done = BPS_ALLOCATE(context, run.slots, pipeline->slots) &&
                BPS_ALLOCATE(context, workers, pipeline->threads);
    if (done) {
        unsigned started = start_workers(&run, workers);
        done = consume_all(context, &run);
        close_run(&run);
        for (unsigned index = 0; index < started; index++) {
            pthread_join(workers[index].thread, NULL);
        }
    }
    bps_free(workers);
    bps_free(run.slots);
    return done;
}

enum { TASK_SLOTS = 64 };

typedef struct {
    Context *context;
    const Tasks *tasks;
    uint64_t next;
    uint64_t claimed[TASK_SLOTS];
} TaskRun;

static Claim claim_task(void *job, unsigned slot, Error *error) {
    (void)error;
    TaskRun *run = job;
    run->claimed[slot] = run->next;
    return run->next++ < run->tasks->count ? CLAIMED : EXHAUSTED;
}

static bool run_task(void *job, unsigned slot, unsigned thread, Error *error) {
    const TaskRun *run = job;
    return run->tasks->run(run->tasks->state, run->claimed[slot], thread, error);
}

static bool report_task(void *job, unsigned slot) {
    const TaskRun *run = job;
    const Tasks *tasks = run->tasks;
    return tasks->stage ? bps_progress(run->context, tasks->stage, "parts", run->claimed[slot] + 1,
                                       tasks->count)
                        : bps_keep_going(run->context);
}

bool bps_run_tasks(Context *context, const Tasks *tasks) {
    TaskRun run = {.context = context, .tasks = tasks};
    unsigned threads = (unsigned)min64(tasks->threads, max64(tasks->count, 1));
    unsigned slots = threads > 1 ? (unsigned)min64(4 * (uint64_t)threads, TASK_SLOTS) : 1;
    return bps_run_pipeline(context,
                            &(Pipeline){&run, threads, slots, claim_task, run_task, report_task});
}
