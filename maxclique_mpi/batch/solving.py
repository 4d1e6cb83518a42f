"""Each rank's threads take chunks of a batch from a queue, and solve their graphs in turn."""

import queue
import threading
import time
from functools import partial
from typing import Any, NamedTuple

from maxclique_mpi.batch import tuning
from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.standard import graph6
from maxclique_mpi.formats.text.source import Source
from maxclique_mpi.graph import Graph
from maxclique_mpi.result import BatchRow
from maxclique_mpi.run.callbacks import Callbacks
from maxclique_mpi.solver import run
from maxclique_mpi.system.signals import Signals

#: A job is a graph's place in the batch, its name, and the graph or its line of graph6.
Job = tuple[int, str, Graph | bytes]


class Returned(NamedTuple):
    rank: int
    rows: list[tuple[int, BatchRow]]
    unsolved: list[Job]  # The chunk took too long for these, or a signal came.
    seconds: float
    signal: int


def failed(name: str, error: Exception) -> BatchRow:
    if isinstance(error, MemoryError):
        return BatchRow(name, error="out of memory")
    kind = "" if isinstance(error, InputError) else f"internal error: {type(error).__name__}: "
    return BatchRow(name, error=f"{kind}{error}")


def _graph_of(name: str, content: Graph | bytes, _: object) -> Graph:
    if isinstance(content, Graph):
        return content
    return graph6.read_line(Source(name, content), 0, len(content))


class Solvers:
    def __init__(self, rank: int, count: int, given: dict[str, Any]) -> None:
        self.chunks: queue.Queue[list[Job] | None] = queue.Queue()
        self.returned: queue.Queue[Returned] = queue.Queue()
        self._rank, self._given = rank, given | {"threads": 1}
        self._signals = [Signals() for _ in range(count)]
        self._threads = [
            threading.Thread(target=self._work, args=(own,), daemon=True) for own in self._signals
        ]
        for thread in self._threads:
            thread.start()

    def stop(self, signal_number: int) -> None:
        """Every chunk, in hand or yet to come, then returns at once."""
        for own in self._signals:
            own.received = signal_number

    def close(self) -> None:
        for _ in self._threads:
            self.chunks.put(None)
        for thread in self._threads:
            thread.join()

    def _work(self, signals: Signals) -> None:
        while chunk := self.chunks.get():
            began = time.monotonic()
            rows: list[tuple[int, BatchRow]] = []
            for index, name, content in chunk:
                if not (row := self._solve(name, content, signals)):
                    break
                rows.append((index, row))
                if time.monotonic() - began > tuning.LONGEST_CHUNK:
                    break
            seconds = time.monotonic() - began
            self.returned.put(
                Returned(self._rank, rows, chunk[len(rows) :], seconds, signals.received)
            )

    def _solve(self, name: str, content: Graph | bytes, signals: Signals) -> BatchRow | None:
        """A solve that a signal stopped has no row, so a resumed batch does it again."""
        if signals.received:
            return None
        try:
            result = run(partial(_graph_of, name, content), None, self._given, Callbacks(), signals)
        except Exception as error:  # No graph may end the batch.
            return failed(name, error)
        return None if result.status == "interrupted" else BatchRow(name, result)
