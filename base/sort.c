#include "base/sort.h"

#include "base/memory.h"

enum { DIGIT_BITS = 8, BUCKETS = 1 << DIGIT_BITS, FEW_KEYS = 20 };

#define ITEM uint64_t
#define KEY(item) (item)
#define NAMED(function) function
#include "base/radix_sort.inc"

#define ITEM KeyedValue
#define KEY(item) ((item).key)
#define NAMED(function) function##_keyed
#include "base/heap.h"
#include "base/radix_sort.inc"

static inline bool is_greater(uint32_t a, uint32_t b) {
    return a > b;
}

DEFINE_HEAP(values, uint32_t, is_greater)

/* Heapsort until few are left, and insertion for those. qsort would allocate. */
void bps_sort_in_place(uint32_t *values, size_t count) {
    if (count > 2 * (size_t)FEW_KEYS) {
        values_heapify(values, count);
    }
    for (; count > 2 * (size_t)FEW_KEYS; count--) {
        uint32_t last = values[count - 1];
        values[count - 1] = values[0];
        values_sift_down(values, count - 1, 0, last);
    }
    for (size_t next = 1; next < count; next++) {
        uint32_t value = values[next];
        size_t at = next;
        for (; at > 0 && values[at - 1] > value; at--) {
            values[at] = values[at - 1];
        }
        values[at] = value;
    }
}

bool bps_set_append(Context *context, SortedSet *set, const uint32_t *values, size_t count) {
    if (count == 0) {
        return true;
    }
    if (!BPS_RESERVE(context, set->values, set->capacity, set->count + count)) {
        return false;
    }
    memcpy(set->values + set->count, values, count * sizeof *values);
    set->count += count;
    return true;
}

bool bps_set_settle(Context *context, SortedSet *set) {
    unsigned disordered = 0;
    for (size_t at = 1; at < set->count; at++) {
        disordered |= set->values[at] <= set->values[at - 1];
    }
    if (!disordered) {
        return true;
    }
    if (!BPS_RESERVE(context, set->wide, set->wide_capacity, 2 * set->count)) {
        return false;
    }
    for (size_t at = 0; at < set->count; at++) {
        set->wide[at] = set->values[at];
    }
    bps_sort(set->wide, set->wide + set->count, set->count);
    size_t kept = 0;
    for (size_t at = 0; at < set->count; at++) {
        set->values[kept] = (uint32_t)set->wide[at];
        kept += at == 0 || set->wide[at] != set->wide[at - 1];
    }
    set->count = kept;
    return true;
}

void bps_set_free(SortedSet *set) {
    bps_free(set->values);
    bps_free(set->wide);
    *set = (SortedSet){0};
}
