/* An external sort of 64-bit keys in bounded memory. Keys that do not fit go to a temporary file
 * in runs of equal length, which are merged, in several levels if need be. A key may carry
 * a second word, which is added after it and counts as a key in all sizes; such keys stay in the
 * order of their adding where they are equal. */
#ifndef BPS_BASE_SORTER_H
#define BPS_BASE_SORTER_H

#include "base/file.h"

typedef struct Merger Merger;

/* Rewrites keys whose final order was unknown while they were being added. It gets each once, and
 * the provisional ones in the order of their adding. */
typedef bool Renumber(void *user, uint64_t *keys, size_t count);

typedef struct {
    Context *context;
    size_t width; /* words to a key: 1, unless it is set to 2 before any is added */
    size_t run_keys;
    size_t buffer_keys; /* held at the most while adding */
    uint64_t *keys;
    uint64_t *scratch;
    size_t count;
    size_t capacity;
    bool provisional; /* sorting before the Renumber would be wasted */
    Temporary file;
    uint64_t spilled;
    Merger *merger;
    uint64_t delivered;
} Sorter;

/* The least that a sorter can work in. */
#define SORTER_MIN_BYTES (256 * KIB)

void bps_sorter_init(Sorter *sorter, Context *context, uint64_t bytes);
void bps_sorter_free(Sorter *sorter);
bool bps_sorter_make_room(Sorter *sorter);
/* Makes the keys provisional. The sorter then holds an eighth of `bytes` until it is finished. */
bool bps_sorter_defer(Sorter *sorter, uint64_t bytes);
/* What finishing will take. */
uint64_t bps_sorter_needs(const Sorter *sorter);

static inline bool sorter_add(Sorter *sorter, uint64_t key) {
    if (sorter->count == sorter->capacity && !bps_sorter_make_room(sorter)) {
        return false;
    }
    sorter->keys[sorter->count++] = key;
    return true;
}

/* Ends the adding. `renumber` may be NULL unless the keys are provisional. */
bool bps_sorter_finish(Sorter *sorter, Renumber *renumber, void *user);
/* The next keys in order, repeats included; none at the end. */
bool bps_sorter_next(Sorter *sorter, const uint64_t **keys, size_t *count);

static inline uint64_t pair_key(uint32_t major, uint32_t minor) {
    return (uint64_t)major << 32 | minor;
}

#endif
