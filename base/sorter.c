#include "base/sorter.h"

#include "base/memory.h"
#include "base/merger.h"
#include "base/sort.h"

/* Longer runs save no time, and would delay a cancellation. */
#define MAX_BYTES (256 * MIB)
#define KEY_BYTES sizeof(uint64_t)

enum { MIN_READ_KEYS = 2048 };

static size_t run_keys_for(uint64_t bytes) {
    return min64(max64(bytes, SORTER_MIN_BYTES), MAX_BYTES) / (4 * KEY_BYTES) * 2;
}

void bps_sorter_init(Sorter *sorter, Context *context, uint64_t bytes) {
    *sorter = (Sorter){.context = context,
                       .width = 1,
                       .run_keys = run_keys_for(bytes),
                       .buffer_keys = run_keys_for(bytes),
                       .file.fd = -1};
}

static void free_keys(Sorter *sorter) {
    bps_free(sorter->keys);
    bps_free(sorter->scratch);
    sorter->keys = sorter->scratch = NULL;
    sorter->capacity = sorter->count = 0;
}

void bps_sorter_free(Sorter *sorter) {
    free_keys(sorter);
    bps_merger_free(sorter->merger);
    sorter->merger = NULL;
    bps_discard_fd(&sorter->file.fd);
}

static bool sort_run(Sorter *sorter, size_t count) {
    if (!sorter->scratch && !BPS_ALLOCATE(sorter->context, sorter->scratch, sorter->capacity)) {
        return false;
    }
    if (sorter->width == 1) {
        bps_sort(sorter->keys, sorter->scratch, count);
    } else {
        bps_sort_keyed((KeyedValue *)sorter->keys, (KeyedValue *)sorter->scratch, count / 2);
    }
    return true;
}

static bool write_keys(Sorter *sorter, const Temporary *file, const uint64_t *keys, size_t count,
                       uint64_t first) {
    return bps_write_at(file->fd, file->label, keys, count * KEY_BYTES, first * KEY_BYTES,
                        &sorter->context->error);
}

static bool spill(Sorter *sorter) {
    if ((sorter->file.fd < 0 && !bps_open_temporary(sorter->context, &sorter->file)) ||
        (!sorter->provisional && !sort_run(sorter, sorter->count)) ||
        !write_keys(sorter, &sorter->file, sorter->keys, sorter->count, sorter->spilled)) {
        return false;
    }
    sorter->spilled += sorter->count;
    sorter->count = 0;
    return true;
}

bool bps_sorter_make_room(Sorter *sorter) {
    if (sorter->capacity == sorter->buffer_keys) {
        return spill(sorter);
    }
    size_t larger = min64(max64(sorter->capacity * 4, 1024), sorter->buffer_keys);
    if (!bps_resize(sorter->context, &sorter->keys, larger, KEY_BYTES)) {
        return false;
    }
    sorter->capacity = larger;
    return true;
}

bool bps_sorter_defer(Sorter *sorter, uint64_t bytes) {
    sorter->provisional = true;
    sorter->run_keys = run_keys_for(bytes);
    sorter->buffer_keys = min64(run_keys_for(bytes / 4), sorter->run_keys);
    bps_free(sorter->scratch);
    sorter->scratch = NULL;
    if (sorter->capacity <= sorter->buffer_keys) {
        return true;
    }
    bool ok = sorter->count == 0 || spill(sorter);
    free_keys(sorter);
    return ok;
}

uint64_t bps_sorter_needs(const Sorter *sorter) {
    return 2 * KEY_BYTES * min64(sorter->spilled + sorter->count, sorter->run_keys);
}

static bool renumber_runs(Sorter *sorter, Renumber *renumber, void *user) {
    const Temporary *file = &sorter->file;
    free_keys(sorter);
    if (!BPS_ALLOCATE(sorter->context, sorter->keys, min64(sorter->run_keys, sorter->spilled))) {
        return false;
    }
    sorter->capacity = min64(sorter->run_keys, sorter->spilled);
    for (uint64_t first = 0; first < sorter->spilled; first += sorter->run_keys) {
        size_t count = min64(sorter->spilled - first, sorter->run_keys);
        if (!bps_progress(sorter->context, "sorting", "edges", first / sorter->width,
                          sorter->spilled / sorter->width) ||
            !bps_read_at(file->fd, file->label, sorter->keys, count * KEY_BYTES, first * KEY_BYTES,
                         &sorter->context->error)) {
            return false;
        }
        if (!renumber(user, sorter->keys, count) || !sort_run(sorter, count) ||
            !write_keys(sorter, file, sorter->keys, count, first)) {
            return false;
        }
    }
    return true;
}

static bool start_merge(Sorter *sorter, uint64_t first, uint64_t end, uint64_t run_length) {
    bps_merger_free(sorter->merger);
    sorter->merger = bps_merger_new(sorter, first, end, run_length);
    return sorter->merger != NULL;
}

/* Replaces the file by one whose runs are `longer`. */
static bool merge_level(Sorter *sorter, uint64_t run_length, uint64_t longer) {
    Temporary merged;
    bool ok = bps_open_temporary(sorter->context, &merged);
    for (uint64_t done = 0; ok && done < sorter->spilled;) {
        const uint64_t *keys = NULL;
        size_t count = 0;
        ok = (done % longer != 0 ||
              start_merge(sorter, done, min64(done + longer, sorter->spilled), run_length)) &&
             bps_merger_next(sorter->merger, &keys, &count) &&
             write_keys(sorter, &merged, keys, count, done) &&
             bps_progress(sorter->context, "merging", "edges", done / sorter->width,
                          sorter->spilled / sorter->width);
        done += count;
    }
    bps_discard_fd(&sorter->file.fd);
    sorter->file = merged;
    return ok;
}

bool bps_sorter_finish(Sorter *sorter, Renumber *renumber, void *user) {
    if (sorter->spilled == 0) {
        return (!renumber || renumber(user, sorter->keys, sorter->count)) &&
               sort_run(sorter, sorter->count);
    }
    if (!spill(sorter) || (renumber && !renumber_runs(sorter, renumber, user))) {
        return false;
    }
    free_keys(sorter);
    uint64_t fan_in = sorter->run_keys / MIN_READ_KEYS;
    uint64_t run_length = sorter->run_keys;
    for (; sorter->spilled > run_length * fan_in; run_length *= fan_in) {
        if (!merge_level(sorter, run_length, run_length * fan_in)) {
            return false;
        }
    }
    return start_merge(sorter, 0, sorter->spilled, run_length);
}

bool bps_sorter_next(Sorter *sorter, const uint64_t **keys, size_t *count) {
    if (sorter->merger) {
        if (!bps_merger_next(sorter->merger, keys, count)) {
            return false;
        }
    } else {
        *count = min64(sorter->count - sorter->delivered, MERGER_BATCH);
        *keys = *count ? sorter->keys + sorter->delivered : NULL;
    }
    sorter->delivered += *count;
    return bps_progress(sorter->context, "writing", "edges", sorter->delivered / sorter->width,
                        (sorter->spilled + sorter->count) / sorter->width);
}
