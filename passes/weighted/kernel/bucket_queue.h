/* The nodes that a search has reached but not left, in multi-level buckets (Denardo and Fox, 1979).
 * A node waits in the tier of the highest digit in which its key differs from the present one. So
 * every epsilon takes constant time, and nodes with equal keys come out together. */
#ifndef BPS_PASSES_WEIGHTED_KERNEL_BUCKET_QUEUE_H
#define BPS_PASSES_WEIGHTED_KERNEL_BUCKET_QUEUE_H

#include "base/context.h"

#define FAR_AWAY INT64_MAX

enum { DIGIT_BITS = 9, TIERS = 7, BUCKETS = TIERS << DIGIT_BITS };

typedef struct {
    int64_t distance;
    uint32_t next; /* in a ring with the bucket's own label; a node outside is a ring of one */
    uint32_t previous;
} Label;

typedef struct {
    Label *labels; /* the nodes', and then the buckets' */
    uint32_t nodes;
    unsigned shift; /* a key is a distance without so many bits, which are 0 */
    int64_t level;  /* the present distance; none is less */
    uint64_t filled_words;
    uint64_t filled[BUCKETS / 64]; /* a bit may outlast its nodes */
    uint32_t *due;                 /* those at the level, in the order of their coming */
    uint32_t due_head;
    uint32_t due_count;
} BucketQueue;

/* All are far away. The caller frees it, on failure too. */
bool bps_queue_init(BucketQueue *queue, Context *context, uint32_t nodes);
void bps_queue_free(BucketQueue *queue);
/* Goes back to level 0 with no node waiting. The caller has forgotten all that it reached. */
void bps_queue_restart(BucketQueue *queue);
/* Goes on to the next level at which a node waits. False if there is none. */
bool bps_queue_advance(BucketQueue *queue);

static inline void queue_forget(BucketQueue *queue, uint32_t node) {
    queue->labels[node] = (Label){FAR_AWAY, node, node};
}

/* For a node that is in no ring. */
static inline void queue_place(BucketQueue *queue, uint32_t node, int64_t distance) {
    Label *labels = queue->labels;
    if (distance == queue->level) {
        labels[node] = (Label){distance, node, node};
        queue->due[queue->due_count++] = node;
        return;
    }
    uint64_t key = (uint64_t)distance >> queue->shift;
    unsigned tier = highest_bit(key ^ (uint64_t)queue->level >> queue->shift) / DIGIT_BITS;
    uint32_t bucket = tier << DIGIT_BITS | (key >> tier * DIGIT_BITS & ((1U << DIGIT_BITS) - 1));
    uint32_t ring = queue->nodes + bucket;
    labels[node] = (Label){distance, ring, labels[ring].previous};
    labels[labels[ring].previous].next = node;
    labels[ring].previous = node;
    bitset_add(queue->filled, bucket);
    queue->filled_words |= (uint64_t)1 << bucket / 64;
}

static inline void queue_lower(BucketQueue *queue, uint32_t node, int64_t distance) {
    Label *labels = queue->labels;
    const Label label = labels[node];
    labels[label.previous].next = label.next;
    labels[label.next].previous = label.previous;
    queue_place(queue, node, distance);
}

#endif
