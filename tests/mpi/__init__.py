"""bpstream-mpi, under the mpirun that is installed."""
