#include "formats/parquet/ahead.h"

#include "formats/arrow/field.h"

/* Waking a thread costs about as much as a batch, so it waits for several. */
enum { BATCHES_TO_WAKE = 16 };

/* At the most. DuckDB's texts have offsets of 4 bytes, and room for up to twice their length. */
static uint64_t bytes_of(const ArrowArray *batch) {
    uint64_t bytes = 0;
    for (int64_t at = 0; at < batch->n_children; at++) {
        const ArrowArray *column = batch->children[at];
        size_t rows = (size_t)column->length;
        bytes += KIB + 8 * rows +
                 (column->n_buffers == 3 ? 2 * unsigned_at(column->buffers[1], 4, rows) : 0);
    }
    return bytes;
}

static bool is_full(const Ahead *ahead) {
    return ahead->made - ahead->taken == AHEAD_BATCHES || ahead->bytes >= ahead->duck->spare_bytes;
}

/* Returns whether to go on. */
static bool put(Ahead *ahead, const ArrowArray *batch) {
    pthread_mutex_lock(&ahead->lock);
    if (batch->release) {
        ahead->ring[ahead->made++ % AHEAD_BATCHES] = *batch;
        ahead->bytes += bytes_of(batch);
    }
    ahead->has_ended |= !batch->release;
    if (ahead->has_ended || is_full(ahead) || ahead->made % BATCHES_TO_WAKE == 0) {
        pthread_cond_signal(&ahead->changed);
    }
    while (!ahead->has_ended && is_full(ahead)) {
        pthread_cond_wait(&ahead->changed, &ahead->lock);
    }
    bool goes_on = !ahead->has_ended;
    pthread_mutex_unlock(&ahead->lock);
    return goes_on;
}

static bool decode(Context *context, void *state) {
    Ahead *ahead = state;
    Context *owner = ahead->duck->context;
    ahead->duck->context = context;
    ArrowArray batch;
    bool ok;
    do {
        ok = bps_duck_fetch(ahead->duck, &batch);
    } while (put(ahead, &batch));
    ahead->duck->context = owner;
    return ok;
}

void bps_ahead_start(Ahead *ahead, Duck *duck) {
    *ahead = (Ahead){
        .duck = duck, .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    bps_helper_init(&ahead->helper, duck->context);
    if (bps_helper_has_thread(&ahead->helper)) {
        bps_helper_start(&ahead->helper, decode, ahead, true);
    }
}

static void take(Ahead *ahead, ArrowArray *batch) {
    pthread_mutex_lock(&ahead->lock);
    while (!ahead->has_ended && ahead->taken == ahead->made) {
        pthread_cond_signal(&ahead->changed);
        pthread_cond_wait(&ahead->changed, &ahead->lock);
    }
    *batch =
        ahead->taken < ahead->made ? ahead->ring[ahead->taken++ % AHEAD_BATCHES] : (ArrowArray){0};
    ahead->bytes -= bytes_of(batch);
    if (ahead->taken % BATCHES_TO_WAKE == 0) {
        pthread_cond_signal(&ahead->changed);
    }
    pthread_mutex_unlock(&ahead->lock);
}

bool bps_ahead_next(Ahead *ahead, ArrowArray *batch) {
    bool ok;
    if (ahead->helper.is_running) {
        take(ahead, batch);
        ok = batch->release || bps_helper_wait(&ahead->helper);
    } else {
        ok = bps_duck_fetch(ahead->duck, batch);
    }
    if (!batch->release) {
        bps_ahead_stop(ahead);
    }
    return ok;
}

void bps_ahead_stop(Ahead *ahead) {
    if (!ahead->duck) {
        return;
    }
    pthread_mutex_lock(&ahead->lock);
    ahead->has_ended = true;
    pthread_cond_signal(&ahead->changed);
    pthread_mutex_unlock(&ahead->lock);
    bps_helper_dismiss(&ahead->helper);
    for (; ahead->taken < ahead->made; ahead->taken++) {
        ARROW_RELEASE(&ahead->ring[ahead->taken % AHEAD_BATCHES]);
    }
    ahead->duck = NULL;
}
