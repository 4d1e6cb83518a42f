"""A schedule needs a transport, and the solver needs a world: the ranks around it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import is_dataclass, replace
from typing import Any, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.system.deadline import RealClock
from maxclique_mpi.system.signals import Signals

T = TypeVar("T")

Message = NDArray[np.int64]
KIND, SOURCE, DESTINATION, PAYLOAD = range(4)

# A waiting worker polls without sleeping for this long, since a reply is usually on its way.
SPIN_SECONDS = 1e-4
LONGEST_PAUSE = 0.002


def pause_after(waited: float) -> float:
    """Say how long to sleep between polls. The delay stays a small fraction of the wait,
    and leaves the core to others when ranks outnumber cores."""
    return 0.0 if waited < SPIN_SECONDS else min(waited / 16, LONGEST_PAUSE)


def with_fields(value: Any, kind: type, convert: Callable[[Any], Any]) -> Any:
    """Copy a dataclass and those within it, with every field of one type converted."""
    if isinstance(value, kind):
        return convert(value)
    if not is_dataclass(value) or isinstance(value, type):
        return value
    return replace(value, **{k: with_fields(v, kind, convert) for k, v in vars(value).items()})


class Endpoint(Protocol):
    """A transport sees this much of a worker."""

    @property
    def finished(self) -> bool: ...
    @property
    def wake_time(self) -> float: ...
    def receive(self, message: Message) -> None: ...
    def step(self) -> bool: ...


#: This makes the workers of one process, given their addresses.
WorkerFactory = Callable[[range, "Transport"], Sequence[Endpoint]]


class Transport(ABC):
    """It delivers messages between numbered workers, reliably, and in order between any two."""

    worker_count: int
    workers_on_node: int  # So many share this machine's memory.
    threads = 1  # This process has so many workers.
    slice_factor = 1.0

    @abstractmethod
    def send(self, message: Message) -> None:
        """This never blocks. The message must not be changed afterwards."""

    @abstractmethod
    def now(self) -> float:
        """Return the seconds since the solve began."""

    def budget(self, seconds: float) -> tuple[int, float]:
        """Return the limits, in nodes and in real seconds, of a slice of that length."""
        return 2**62, seconds

    def charge(self, nodes: int) -> None:  # noqa: B027
        """Note work done, for a clock that counts nodes."""


class World(RealClock, ABC):
    """These are the processes of one solve. The defaults are those of a process on its own."""

    rank = 0
    size = 1
    library: str | None = None

    @contextmanager
    def together(self) -> Iterator[None]:
        """Every rank enters; if any raises, all leave with the same error."""
        yield

    @contextmanager
    def relaying(self, signals: Signals) -> Iterator[None]:
        """Every rank enters. Until rank 0 leaves, `signal_received` there hears of any rank's."""
        yield

    def signal_received(self, signals: Signals) -> int:
        return signals.received

    def can_send(self, value: object) -> bool:
        return True

    def broadcast(self, value: T) -> T:
        return value

    def gather(self, value: T) -> list[T]:
        """Return every rank's value on rank 0, and nothing on the others."""
        return [value]

    def broadcast_with_arrays(self, value: T | None) -> T | None:
        """Give every rank the root's dataclass, or its word that there is none."""
        return value

    def post(self, rank: int, value: object) -> None:
        """Send a batch's graphs or rows to another rank, without waiting."""
        raise NotImplementedError("a process on its own has no other rank")

    def collect(self) -> Any:
        """Return the next value that was posted to this rank, or None if there is none yet."""

    def release_shared(self) -> None:
        """All ranks call this to free the arrays that were broadcast, which none may use again."""

    @abstractmethod
    def run(self, make_workers: WorkerFactory, threads: int) -> int:
        """Run the workers until all have finished, and return the number of messages sent."""

    def close(self) -> None:
        """Release what the solve held."""
