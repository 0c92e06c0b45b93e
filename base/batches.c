#include "base/batches.h"

#include "base/memory.h"
#include "base/pipeline.h"

/* Shares grow while a batch's messages stay below half of this, and shrink above it. */
#define BATCH_BYTES (16 * MIB)

/* Nor do they grow beyond this, as a job can stop only between two batches. */
#define BATCH_SECONDS 0.1

enum { UPDATES_AT_ONCE = 4096 };

static bool reserve(Context *context, Message *message, size_t length) {
    if (length <= message->capacity) {
        return true;
    }
    uint8_t *larger = bps_allocate_sparse(context, 2 * length, 0);
    if (!larger) {
        return false;
    }
    if (message->length > 0) {
        memcpy(larger, message->bytes, message->length);
    }
    bps_free(message->bytes);
    *message = (Message){larger, message->length, 2 * length};
    return true;
}

bool bps_message_add(Context *context, Message *message, const void *bytes, size_t length) {
    if (!reserve(context, message, message->length + length + GATHERED_UNIT)) {
        return false;
    }
    if (length > 0) {
        memcpy(message->bytes + message->length, bytes, length);
    }
    message->length += padded(length);
    return true;
}

/* Rank 0 has the units from `from` up to `others`, and the rest share those up to `end`. */
typedef struct {
    uint64_t from;
    uint64_t others;
    uint64_t end;
    uint64_t updates;
    uint64_t breadth;
} Batch;

typedef struct {
    uint64_t length;
    double seconds;
} Receipt;

typedef struct {
    Context *context;
    const Batches *batches;
    Batch batch;
    Message message; /* on rank 0, all of the last batch's */
    Receipt *receipts;
    uint64_t *lengths;
    uint64_t share;
    double own_part; /* of a share, for rank 0 */
} Run;

static Batch next_batch(const Run *run) {
    const Batches *batches = run->batches;
    unsigned others = run->context->ranks->size - 1;
    uint64_t from = run->batch.end;
    double parts = others + run->own_part;
    uint64_t units = min64((uint64_t)(parts * (double)run->share), batches->end - from);
    return (Batch){from, from + (uint64_t)((double)units * run->own_part / parts), from + units,
                   batches->updates ? batches->updates->count : 0,
                   batches->updates ? batches->updates->breadth : 0};
}

static void announce(Run *run) {
    Ranks *ranks = run->context->ranks;
    const Batches *batches = run->batches;
    run->batch = next_batch(run);
    ranks->broadcast(ranks, 0, &run->batch, sizeof run->batch);
    ranks->bytes_out += sizeof run->batch + run->batch.updates * sizeof(uint64_t);
    if (!batches->updates) {
        return;
    }
    uint64_t heard[UPDATES_AT_ONCE] = {0};
    for (size_t done = 0; done < run->batch.updates; done += UPDATES_AT_ONCE) {
        size_t count = min64(run->batch.updates - done, UPDATES_AT_ONCE);
        ranks->broadcast(ranks, 0, ranks->rank ? heard : batches->updates->items + done,
                         count * sizeof *heard);
        for (size_t at = 0; ranks->rank > 0 && at < count; at++) {
            batches->apply_update(batches->state, heard[at]);
        }
    }
    batches->updates->count = 0;
    batches->updates->breadth = run->batch.breadth;
}

static bool take_messages(Run *run) {
    uint8_t *message = run->message.bytes;
    for (unsigned rank = 1; rank < run->context->ranks->size; rank++) {
        if (run->lengths[rank] > 0) {
            if (!run->batches->take(run->batches->state, message)) {
                return false;
            }
            message += run->lengths[rank];
        }
    }
    return true;
}

static bool do_share(Run *run) {
    const Ranks *ranks = run->context->ranks;
    const Batches *batches = run->batches;
    const Batch *batch = &run->batch;
    if (ranks->rank == 0) {
        return take_messages(run) &&
               (batch->from == batch->others ||
                batches->work(batches->state, batch->from, batch->others, NULL));
    }
    Total units = batch->end - batch->others;
    uint64_t from = batch->others + (uint64_t)(units * (ranks->rank - 1) / (ranks->size - 1));
    uint64_t end = batch->others + (uint64_t)(units * ranks->rank / (ranks->size - 1));
    run->message.length = 0;
    return from == end || batches->work(batches->state, from, end, &run->message);
}

/* Returns the bytes that are about to come. */
static uint64_t heed_receipts(Run *run) {
    const Batches *batches = run->batches;
    uint64_t total = 0;
    double slowest = 0;
    for (unsigned rank = 1; rank < run->context->ranks->size; rank++) {
        total += run->lengths[rank] = run->receipts[rank].length;
        slowest = fmax(slowest, run->receipts[rank].seconds);
    }
    double own = run->receipts->seconds;
    run->own_part += (slowest - own) / (slowest + own + 1e-9) / 4;
    run->own_part = fmin(fmax(run->own_part, 0), 2);
    if (total > BATCH_BYTES) {
        run->share = max64(run->share / 2, batches->least);
    } else if (total < BATCH_BYTES / 2 && slowest < BATCH_SECONDS) {
        run->share = min64(2 * run->share, batches->most);
    }
    return total;
}

static bool collect(Run *run, bool ok, double seconds) {
    Context *context = run->context;
    Ranks *ranks = context->ranks;
    uint64_t length = ranks->rank > 0 && ok ? (run->message.length + GATHERED_UNIT - 1) /
                                                  GATHERED_UNIT * GATHERED_UNIT
                                            : 0;
    ranks->gather(ranks, &(Receipt){length, seconds}, sizeof(Receipt), run->receipts, NULL);
    if (ranks->rank == 0) {
        uint64_t total = heed_receipts(run);
        run->message.length = 0;
        ranks->bytes_in += total + (ranks->size - 1) * sizeof(Receipt);
        ok = ok && (total <= MOST_GATHERED ? reserve(context, &run->message, total)
                                           : bps_out_of_memory(&context->error));
    }
    if (!bps_agree(context, ok)) {
        return false;
    }
    ranks->gather(ranks, run->message.bytes, length, run->message.bytes, run->lengths);
    return true;
}

bool bps_run_batches(Context *context, const Batches *batches) {
    Ranks *ranks = ranks_at_work(context);
    if (!ranks) {
        return batches->work(batches->state, batches->first, batches->end, NULL);
    }
    Run run = {context, batches, .batch.end = batches->first, .share = batches->least,
               .own_part = 1};
    bool ok = bps_agree(context, BPS_ALLOCATE(context, run.receipts, ranks->size) &&
                                     BPS_ALLOCATE(context, run.lengths, ranks->size));
    double began = bps_now();
    /* The last batch is empty, and only lets rank 0 take what the one before it brought. */
    for (bool is_last = false; ok && !is_last;) {
        announce(&run);
        is_last = run.batch.from == run.batch.end;
        double started = bps_now();
        ok = run.lengths && do_share(&run);
        ok = run.lengths && collect(&run, ok, bps_now() - started);
    }
    ranks->shared_seconds += bps_now() - began;
    bps_free(run.message.bytes);
    bps_free(run.receipts);
    bps_free(run.lengths);
    return ok;
}

typedef struct {
    Context *context;
    const RowTasks *tasks;
    uint64_t from;
    uint64_t rows;
    uint64_t parts;
} RowShare;

static bool run_part(void *state, uint64_t part, unsigned thread, Error *error) {
    const RowShare *share = state;
    uint64_t from = share->from + share->rows * part / share->parts;
    uint64_t end = share->from + share->rows * (part + 1) / share->parts;
    return from == end || share->tasks->run(share->tasks->state, from, end, thread, error);
}

static bool run_rows(void *state, uint64_t from, uint64_t end, Message *message) {
    (void)message;
    RowShare *share = state;
    const RowTasks *tasks = share->tasks;
    bool is_all = end - from == tasks->rows;
    share->from = from;
    share->rows = end - from;
    share->parts = (share->rows + tasks->most - 1) / tasks->most;
    return bps_run_tasks(share->context, &(Tasks){share, share->parts, tasks->threads, run_part,
                                                  is_all ? tasks->stage : NULL}) &&
           (is_all || bps_progress(share->context, tasks->stage, "vertices", end, tasks->rows));
}

bool bps_share_rows(Context *context, const RowTasks *tasks) {
    uint64_t least = tasks->most * tasks->threads;
    return bps_run_batches(context, &(Batches){&(RowShare){context, .tasks = tasks}, 0, tasks->rows,
                                               least, tasks->rows + least, .work = run_rows});
}
