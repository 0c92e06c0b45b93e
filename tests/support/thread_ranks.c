#include "tests/support/thread_ranks.h"

#include "stream/remote_read.h"

#include <criterion/criterion.h>

static void meet(Crew *crew) {
    pthread_barrier_wait(&((Rank *)crew)->all->barrier);
}

/* Every rank may look at what the others have posted, until it meets them again. */
static const Rank *post(Crew *crew, const void *bytes, uint64_t number) {
    Rank *own = (Rank *)crew;
    own->posted = bytes;
    own->number = number;
    meet(crew);
    return own->all->ranks;
}

static uint64_t least(Crew *crew, uint64_t own) {
    const Rank *ranks = post(crew, NULL, own);
    for (unsigned rank = 0; rank < crew->size; rank++) {
        own = min64(own, ranks[rank].number);
    }
    meet(crew);
    return own;
}

static void broadcast(Crew *crew, unsigned root, void *bytes, uint64_t length) {
    const Rank *ranks = post(crew, bytes, length);
    if (ranks[root].number != length) {
        abort(); /* the ranks are out of step */
    }
    if (crew->rank != root && length > 0) {
        memcpy(bytes, ranks[root].posted, length);
    }
    meet(crew);
}

static void gather(Crew *crew, const void *own, uint64_t length, void *all,
                   const uint64_t *lengths) {
    const Rank *ranks = post(crew, own, length);
    for (uint64_t rank = 0, done = 0; crew->rank == 0 && rank < crew->size; rank++) {
        if (ranks[rank].number != (lengths ? lengths[rank] : length)) {
            abort();
        }
        if (ranks[rank].number > 0) {
            memcpy((char *)all + done, ranks[rank].posted, ranks[rank].number);
        }
        done += ranks[rank].number;
    }
    meet(crew);
}

static void reduce(Crew *crew, void *items, uint64_t count, size_t size, Combine *combine) {
    const Rank *ranks = post(crew, items, count * size);
    for (unsigned rank = crew->size - 1; crew->rank == 0 && rank > 0; rank--) {
        if (ranks[rank].number != count * size) {
            abort();
        }
        combine(items, ranks[rank].posted, count);
    }
    meet(crew);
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

bpstream_graph *start_crew(ThreadCrew *crew, unsigned size) {
    cr_assert(pthread_barrier_init(&crew->barrier, NULL, size) == 0);
    for (unsigned number = 0; number < size; number++) {
        Rank *rank = &crew->ranks[number];
        rank->crew = (Crew){number, size, least, broadcast, gather, reduce, .meet = meet};
        rank->all = crew;
        bps_join_crew(rank->context, &rank->crew);
        cr_assert(number == 0 || pthread_create(&rank->thread, NULL, serve, rank) == 0);
    }
    bpstream_graph *graph = open_own(crew->ranks);
    if (graph && size > 1 && !bps_muster(graph->source)) {
        bpstream_graph_free(graph);
        return NULL;
    }
    return graph;
}

void stop_crew(ThreadCrew *crew) {
    bps_dismiss(&crew->ranks->crew);
    for (unsigned number = 1; number < crew->ranks->crew.size; number++) {
        cr_assert(pthread_join(crew->ranks[number].thread, NULL) == 0);
    }
    pthread_barrier_destroy(&crew->barrier);
}
