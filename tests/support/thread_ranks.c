#include "tests/support/thread_ranks.h"

#include "stream/remote_read.h"

#include <criterion/criterion.h>

static void meet(Ranks *ranks) {
    pthread_barrier_wait(&((Rank *)ranks)->all->barrier);
}

/* Every rank may look at what the others have posted, until it meets them again. */
static const Rank *post(Ranks *ranks, const void *bytes, uint64_t number) {
    Rank *own = (Rank *)ranks;
    own->posted = bytes;
    own->number = number;
    meet(ranks);
    return own->all->each;
}

static uint64_t least(Ranks *ranks, uint64_t own) {
    const Rank *each = post(ranks, NULL, own);
    for (unsigned rank = 0; rank < ranks->size; rank++) {
        own = min64(own, each[rank].number);
    }
    meet(ranks);
    return own;
}

static void broadcast(Ranks *ranks, unsigned root, void *bytes, uint64_t length) {
    const Rank *each = post(ranks, bytes, length);
    if (each[root].number != length) {
        abort(); /* the ranks are out of step */
    }
    if (ranks->rank != root && length > 0) {
        memcpy(bytes, each[root].posted, length);
    }
    meet(ranks);
}

static void gather(Ranks *ranks, const void *own, uint64_t length, void *all,
                   const uint64_t *lengths) {
    const Rank *each = post(ranks, own, length);
    for (uint64_t rank = 0, done = 0; ranks->rank == 0 && rank < ranks->size; rank++) {
        if (each[rank].number != (lengths ? lengths[rank] : length)) {
            abort();
        }
        if (each[rank].number > 0) {
            memcpy((char *)all + done, each[rank].posted, each[rank].number);
        }
        done += each[rank].number;
    }
    meet(ranks);
}

static void reduce(Ranks *ranks, void *items, uint64_t count, size_t size, Combine *combine) {
    const Rank *each = post(ranks, items, count * size);
    for (unsigned rank = ranks->size - 1; ranks->rank == 0 && rank > 0; rank--) {
        if (each[rank].number != count * size) {
            abort();
        }
        combine(items, each[rank].posted, count);
    }
    meet(ranks);
}

static bpstream_graph *open_own(const Rank *rank) {
    bpstream_graph *graph;
    (void)bpstream_open(rank->context, rank->paths, rank->paths[1] ? 2 : 1, &graph);
    return graph;
}

static void *serve(void *state) {
    const Rank *rank = state;
    bpstream_graph *graph = open_own(rank);
    bps_serve(rank->context, graph ? graph->source : NULL);
    bpstream_graph_free(graph);
    return NULL;
}

bpstream_graph *start_ranks(ThreadRanks *ranks, unsigned size) {
    cr_assert(pthread_barrier_init(&ranks->barrier, NULL, size) == 0);
    for (unsigned number = 0; number < size; number++) {
        Rank *rank = &ranks->each[number];
        rank->ranks = (Ranks){number, size, least, broadcast, gather, reduce, .meet = meet};
        rank->all = ranks;
        bps_join_ranks(rank->context, &rank->ranks);
        cr_assert(number == 0 || pthread_create(&rank->thread, NULL, serve, rank) == 0);
    }
    bpstream_graph *graph = open_own(ranks->each);
    if (graph && size > 1 && !bps_check_same_graph(graph->source)) {
        bpstream_graph_free(graph);
        return NULL;
    }
    return graph;
}

void stop_ranks(ThreadRanks *ranks) {
    bps_release_ranks(&ranks->each->ranks);
    for (unsigned number = 1; number < ranks->each->ranks.size; number++) {
        cr_assert(pthread_join(ranks->each[number].thread, NULL) == 0);
    }
    pthread_barrier_destroy(&ranks->barrier);
}
