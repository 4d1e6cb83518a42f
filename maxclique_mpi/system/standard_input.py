"""A launcher has to forward a graph on standard input to rank 0, and few do it well.

Hydra has no flow control. Intel's blocks until rank 0 reads, and so cannot answer rank 0's
MPI_Init. MPICH's gives up as soon as the pipe to rank 0 is full. Open MPI 5's mpirun may repeat
parts of the input (5.0.8), which could make another graph of it, or never end it (5.0.11).
srun sends the input to every task, and stalls as soon as one of them does not read.
"""

import contextlib
import fcntl
import os
import stat
import threading
from collections.abc import Callable, Iterator

from maxclique_mpi.errors import InputError
from maxclique_mpi.system.launch import HYDRA, OPEN_MPI, SRUN, find_launcher, number_in
from maxclique_mpi.system.signals import Signals

STANDARD_INPUT = 0
PIPE_BYTES = 1 << 20  # Linux gives an ordinary user no more
MPICH_LIMIT = (
    "MPICH's mpirun can fail on more than 64 KiB of standard input; name a file for larger graphs"
)


class LaunchersInput:
    """The other ranks wait in MPI_Init, so what goes wrong here is kept until they can be told."""

    def __init__(self) -> None:
        self._failure: BaseException | None = None
        self._is_pipe = False

    def prepare(self, signals: Signals, independent: bool) -> None:
        """This must be called before MPI starts."""
        launcher = find_launcher()
        if launcher is HYDRA and number_in(HYDRA.rank) == 0:
            self._read(signals)
        elif launcher is SRUN and number_in(SRUN.rank) and not independent and _is_own_pipe():
            threading.Thread(target=_discard, daemon=True).start()
        elif launcher is OPEN_MPI and "PRTE_LAUNCHED" in os.environ:
            self._failure = InputError(
                "Open MPI 5's mpirun can garble standard input, or never end it; "
                "name a file or a named pipe instead"
            )

    def _read(self, signals: Signals) -> None:
        try:
            self._is_pipe = stat.S_ISFIFO(os.fstat(STANDARD_INPUT).st_mode)  # Intel's is a socket
            with signals.interruptible():
                _spool()
        except KeyboardInterrupt as interrupt:
            self._failure = interrupt
        except OSError as error:
            self._failure = InputError(
                f"standard input: cannot keep a copy in the temporary folder ({error.strerror}); "
                "name a file instead, or set TMPDIR"
            )

    def report(self, note: Callable[[str], None]) -> None:
        if self._failure:
            raise self._failure
        if self._is_pipe:
            note(MPICH_LIMIT)


def _is_own_pipe() -> bool:
    """From a named pipe, another task would take what is meant for rank 0."""
    try:
        return os.readlink(f"/proc/self/fd/{STANDARD_INPUT}").startswith("pipe:")
    except OSError:
        return False


def _chunks() -> Iterator[bytes]:
    return iter(lambda: os.read(STANDARD_INPUT, PIPE_BYTES), b"")


def _discard() -> None:
    """Closing would not do, since a wrapper script holds the pipe open too."""
    for _ in _chunks():
        pass


def _spool() -> None:
    """Put a temporary file with the same content in place of standard input."""
    import tempfile

    with contextlib.suppress(AttributeError, OSError):
        fcntl.fcntl(STANDARD_INPUT, fcntl.F_SETPIPE_SZ, PIPE_BYTES)
    try:
        with tempfile.TemporaryFile() as copy:
            copy.writelines(_chunks())
            copy.seek(0)
            os.dup2(copy.fileno(), STANDARD_INPUT)
    except OSError:
        _discard()  # Otherwise Hydra would never get to MPI_Init.
        raise
