/* The library's crew, made of MPI's collectives. An error within MPI ends the whole job. */
#ifndef BPS_TOOLS_MPI_MPI_RANKS_H
#define BPS_TOOLS_MPI_MPI_RANKS_H

typedef struct Crew Crew;

/* Starts MPI. If that cannot be done, it says so and ends the job. */
Crew *open_mpi_crew(int *argc, char ***argv);
void close_mpi_crew(Crew *crew);
/* For a rank that can no longer answer the others. */
_Noreturn void abort_mpi_crew(const Crew *crew, const char *reason);
/* On this machine, this one included. */
unsigned ranks_here(const Crew *crew);

#endif
