#include "tools/mpi/mpi_ranks.h"

#include "base/ranks.h"

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

/* MPI counts in ints, and a reduction takes a buffer as large as its piece. */
#define PIECE_BYTES (4 * MIB)

typedef struct {
    Ranks ranks;
    int ranks_here;
    int *counts; /* these two by rank, in units */
    int *places;
    MPI_Datatype unit;
    MPI_Op combination;
    Combine *combine;
} MpiRanks;

/* MPI gives an operation no state. */
static MpiRanks world;

static uint64_t least(Ranks *ranks, uint64_t own) {
    (void)ranks;
    MPI_Allreduce(MPI_IN_PLACE, &own, 1, MPI_UINT64_T, MPI_MIN, MPI_COMM_WORLD);
    return own;
}

static void broadcast(Ranks *ranks, unsigned root, void *bytes, uint64_t length) {
    (void)ranks;
    for (uint64_t done = 0; done < length; done += PIECE_BYTES) {
        MPI_Bcast((char *)bytes + done, (int)min64(length - done, PIECE_BYTES), MPI_BYTE, (int)root,
                  MPI_COMM_WORLD);
    }
}

static void gather(Ranks *ranks, const void *own, uint64_t length, void *all,
                   const uint64_t *lengths) {
    if (!lengths) {
        MPI_Gather(own, (int)length, MPI_BYTE, all, (int)length, MPI_BYTE, 0, MPI_COMM_WORLD);
        return;
    }
    for (unsigned rank = 1; rank < ranks->size; rank++) {
        world.counts[rank] = (int)(lengths[rank] / GATHERED_UNIT);
        world.places[rank] = world.places[rank - 1] + world.counts[rank - 1];
    }
    MPI_Gatherv(ranks->rank ? own : MPI_IN_PLACE, (int)(length / GATHERED_UNIT), world.unit, all,
                world.counts, world.places, world.unit, 0, MPI_COMM_WORLD);
}

static void apply(void *from, void *into, int *count, MPI_Datatype *type) {
    (void)type;
    world.combine(into, from, (size_t)*count);
}

static void reduce(Ranks *ranks, void *items, uint64_t count, size_t size, Combine *combine) {
    MPI_Datatype item;
    MPI_Type_contiguous((int)size, MPI_BYTE, &item);
    MPI_Type_commit(&item);
    world.combine = combine;
    for (uint64_t done = 0, piece = PIECE_BYTES / size; done < count; done += piece) {
        char *first = (char *)items + done * size;
        MPI_Reduce(ranks->rank ? first : MPI_IN_PLACE, ranks->rank ? NULL : first,
                   (int)min64(count - done, piece), item, world.combination, 0, MPI_COMM_WORLD);
    }
    MPI_Type_free(&item);
}

/* MPI's own waiting spins, and would take cores from rank 0 while that solves. */
static void meet(Ranks *ranks) {
    (void)ranks;
    MPI_Request request;
    MPI_Ibarrier(MPI_COMM_WORLD, &request);
    double began = bps_now();
    for (int has_met = 0; MPI_Test(&request, &has_met, MPI_STATUS_IGNORE), !has_met;) {
        double waited = bps_now() - began;
        if (waited > 1e-4) {
            nanosleep(&(struct timespec){.tv_nsec = (long)(1e9 * fmin(waited / 64, 1e-3))}, NULL);
        }
    }
}

void abort_mpi_ranks(const Ranks *ranks, const char *reason) {
    (void)fprintf(stderr, "bpstream: rank %u: %s\n", ranks->rank, reason);
    MPI_Abort(MPI_COMM_WORLD, 1);
    exit(1);
}

Ranks *open_mpi_ranks(int *argc, char ***argv) {
    int threading;
    int rank;
    int size;
    MPI_Init_thread(argc, argv, MPI_THREAD_FUNNELED, &threading);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    world =
        (MpiRanks){{(unsigned)rank, (unsigned)size, least, broadcast, gather, reduce, .meet = meet},
                   .counts = calloc((size_t)size, sizeof(int)),
                   .places = calloc((size_t)size, sizeof(int))};
    if (!world.counts || !world.places) {
        abort_mpi_ranks(&world.ranks, "out of memory; free some");
    }
    if (threading < MPI_THREAD_FUNNELED) {
        abort_mpi_ranks(&world.ranks, "this MPI allows no threads; use another");
    }
    MPI_Comm machine;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &world.ranks_here);
    MPI_Comm_free(&machine);
    MPI_Type_contiguous(GATHERED_UNIT, MPI_BYTE, &world.unit);
    MPI_Type_commit(&world.unit);
    MPI_Op_create(apply, true, &world.combination);
    return &world.ranks;
}

void close_mpi_ranks(Ranks *ranks) {
    MpiRanks *own = (MpiRanks *)ranks;
    MPI_Op_free(&own->combination);
    MPI_Type_free(&own->unit);
    free(own->counts);
    free(own->places);
    MPI_Finalize();
}

unsigned ranks_here(const Ranks *ranks) {
    return (unsigned)((const MpiRanks *)ranks)->ranks_here;
}
