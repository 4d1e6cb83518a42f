"""The errors and warnings that the package raises on purpose."""


class InputError(ValueError):
    """A bad graph, file or option. The message is one line that names the cause."""


class SolverError(RuntimeError):
    """An internal failure, on this rank or on another."""
