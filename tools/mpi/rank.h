/* One process of bpstream-mpi, as the command's code may see it. */
#ifndef BPS_TOOLS_MPI_RANK_H
#define BPS_TOOLS_MPI_RANK_H

#include "bpstream.h"

#include <stdbool.h>

typedef struct Ranks Ranks;

typedef struct {
    unsigned ranks;
    uint64_t bytes_out;
    uint64_t bytes_in;
    double shared_seconds;
} Traffic;

bool is_first_rank(const Ranks *ranks);
Traffic traffic_of(const Ranks *ranks);
/* Before the graph is opened. The ranks of one machine share its cores. */
void join_ranks(bpstream_context *context, Ranks *ranks);
/* False for a file that every rank would first have to pack. One that cannot be read passes, as its
 * opening tells why. */
bool is_read_in_place(const char *path);

/* For rank 0. */
bpstream_status muster(bpstream_graph *graph);
void dismiss(Ranks *ranks);
/* For the others, until they are dismissed. Without a graph, `failure` tells rank 0 why. */
void serve(bpstream_context *context, bpstream_graph *graph, const char *failure);

#endif
