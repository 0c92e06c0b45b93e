/* A binary heap in an array. The order is compiled in, as its users are inner loops. */
#ifndef BPS_BASE_HEAP_H
#define BPS_BASE_HEAP_H

#include <stddef.h>

/* Defines NAME_sift_down and NAME_sift_up, which put `item` into the hole at `at`, and
 * NAME_heapify. `precedes(a, b)` says whether item a belongs nearer to the root than item b. */
#define DEFINE_HEAP(name, Item, precedes)                                                          \
    static inline void name##_sift_down(Item heap[], size_t count, size_t at, Item item) {         \
        for (size_t child; (child = 2 * at + 1) < count; at = child) {                             \
            child += child + 1 < count && precedes(heap[child + 1], heap[child]);                  \
            if (!precedes(heap[child], item)) {                                                    \
                break;                                                                             \
            }                                                                                      \
            heap[at] = heap[child];                                                                \
        }                                                                                          \
        heap[at] = item;                                                                           \
    }                                                                                              \
                                                                                                   \
    __attribute__((unused)) static inline void name##_sift_up(Item heap[], size_t at, Item item) { \
        for (; at > 0 && precedes(item, heap[(at - 1) / 2]); at = (at - 1) / 2) {                  \
            heap[at] = heap[(at - 1) / 2];                                                         \
        }                                                                                          \
        heap[at] = item;                                                                           \
    }                                                                                              \
                                                                                                   \
    __attribute__((unused)) static inline void name##_heapify(Item heap[], size_t count) {         \
        for (size_t at = count / 2; at-- > 0;) {                                                   \
            name##_sift_down(heap, count, at, heap[at]);                                           \
        }                                                                                          \
    }

#endif
