/* Sorting of 64-bit keys in memory. */
#ifndef BPS_BASE_SORT_H
#define BPS_BASE_SORT_H

#include "base/context.h"

/* `scratch` holds `count` keys. O(count) for keys that are spread evenly or already in order. */
void bps_sort(uint64_t *items, uint64_t *scratch, size_t count);

typedef struct {
    uint64_t key;
    uint64_t value;
} KeyedValue;

void bps_sort_keyed(KeyedValue *items, KeyedValue *scratch, size_t count);

/* For where there is no room for scratch. O(count log count). */
void bps_sort_in_place(uint32_t *values, size_t count);

/* A list of 32-bit values that is brought into order, without repeats. */
typedef struct {
    uint32_t *values;
    size_t count;
    size_t capacity;
    uint64_t *wide;
    size_t wide_capacity;
} SortedSet;

bool bps_set_append(Context *context, SortedSet *set, const uint32_t *values, size_t count);
bool bps_set_settle(Context *context, SortedSet *set);
void bps_set_free(SortedSet *set);

#endif
