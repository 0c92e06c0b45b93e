#include "stream/search.h"

#include "base/batches.h"
#include "base/memory.h"
#include "base/pipeline.h"

enum { STATE_ALIGNMENT = 16, BATCHES_A_THREAD = 4 };

#define POOL_BYTES MIB
#define PAIRS_FOR_A_THREAD ((uint64_t)1 << 18)

typedef struct {
    Seeker *seekers;
    size_t count;
    char *pool; /* of their states */
} Batch;

typedef struct {
    Source *source;
    const Search *search;
    Searcher *searcher;
    size_t batch_size;
    size_t pool_bytes;
    unsigned threads;
    unsigned slots;
    /* Of the present range of vertices. */
    uint32_t next;
    uint64_t end;
    size_t even_size;
    Message *message; /* NULL unless they are for another rank to take */
    Batch *batches;
} Run;

unsigned bps_search_threads(const Source *source) {
    uint64_t pairs = source->shape.numbers[ONLINE] * source->shape.numbers[OFFLINE];
    return source->type->search->needs_own_thread
               ? 1
               : (unsigned)min64(bps_threads(source->context), pairs / PAIRS_FOR_A_THREAD + 1);
}

unsigned bps_count_lanes(const Source *source, size_t lane_bytes) {
    uint64_t each =
        source->search_bytes + lane_bytes * source->shape.numbers[OFFLINE] + 4 * POOL_BYTES;
    return (unsigned)min64(bps_search_threads(source),
                           max64(bps_memory_left(source->context) / each, 1));
}

static size_t bytes_of(const Search *search, uint32_t vertex) {
    size_t bytes = search->state_bytes ? search->state_bytes(search, vertex) : 0;
    return (bytes + STATE_ALIGNMENT - 1) / STATE_ALIGNMENT * STATE_ALIGNMENT;
}

static Claim claim_batch(void *job, unsigned slot, Error *error) {
    (void)error;
    Run *run = job;
    const Search *search = run->search;
    Batch *batch = &run->batches[slot];
    batch->count = 0;
    for (size_t used = 0; batch->count < run->even_size && run->next < run->end;) {
        size_t bytes = bytes_of(search, run->next);
        if (used + bytes > run->pool_bytes) {
            break;
        }
        batch->seekers[batch->count++] = (Seeker){.search = search,
                                                  .state = batch->pool + used,
                                                  .vertex = run->next++,
                                                  .limit = INFINITY,
                                                  .hint = NO_VERTEX,
                                                  .probe = NO_VERTEX,
                                                  .probed = NAN};
        used += bytes;
    }
    return batch->count > 0 ? CLAIMED : EXHAUSTED;
}

static bool seek_batch(void *job, unsigned slot, unsigned thread, Error *error) {
    const Run *run = job;
    const Batch *batch = &run->batches[slot];
    for (size_t at = 0; run->search->begin && at < batch->count; at++) {
        run->search->begin(&batch->seekers[at]);
    }
    if (!run->searcher->seek(run->searcher, thread, batch->seekers, batch->count, error)) {
        return false;
    }
    for (size_t at = 0; run->search->end && at < batch->count; at++) {
        run->search->end(&batch->seekers[at]);
    }
    return true;
}

/* Its result follows it in a message. A vertex of NO_VERTEX ends that. */
typedef struct {
    uint64_t count;
    uint64_t result_bytes;
    uint32_t vertex;
} Report;

static bool report_progress(const Run *run, uint64_t done) {
    const Search *search = run->search;
    Context *context = run->source->context;
    return search->stage ? bps_progress(context, search->stage, "vertices", done,
                                        run->source->shape.numbers[search->side])
                         : bps_keep_going(context);
}

static bool take_batch(void *job, unsigned slot) {
    const Run *run = job;
    const Search *search = run->search;
    const Batch *batch = &run->batches[slot];
    Context *context = run->source->context;
    double began = begin_deciding(context);
    bool ok = true;
    for (size_t at = 0; at < batch->count; at++) {
        context->work += batch->seekers[at].work;
    }
    for (const Seeker *seeker = batch->seekers;
         ok && search->take && seeker < batch->seekers + batch->count; seeker++) {
        const Report report = {seeker->count, seeker->result_bytes, seeker->vertex};
        ok = run->message
                 ? bps_message_add(context, run->message, &report, sizeof report) &&
                       bps_message_add(context, run->message, seeker->state, seeker->result_bytes)
                 : search->take(seeker);
    }
    end_deciding(context, began);
    return ok && report_progress(run, (uint64_t)batch->seekers->vertex + batch->count);
}

static bool take_message(void *job, uint8_t *message) {
    const Run *run = job;
    Context *context = run->source->context;
    double began = begin_deciding(context);
    Seeker seeker = {.search = run->search};
    bool ok = true;
    for (const Report *report;
         ok && (report = message_take(&message, sizeof *report))->vertex != NO_VERTEX;) {
        seeker.vertex = report->vertex;
        seeker.count = report->count;
        seeker.result_bytes = report->result_bytes;
        seeker.state = message_take(&message, report->result_bytes);
        ok = run->search->take(&seeker);
    }
    end_deciding(context, began);
    return ok && report_progress(run, (uint64_t)seeker.vertex + 1);
}

static bool search_range(void *job, uint64_t from, uint64_t end, Message *message) {
    Run *run = job;
    Context *context = run->source->context;
    /* A small last batch would cost a whole pass over the other side, and leave threads idle. */
    uint64_t rounds = (end - from) / (run->threads * run->batch_size + 1) + 1;
    run->even_size = min64((end - from) / (rounds * run->threads) + 1, run->batch_size);
    run->next = (uint32_t)from;
    run->end = end;
    run->message = run->search->take ? message : NULL;
    return bps_run_pipeline(context, &(Pipeline){run, run->threads, run->slots, claim_batch,
                                                 seek_batch, take_batch}) &&
           (!run->message ||
            bps_message_add(context, message, &(Report){.vertex = NO_VERTEX}, sizeof(Report)));
}

static bool search_all(Run *run) {
    Context *context = run->source->context;
    uint64_t count = run->source->shape.numbers[run->search->side];
    uint64_t least = run->batch_size * (run->threads > 1 ? BATCHES_A_THREAD * run->threads : 1);
    return bps_run_batches(context, &(Batches){run, 0, count, least, count + least, search_range,
                                               .take = take_message});
}

static void size_batches(Run *run, unsigned threads) {
    uint64_t count = run->source->shape.numbers[run->search->side];
    uint64_t batches = threads > 1 ? BATCHES_A_THREAD * threads : 1;
    size_t most = 0;
    run->batch_size = min64(run->searcher->batch, count / batches + 1);
    for (uint32_t vertex = 0; run->search->state_bytes && vertex < count; vertex++) {
        most = max64(most, bytes_of(run->search, vertex));
    }
    run->pool_bytes = max64(most, min64(most * run->batch_size, POOL_BYTES));
}

bool bps_search(Source *source, const Search *search) {
    Context *context = source->context;
    unsigned threads = search->lanes ? search->lane_count : bps_search_threads(source);
    Run run = {source, search, source->type->search->open(source, search, threads),
               .threads = threads, .slots = threads > 1 ? 2 * threads + 2 : 1};
    if (!run.searcher) {
        return false;
    }
    size_batches(&run, threads);
    bool ok = BPS_ALLOCATE(context, run.batches, run.slots);
    for (Batch *batch = run.batches; ok && batch < run.batches + run.slots; batch++) {
        ok = BPS_ALLOCATE(context, batch->seekers, run.batch_size) &&
             BPS_ALLOCATE(context, batch->pool, run.pool_bytes);
    }
    ok = ok && search_all(&run);
    for (Batch *batch = run.batches; batch && batch < run.batches + run.slots; batch++) {
        bps_free(batch->seekers);
        bps_free(batch->pool);
    }
    bps_free(run.batches);
    run.searcher->release(run.searcher);
    return ok;
}
