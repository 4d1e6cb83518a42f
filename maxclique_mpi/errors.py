"""The package raises these errors on purpose."""


class InputError(ValueError):
    """A graph, a file or an option is bad. The message is one line that names the cause."""


class OutOfMemory(InputError, MemoryError):
    """An allocation was refused in advance, because it could not have fitted."""

    byte_count = 0


class SolverError(RuntimeError):
    """The solver itself has failed, on this rank or on another."""
