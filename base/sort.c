/* A most-significant-digit radix sort whose digit follows the range of the keys at hand. */
#include "base/sort.h"

#include "base/memory.h"

enum { DIGIT_BITS = 8, BUCKETS = 1 << DIGIT_BITS, FEW_KEYS = 20 };

/* `to` may be `from`. */
static void insertion_sort(const uint64_t *from, uint64_t *to, size_t count) {
    for (size_t next = 0; next < count; next++) {
        uint64_t key = from[next];
        size_t at = next;
        for (; at > 0 && to[at - 1] > key; at--) {
            to[at] = to[at - 1];
        }
        to[at] = key;
    }
}

/* Each level settles at least 5 bits, so the recursion is at most 13 deep. */
// NOLINTNEXTLINE(misc-no-recursion)
static void radix_sort(uint64_t *keys, uint64_t *scratch, size_t count) {
    uint64_t least = keys[0];
    uint64_t most = keys[0];
    size_t descents = 0;
    for (size_t at = 1; at < count; at++) {
        least = min64(least, keys[at]);
        most = max64(most, keys[at]);
        descents += keys[at] < keys[at - 1];
    }
    if (descents == 0) {
        return;
    }
    unsigned digit = (unsigned)min64(bit_length(count) + 1, DIGIT_BITS);
    unsigned shift = (unsigned)max64(bit_length(most - least), digit) - digit;
    size_t buckets = ((most - least) >> shift) + 1;

    size_t next[BUCKETS + 1];
    memset(next, 0, (buckets + 1) * sizeof *next);
    for (size_t at = 0; at < count; at++) {
        next[((keys[at] - least) >> shift) + 1]++;
    }
    size_t largest = 0;
    for (size_t bucket = 0; bucket < buckets; bucket++) {
        largest = max64(largest, next[bucket + 1]);
        next[bucket + 1] += next[bucket];
    }
    for (size_t at = 0; at < count; at++) {
        scratch[next[(keys[at] - least) >> shift]++] = keys[at];
    }
    for (size_t bucket = 0, start = 0; largest > FEW_KEYS && bucket < buckets;
         start = next[bucket++]) {
        if (next[bucket] - start > FEW_KEYS) {
            radix_sort(scratch + start, keys + start, next[bucket] - start);
        }
    }
    insertion_sort(scratch, keys, count);
}

void bps_sort(uint64_t *keys, uint64_t *scratch, size_t count) {
    if (count <= FEW_KEYS / 2) {
        insertion_sort(keys, keys, count);
    } else {
        radix_sort(keys, scratch, count);
    }
}

static void sift_down(uint32_t *heap, size_t count, size_t at, uint32_t value) {
    for (size_t child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && heap[child + 1] > heap[child];
        if (heap[child] <= value) {
            break;
        }
        heap[at] = heap[child];
    }
    heap[at] = value;
}

/* Heapsort until few are left, and insertion for those. qsort would allocate. */
void bps_sort_in_place(uint32_t *values, size_t count) {
    for (size_t at = count > 2 * (size_t)FEW_KEYS ? count / 2 : 0; at-- > 0;) {
        sift_down(values, count, at, values[at]);
    }
    for (; count > 2 * (size_t)FEW_KEYS; count--) {
        uint32_t last = values[count - 1];
        values[count - 1] = values[0];
        sift_down(values, count - 1, 0, last);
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
