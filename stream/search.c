#include "stream/search.h"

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
    uint32_t next;
    Batch *batches;
} Run;

unsigned bps_search_threads(const Source *source) {
    uint64_t pairs = source->shape.numbers[ONLINE] * source->shape.numbers[OFFLINE];
    return source->type->search->needs_own_thread
               ? 1
               : (unsigned)min64(bps_threads(source->context), pairs / PAIRS_FOR_A_THREAD + 1);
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
    for (size_t used = 0;
         batch->count < run->batch_size && run->next < run->source->shape.numbers[search->side];) {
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

static bool take_batch(void *job, unsigned slot) {
    const Run *run = job;
    const Search *search = run->search;
    const Batch *batch = &run->batches[slot];
    for (size_t at = 0; search->take && at < batch->count; at++) {
        if (!search->take(&batch->seekers[at])) {
            return false;
        }
    }
    Context *context = run->source->context;
    return search->stage ? bps_progress(context, search->stage, "vertices",
                                        (uint64_t)batch->seekers->vertex + batch->count,
                                        run->source->shape.numbers[search->side])
                         : bps_keep_going(context);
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
    unsigned threads = bps_search_threads(source);
    Run run = {source, search, .searcher = source->type->search->open(source, search, threads)};
    if (!run.searcher) {
        return false;
    }
    size_batches(&run, threads);
    const Pipeline pipeline = {&run,        threads,    threads > 1 ? 2 * threads + 2 : 1,
                               claim_batch, seek_batch, take_batch};
    bool ok = BPS_ALLOCATE(context, run.batches, pipeline.slots);
    for (Batch *batch = run.batches; ok && batch < run.batches + pipeline.slots; batch++) {
        ok = BPS_ALLOCATE(context, batch->seekers, run.batch_size) &&
             BPS_ALLOCATE(context, batch->pool, run.pool_bytes);
    }
    ok = ok && bps_run_pipeline(context, &pipeline);
    for (Batch *batch = run.batches; batch && batch < run.batches + pipeline.slots; batch++) {
        bps_free(batch->seekers);
        bps_free(batch->pool);
    }
    bps_free(run.batches);
    run.searcher->release(run.searcher);
    return ok;
}
