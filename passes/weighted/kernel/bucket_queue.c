#include "passes/weighted/kernel/bucket_queue.h"

#include "base/memory.h"

bool bps_queue_init(BucketQueue *queue, Context *context, uint32_t nodes) {
    *queue = (BucketQueue){.nodes = nodes};
    if (!BPS_ALLOCATE(context, queue->labels, (uint64_t)nodes + BUCKETS) ||
        !BPS_ALLOCATE(context, queue->due, nodes)) {
        return false;
    }
    for (uint32_t node = 0; node < nodes + BUCKETS; node++) {
        queue_forget(queue, node);
    }
    return true;
}

void bps_queue_free(BucketQueue *queue) {
    bps_free(queue->labels);
    bps_free(queue->due);
}

/* Empties the first bucket that may hold a node, and returns its label. */
static uint32_t take_bucket(BucketQueue *queue, uint32_t *first) {
    unsigned word = lowest_bit(queue->filled_words);
    uint32_t ring = queue->nodes + word * 64 + lowest_bit(queue->filled[word]);
    queue->filled[word] &= queue->filled[word] - 1;
    queue->filled_words &= queue->filled_words - (queue->filled[word] == 0);
    *first = queue->labels[ring].next;
    queue_forget(queue, ring);
    return ring;
}

void bps_queue_restart(BucketQueue *queue) {
    for (uint32_t first; queue->filled_words;) {
        take_bucket(queue, &first);
    }
    queue->level = 0;
    queue->due_head = queue->due_count = 0;
}

bool bps_queue_advance(BucketQueue *queue) {
    const Label *labels = queue->labels;
    queue->due_head = queue->due_count = 0;
    while (queue->due_count == 0 && queue->filled_words) {
        uint32_t first;
        uint32_t ring = take_bucket(queue, &first);
        bool is_mixed = ring - queue->nodes >= 1U << DIGIT_BITS;
        int64_t least = labels[first].distance;
        for (uint32_t node = first; is_mixed && node != ring; node = labels[node].next) {
            least = lesser(least, labels[node].distance);
        }
        queue->level = first == ring ? queue->level : least;
        for (uint32_t node = first, next; node != ring; node = next) {
            next = labels[node].next;
            queue_place(queue, node, labels[node].distance);
        }
    }
    return queue->due_count > 0;
}
