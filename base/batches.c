#include "base/batches.h"

#include "base/memory.h"
#include "base/pipeline.h"

/* Shares grow while a wave's parcels stay below half of this, and shrink above it. */
#define WAVE_BYTES (16 * MIB)

/* Nor do they grow beyond this, as a job can stop only between two waves. */
#define WAVE_SECONDS 0.1

enum { NEWS_AT_ONCE = 4096 };

static bool reserve(Context *context, Parcel *parcel, size_t length) {
    if (length <= parcel->capacity) {
        return true;
    }
    uint8_t *larger = bps_allocate_sparse(context, 2 * length, 0);
    if (!larger) {
        return false;
    }
    if (parcel->length > 0) {
        memcpy(larger, parcel->bytes, parcel->length);
    }
    bps_free(parcel->bytes);
    *parcel = (Parcel){larger, parcel->length, 2 * length};
    return true;
}

bool bps_parcel_add(Context *context, Parcel *parcel, const void *bytes, size_t length) {
    if (!reserve(context, parcel, parcel->length + length + GATHERED_UNIT)) {
        return false;
    }
    if (length > 0) {
        memcpy(parcel->bytes + parcel->length, bytes, length);
    }
    parcel->length += padded(length);
    return true;
}

/* Rank 0 has the units from `from` up to `others`, and the rest share those up to `end`. */
typedef struct {
    uint64_t from;
    uint64_t others;
    uint64_t end;
    uint64_t news;
    uint64_t dial;
} Wave;

typedef struct {
    uint64_t length;
    double seconds;
} Receipt;

typedef struct {
    Context *context;
    const Waves *waves;
    Wave wave;
    Parcel parcel; /* on rank 0, all of the last wave's */
    Receipt *receipts;
    uint64_t *lengths;
    uint64_t share;
    double own_part; /* of a share, for rank 0 */
} Run;

static Wave next_wave(const Run *run) {
    const Waves *waves = run->waves;
    unsigned others = run->context->crew->size - 1;
    uint64_t from = run->wave.end;
    double parts = others + run->own_part;
    uint64_t units = min64((uint64_t)(parts * (double)run->share), waves->end - from);
    return (Wave){from, from + (uint64_t)((double)units * run->own_part / parts), from + units,
                  waves->news ? waves->news->count : 0, waves->news ? waves->news->dial : 0};
}

static void announce(Run *run) {
    Crew *crew = run->context->crew;
    const Waves *waves = run->waves;
    run->wave = next_wave(run);
    crew->broadcast(crew, 0, &run->wave, sizeof run->wave);
    crew->bytes_out += sizeof run->wave + run->wave.news * sizeof(uint64_t);
    if (!waves->news) {
        return;
    }
    uint64_t heard[NEWS_AT_ONCE] = {0};
    for (size_t done = 0; done < run->wave.news; done += NEWS_AT_ONCE) {
        size_t count = min64(run->wave.news - done, NEWS_AT_ONCE);
        crew->broadcast(crew, 0, crew->rank ? heard : waves->news->items + done,
                        count * sizeof *heard);
        for (size_t at = 0; crew->rank > 0 && at < count; at++) {
            waves->hear(waves->state, heard[at]);
        }
    }
    waves->news->count = 0;
    waves->news->dial = run->wave.dial;
}

static bool take_parcels(Run *run) {
    uint8_t *parcel = run->parcel.bytes;
    for (unsigned rank = 1; rank < run->context->crew->size; rank++) {
        if (run->lengths[rank] > 0) {
            if (!run->waves->take(run->waves->state, parcel)) {
                return false;
            }
            parcel += run->lengths[rank];
        }
    }
    return true;
}

static bool do_share(Run *run) {
    const Crew *crew = run->context->crew;
    const Waves *waves = run->waves;
    const Wave *wave = &run->wave;
    if (crew->rank == 0) {
        return take_parcels(run) && (wave->from == wave->others ||
                                     waves->work(waves->state, wave->from, wave->others, NULL));
    }
    Total units = wave->end - wave->others;
    uint64_t from = wave->others + (uint64_t)(units * (crew->rank - 1) / (crew->size - 1));
    uint64_t end = wave->others + (uint64_t)(units * crew->rank / (crew->size - 1));
    run->parcel.length = 0;
    return from == end || waves->work(waves->state, from, end, &run->parcel);
}

/* Returns the bytes that are about to come. */
static uint64_t heed_receipts(Run *run) {
    const Waves *waves = run->waves;
    uint64_t total = 0;
    double slowest = 0;
    for (unsigned rank = 1; rank < run->context->crew->size; rank++) {
        total += run->lengths[rank] = run->receipts[rank].length;
        slowest = fmax(slowest, run->receipts[rank].seconds);
    }
    double own = run->receipts->seconds;
    run->own_part += (slowest - own) / (slowest + own + 1e-9) / 4;
    run->own_part = fmin(fmax(run->own_part, 0), 2);
    if (total > WAVE_BYTES) {
        run->share = max64(run->share / 2, waves->least);
    } else if (total < WAVE_BYTES / 2 && slowest < WAVE_SECONDS) {
        run->share = min64(2 * run->share, waves->most);
    }
    return total;
}

static bool collect(Run *run, bool ok, double seconds) {
    Context *context = run->context;
    Crew *crew = context->crew;
    uint64_t length = crew->rank > 0 && ok
                          ? (run->parcel.length + GATHERED_UNIT - 1) / GATHERED_UNIT * GATHERED_UNIT
                          : 0;
    crew->gather(crew, &(Receipt){length, seconds}, sizeof(Receipt), run->receipts, NULL);
    if (crew->rank == 0) {
        uint64_t total = heed_receipts(run);
        run->parcel.length = 0;
        crew->bytes_in += total + (crew->size - 1) * sizeof(Receipt);
        ok = ok && (total <= MOST_GATHERED ? reserve(context, &run->parcel, total)
                                           : bps_out_of_memory(&context->error));
    }
    if (!bps_agree(context, ok)) {
        return false;
    }
    crew->gather(crew, run->parcel.bytes, length, run->parcel.bytes, run->lengths);
    return true;
}

bool bps_run_waves(Context *context, const Waves *waves) {
    Crew *crew = crew_at_work(context);
    if (!crew) {
        return waves->work(waves->state, waves->first, waves->end, NULL);
    }
    Run run = {context, waves, .wave.end = waves->first, .share = waves->least, .own_part = 1};
    bool ok = bps_agree(context, BPS_ALLOCATE(context, run.receipts, crew->size) &&
                                     BPS_ALLOCATE(context, run.lengths, crew->size));
    double began = bps_now();
    /* The last wave is empty, and only lets rank 0 take what the one before it brought. */
    for (bool is_last = false; ok && !is_last;) {
        announce(&run);
        is_last = run.wave.from == run.wave.end;
        double started = bps_now();
        ok = run.lengths && do_share(&run);
        ok = run.lengths && collect(&run, ok, bps_now() - started);
    }
    crew->shared_seconds += bps_now() - began;
    bps_free(run.parcel.bytes);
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

static bool run_rows(void *state, uint64_t from, uint64_t end, Parcel *parcel) {
    (void)parcel;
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
    return bps_run_waves(context, &(Waves){&(RowShare){context, .tasks = tasks}, 0, tasks->rows,
                                           least, tasks->rows + least, .work = run_rows});
}
