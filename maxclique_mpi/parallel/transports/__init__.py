"""Messages travel between threads, over MPI, or in a simulation."""
