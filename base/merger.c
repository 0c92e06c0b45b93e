/* A tree of losers (Knuth, TAOCP 5.4.1), replayed without branches: they would be coin flips. */
#include "base/merger.h"

#include "base/memory.h"

#define EXHAUSTED_KEY UINT64_MAX

enum { MAX_READ_KEYS = 1 << 15 };

typedef struct {
    const uint64_t *next;
    const uint64_t *end;
    uint64_t unread; /* the place in the file, in keys */
    uint64_t limit;
} Run;

typedef struct {
    uint64_t key;
    size_t run;
} Entry;

struct Merger {
    Context *context;
    const Temporary *file;
    size_t leaves; /* a power of two; the spare ones are empty runs */
    size_t read_keys;
    size_t width;
    Run *runs;
    Entry *tree; /* the winner at 0, each match's loser at 1 to leaves - 1 */
    uint64_t *buffers;
    uint64_t batch[MERGER_BATCH];
};

static bool refill(Merger *merger, size_t index) {
    static const uint64_t EXHAUSTED[] = {EXHAUSTED_KEY};
    Run *run = &merger->runs[index];
    size_t count = min64(run->limit - run->unread, merger->read_keys);
    if (count == 0) {
        run->next = EXHAUSTED;
        run->end = EXHAUSTED + 1;
        return true;
    }
    uint64_t *buffer = merger->buffers + index * merger->read_keys;
    run->next = buffer;
    run->end = buffer + count;
    run->unread += count;
    return bps_read_at(merger->file->fd, merger->file->label, buffer, count * sizeof *buffer,
                       (run->unread - count) * sizeof *buffer, &merger->context->error);
}

/* Plays all matches bottom up, then turns each node from its winner to its loser, top down. */
static void play_tournament(Entry *tree, size_t leaves) {
    for (size_t node = leaves - 1; node > 0; node--) {
        tree[node] = tree[2 * node + (tree[2 * node + 1].key < tree[2 * node].key)];
    }
    tree[0] = tree[1];
    for (size_t node = 1; node < leaves; node++) {
        tree[node] = tree[2 * node + (tree[2 * node].run == tree[node].run)];
    }
}

Merger *bps_merger_new(const Sorter *sorter, uint64_t first, uint64_t end, uint64_t run_length) {
    Context *context = sorter->context;
    Merger *merger = bps_allocate(context, 1, sizeof *merger);
    if (!merger) {
        return NULL;
    }
    size_t runs = (end - first + run_length - 1) / run_length;
    merger->context = context;
    merger->file = &sorter->file;
    merger->width = sorter->width;
    merger->leaves = (size_t)1 << bit_length(runs - 1);
    merger->read_keys = min64(sorter->run_keys / runs / 2 * 2, MAX_READ_KEYS);
    bool ok = BPS_ALLOCATE(context, merger->runs, merger->leaves) &&
              BPS_ALLOCATE(context, merger->tree, 2 * merger->leaves) &&
              BPS_ALLOCATE(context, merger->buffers, runs * merger->read_keys);
    for (size_t index = 0; ok && index < merger->leaves; index++) {
        Run *run = &merger->runs[index];
        run->unread = min64(first + index * run_length, end);
        run->limit = min64(run->unread + run_length, end);
        ok = refill(merger, index);
        merger->tree[merger->leaves + index] = (Entry){*run->next++, index};
    }
    if (!ok) {
        bps_merger_free(merger);
        return NULL;
    }
    play_tournament(merger->tree, merger->leaves);
    return merger;
}

static inline __attribute__((always_inline)) bool fill_batch(Merger *merger, bool is_wide,
                                                             size_t *count) {
    Entry *tree = merger->tree;
    Entry winner = tree[0];
    size_t filled = 0;
    while (filled < MERGER_BATCH && winner.key != EXHAUSTED_KEY) {
        merger->batch[filled++] = winner.key;
        Run *run = &merger->runs[winner.run];
        if (is_wide) {
            merger->batch[filled++] = *run->next++;
        }
        if (run->next == run->end && !refill(merger, winner.run)) {
            return false;
        }
        winner.key = *run->next++;
        for (size_t node = (merger->leaves + winner.run) / 2; node > 0; node /= 2) {
            Entry rival = tree[node];
            uint64_t swap =
                -(uint64_t)((rival.key < winner.key) |
                            (is_wide & (rival.key == winner.key) & (rival.run < winner.run)));
            Entry change = {(rival.key ^ winner.key) & swap, (rival.run ^ winner.run) & swap};
            tree[node] = (Entry){rival.key ^ change.key, rival.run ^ change.run};
            winner = (Entry){winner.key ^ change.key, winner.run ^ change.run};
        }
    }
    tree[0] = winner;
    *count = filled;
    return true;
}

bool bps_merger_next(Merger *merger, const uint64_t **keys, size_t *count) {
    *keys = merger->batch;
    return merger->width == 1 ? fill_batch(merger, false, count) : fill_batch(merger, true, count);
}

void bps_merger_free(Merger *merger) {
    if (merger) {
        bps_free(merger->runs);
        bps_free(merger->tree);
        bps_free(merger->buffers);
        bps_free(merger);
    }
}
