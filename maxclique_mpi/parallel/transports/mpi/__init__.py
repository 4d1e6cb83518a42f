"""This world is the ranks of an MPI communicator. Only this package imports mpi4py.MPI."""

import sys
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from mpi4py import MPI
from mpi4py.util import pkl5
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError, SolverError
from maxclique_mpi.parallel.transports.base import T, WorkerFactory, World, with_fields
from maxclique_mpi.parallel.transports.mpi.collectives import (
    broadcast_bytes,
    on_any_rank,
    wait,
)
from maxclique_mpi.parallel.transports.mpi.messages import POST_TAG, SIGNAL_TAG, MpiTransport
from maxclique_mpi.parallel.transports.mpi.segments import unlink_library_segments
from maxclique_mpi.parallel.transports.mpi.sharing import Sharing
from maxclique_mpi.system.signals import Signals

# The launcher gets so long to pass a rank's last words on, before MPI_Abort ends it.
LAST_WORDS_SECONDS = 0.5


class _Shape(NamedTuple):
    lengths: tuple[int, ...]
    dtype: str


def world_communicator() -> MPI.Intracomm:
    """The command calls this when it has just started MPI on every rank."""
    unlink_library_segments(MPI.COMM_WORLD)
    return MPI.COMM_WORLD


def library_name() -> str:
    return " ".join(MPI.Get_library_version().strip("\0").splitlines()[0].split())


class MpiWorld(World):
    """It works on a duplicate, so that the caller's own messages are never touched."""

    def __init__(self, comm: MPI.Intracomm) -> None:
        super().__init__()
        self.comm, request = comm.Idup()
        wait(request)
        self.rank, self.size = self.comm.Get_rank(), self.comm.Get_size()
        self.library = library_name()
        self._sharing = Sharing(self.comm, self.together)
        self._signals_heard = 0
        self._posted: list[MPI.Request] = []
        # Every rank has this error, or else the caller is handling it.
        self._known_error = sys.exception()

    @contextmanager
    def together(self) -> Iterator[None]:
        error: BaseException | None = None
        try:
            yield
        except BaseException as raised:
            error = raised
        if not on_any_rank(self.comm, error is not None):
            return
        kinds = (KeyboardInterrupt, InputError, SolverError)
        kind = next((kind for kind in kinds if isinstance(error, kind)), None)
        text = str(error) if kind else f"{type(error).__name__}: {error}"
        reports = self.comm.allgather(None if error is None else (kind or SolverError, text))
        rank, (kind, text) = next(pair for pair in enumerate(reports) if pair[1] is not None)
        self._known_error = kind(text if rank == 0 else f"on rank {rank}: {text}")
        raise self._known_error from error

    @contextmanager
    def relaying(self, signals: Signals) -> Iterator[None]:
        sends: list[MPI.Request] = []
        number = np.zeros(1, dtype=np.int64)

        def relay() -> None:
            if self.rank and signals.received and not sends:
                number[0] = signals.received
                sends.append(self.comm.Isend(number, 0, SIGNAL_TAG))

        self._signals_heard = 0
        try:
            yield
        finally:
            wait(self.comm.Ibarrier(), relay)
            total = np.array([len(sends)], dtype=np.int64)
            wait(self.comm.Iallreduce(MPI.IN_PLACE, total))
            while self.rank == 0 and self._signals_heard < total[0]:  # Leave nothing in flight.
                self.signal_received(signals)
            for request in sends:
                wait(request)

    def signal_received(self, signals: Signals) -> int:
        if probed := self.comm.Improbe(tag=SIGNAL_TAG):
            number = np.zeros(1, dtype=np.int64)
            probed.Recv(number)
            self._signals_heard += 1
            signals.received = signals.received or int(number[0])
        return signals.received

    def can_send(self, value: object) -> bool:
        try:
            MPI.pickle.dumps(value)
        except Exception:  # A caller's node class may raise anything.
            return False
        return True

    def broadcast(self, value: T) -> T:
        """This serves only set-up and results. Waiting for it backs off."""
        with self.together():
            data = MPI.pickle.dumps(value) if self.rank == 0 else b""
        length = np.array([len(data)], dtype=np.int64)
        wait(self.comm.Ibcast(length))
        with self.together():
            buffer = np.frombuffer(bytearray(data or int(length[0])), dtype=np.uint8)
        broadcast_bytes(self.comm, buffer)
        with self.together():
            return value if self.rank == 0 else MPI.pickle.loads(buffer.data)

    def gather(self, value: T) -> list[T]:
        wait(self.comm.Ibarrier())  # The gather itself would spin until the last rank comes.
        return pkl5.Intracomm(self.comm).gather(value) or []

    def broadcast_with_arrays(self, value: T | None) -> T | None:
        """The arrays go separately, without pickling, and the large ones into shared windows."""
        arrays: deque[NDArray[Any]] = deque()

        def set_aside(array: NDArray[Any]) -> _Shape:
            arrays.append(array)
            return _Shape(array.shape, array.dtype.str)

        def fetch(shape: _Shape) -> NDArray[Any]:
            return self._sharing.share(arrays.popleft() if arrays else None, *shape)

        shell = self.broadcast(with_fields(value, np.ndarray, set_aside))
        return with_fields(shell, _Shape, fetch)

    def post(self, rank: int, value: object) -> None:
        self._posted.append(self.comm.isend(value, rank, POST_TAG))

    def collect(self) -> Any:
        self._posted = [request for request in self._posted if not request.Test()]
        probed = self.comm.improbe(tag=POST_TAG)
        return probed.recv() if probed else None

    def release_shared(self) -> None:
        self._sharing.close()

    def run(self, make_workers: WorkerFactory, threads: int) -> int:
        transport = MpiTransport(self.comm, self.now, threads)
        with self.together():
            try:
                transport.run(make_workers)
            except BaseException:
                transport.abort_others()
                raise
            finally:
                messages = transport.drain()
        return messages

    def close(self) -> None:
        error = sys.exception()
        if error is not None and error is not self._known_error and self.size > 1:
            self._abort(error)
        for request in self._posted:
            wait(request)
        self._sharing.close()
        self.comm.Free()

    def _abort(self, error: BaseException) -> None:
        """The other ranks are in a collective call that this one has left, and cannot be told."""
        try:
            cause = f"{type(error).__name__}: {error}"
            sys.stderr.write(f"maxclique: aborting all ranks; on rank {self.rank}: {cause}\n")
            sys.stderr.flush()
            time.sleep(LAST_WORDS_SECONDS)
        finally:
            self.comm.Abort(1)
