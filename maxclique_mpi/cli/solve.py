"""`maxclique GRAPH` solves, on one process or on every rank of a launcher."""

import gc
from collections.abc import Sequence

from maxclique_mpi.system.signals import STOP_SIGNALS, Signals, ignore_stop_signals


def main(arguments: Sequence[str]) -> int:
    """From here until the process ends, there is no instant at which a stop signal kills it."""
    signals = Signals()
    signals.catch(STOP_SIGNALS)
    try:
        gc.disable()  # Imports make no garbage, and looking for it slows start-up by 6%.
        # These load under the handlers, since numpy takes seconds on a cluster's file system.
        import numpy  # noqa: F401  # Deep in other imports it outgrows a chunk of Python's stack.

        from maxclique_mpi.cli.ranks import take_part

        gc.freeze()
        gc.enable()
        return take_part(arguments, signals)
    finally:
        ignore_stop_signals()
