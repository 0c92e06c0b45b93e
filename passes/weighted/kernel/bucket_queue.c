#include "passes/weighted/kernel/bucket_queue.h"

#include "base/memory.h"

bool bps_frontier_init(Frontier *frontier, Context *context, uint32_t nodes) {
    *frontier = (Frontier){.nodes = nodes};
    if (!BPS_ALLOCATE(context, frontier->labels, (uint64_t)nodes + BUCKETS) ||
        !BPS_ALLOCATE(context, frontier->due, nodes)) {
        return false;
    }
    for (uint32_t node = 0; node < nodes + BUCKETS; node++) {
        frontier_forget(frontier, node);
    }
    return true;
}

void bps_frontier_free(Frontier *frontier) {
    bps_free(frontier->labels);
    bps_free(frontier->due);
}

/* Empties the first bucket that may hold a node, and returns its label. */
static uint32_t take_bucket(Frontier *frontier, uint32_t *first) {
    unsigned word = lowest_bit(frontier->filled_words);
    uint32_t ring = frontier->nodes + word * 64 + lowest_bit(frontier->filled[word]);
    frontier->filled[word] &= frontier->filled[word] - 1;
    frontier->filled_words &= frontier->filled_words - (frontier->filled[word] == 0);
    *first = frontier->labels[ring].next;
    frontier_forget(frontier, ring);
    return ring;
}

void bps_frontier_restart(Frontier *frontier) {
    for (uint32_t first; frontier->filled_words;) {
        take_bucket(frontier, &first);
    }
    frontier->level = 0;
    frontier->due_head = frontier->due_count = 0;
}

bool bps_frontier_advance(Frontier *frontier) {
    const Label *labels = frontier->labels;
    frontier->due_head = frontier->due_count = 0;
    while (frontier->due_count == 0 && frontier->filled_words) {
        uint32_t first;
        uint32_t ring = take_bucket(frontier, &first);
        bool is_mixed = ring - frontier->nodes >= 1U << DIGIT_BITS;
        int64_t least = labels[first].distance;
        for (uint32_t node = first; is_mixed && node != ring; node = labels[node].next) {
            least = lesser(least, labels[node].distance);
        }
        frontier->level = first == ring ? frontier->level : least;
        for (uint32_t node = first, next; node != ring; node = next) {
            next = labels[node].next;
            frontier_place(frontier, node, labels[node].distance);
        }
    }
    return frontier->due_count > 0;
}
