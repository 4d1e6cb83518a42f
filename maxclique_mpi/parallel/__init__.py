"""Workers, and the schedules that distribute work among them. Only the transports call MPI."""
