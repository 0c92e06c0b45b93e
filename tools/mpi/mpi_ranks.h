/* The library's ranks, joined by MPI's collectives. An error within MPI ends the whole job. */
#ifndef BPS_TOOLS_MPI_MPI_RANKS_H
#define BPS_TOOLS_MPI_MPI_RANKS_H

typedef struct Ranks Ranks;

/* Starts MPI. If that cannot be done, it says so and ends the job. */
Ranks *open_mpi_ranks(int *argc, char ***argv);
void close_mpi_ranks(Ranks *ranks);
/* For a rank that can no longer answer the others. */
_Noreturn void abort_mpi_ranks(const Ranks *ranks, const char *reason);
/* On this machine, this one included. */
unsigned ranks_here(const Ranks *ranks);

#endif
