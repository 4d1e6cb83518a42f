"""Rank 0 hands a chunk of graphs to each thread that is free, and collects the rows."""

from __future__ import annotations

import heapq
import queue
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, suppress
from typing import TYPE_CHECKING, Any

from maxclique_mpi.batch import tuning
from maxclique_mpi.batch.inputs import Item
from maxclique_mpi.batch.solving import Job, Returned, Solvers, failed
from maxclique_mpi.errors import InputError
from maxclique_mpi.options.checks import flag_of, make_options
from maxclique_mpi.parallel.transports.base import World
from maxclique_mpi.result import BatchRow
from maxclique_mpi.run.assembly import open_world, runnable_options
from maxclique_mpi.run.callbacks import Callbacks
from maxclique_mpi.system.launch import default_threads
from maxclique_mpi.system.signals import Signals

if TYPE_CHECKING:
    from mpi4py import MPI

Rows = list[tuple[int, BatchRow]]
FOR_ONE_GRAPH = ("checkpoint", "certificate", "start", "simulate", "timeline")
# Besides chunks, rank 0 sends these.
STOP, END = "stop", "end"


def finished_rows(
    items: Iterator[Item],
    comm: MPI.Intracomm | None,
    given: dict[str, Any],
    signals: Signals,
    is_done: Callable[[int, str], bool] = lambda index, name: False,
    prepare: Callable[[], object] = lambda: None,
) -> Generator[Rows, None, None]:
    """Yield rows as they finish, each with its place. All ranks iterate, and rank 0 gets them.

    A signal on any rank ends the batch early, and is then in rank 0's `signals`.
    """
    with closing(open_world(comm)) as world:
        with world.together():
            if world.rank == 0:
                _check(given, world)
                prepare()
        given, threads = world.broadcast((given, given.get("threads") or default_threads()))
        with closing(Solvers(world.rank, threads, given)) as solvers:
            if world.rank:
                _serve(world, solvers, signals)
                return
            manager = _Manager(world, solvers, threads, signals)
            # A caller that stops iterating must not look like an error, which would abort MPI.
            with closing(manager), suppress(GeneratorExit):
                yield from manager.rows(
                    (index, item)
                    for index, item in enumerate(items)
                    if not is_done(index, item.name)
                )


def _check(given: dict[str, Any], world: World) -> None:
    options = make_options(given)
    if name := next((name for name in FOR_ONE_GRAPH if getattr(options, name)), None):
        raise InputError(f"{flag_of(name)} is for one graph, and not for a batch")
    runnable_options(given, Callbacks(), world)


def _serve(world: World, solvers: Solvers, signals: Signals) -> None:
    while (message := world.collect()) != END:
        if message == STOP or signals.received:
            solvers.stop(signals.received or signal.SIGTERM)
        if isinstance(message, list):
            solvers.chunks.put(message)
        with suppress(queue.Empty):
            world.post(0, solvers.returned.get(timeout=0 if message else tuning.POLL_SECONDS))


class _Manager:
    def __init__(self, world: World, solvers: Solvers, threads: int, signals: Signals) -> None:
        self._world, self._solvers, self._signals = world, solvers, signals
        self._workers = threads * world.size
        self._free = deque([*range(1, world.size), 0] * threads)  # Each is a thread's rank.
        self._given_back: list[Job] = []  # It is a heap.
        self._open: dict[int, None] = {}  # These places have no row yet, and are in order.
        self._last = 0  # This is the last place that was read.
        self._chunk_size = 1

    def rows(self, items: Iterator[tuple[int, Item]]) -> Iterator[Rows]:
        while not self._signals.received:
            unread: Rows = []
            while self._free and (chunk := self._next_chunk(items, unread)):
                if rank := self._free.popleft():
                    self._world.post(rank, chunk)
                else:
                    self._solvers.chunks.put(chunk)
            if not unread and len(self._free) == self._workers:
                return
            yield unread or self._receive()
        self._stop()
        while len(self._free) < self._workers:
            yield self._receive()

    def _next_chunk(self, items: Iterator[tuple[int, Item]], unread: Rows) -> list[Job]:
        """The graphs that cannot be read go to `unread`."""
        chunk: list[Job] = []
        while self._given_back and len(chunk) < self._chunk_size:
            chunk.append(heapq.heappop(self._given_back))
        edges = 0
        while len(chunk) + len(unread) < self._chunk_size and edges < tuning.CHUNK_EDGES:
            ahead = self._last - next(iter(self._open), self._last)
            if ahead >= tuning.MOST_ROWS_AHEAD or not (entry := next(items, None)):
                break
            self._last, (name, load) = entry
            try:
                content = load()
            except (InputError, MemoryError) as error:
                unread.append((self._last, failed(name, error)))
                continue
            edges += len(content) if isinstance(content, bytes) else content.edge_count
            chunk.append((self._last, name, content))
            self._open[self._last] = None
        return chunk

    def _receive(self) -> Rows:
        returned: Returned | None = self._world.collect()
        with suppress(queue.Empty):
            returned = returned or self._solvers.returned.get(timeout=tuning.POLL_SECONDS)
        if not returned:
            return []
        self._free.append(returned.rank)
        self._signals.received = self._signals.received or returned.signal
        for job in returned.unsolved:
            heapq.heappush(self._given_back, job)
        for index, _ in returned.rows:
            del self._open[index]
        affordable = int(len(returned.rows) * tuning.CHUNK_SECONDS / max(returned.seconds, 1e-6))
        self._chunk_size = max(1, min(affordable, 2 * self._chunk_size, tuning.LARGEST_CHUNK))
        return returned.rows

    def _stop(self) -> None:
        self._solvers.stop(self._signals.received or signal.SIGTERM)
        for rank in range(1, self._world.size):
            self._world.post(rank, STOP)

    def close(self) -> None:
        """Take back every chunk, so that nothing is in flight."""
        if len(self._free) < self._workers:
            self._stop()
        while len(self._free) < self._workers:
            self._receive()
        for rank in range(1, self._world.size):
            self._world.post(rank, END)
