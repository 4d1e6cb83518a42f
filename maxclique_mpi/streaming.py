"""A listing can be consumed as an iterator."""

import queue
import signal
import threading
from collections.abc import Iterator
from typing import Any

from maxclique_mpi.errors import InputError
from maxclique_mpi.formats.adapters import graph_reader
from maxclique_mpi.run.callbacks import Callbacks
from maxclique_mpi.solver import run
from maxclique_mpi.system.signals import Signals

WAITING_BATCHES = 2


def iter_cliques(
    graph: Any,
    *,
    format: str | None = None,
    weights: Any = None,
    threshold: float | None = None,
    **options: Any,
) -> Iterator[list[Any]]:
    """Yield the cliques that `solve(graph, all=True, **options)` would list, in bounded memory.

    The search runs in this process, waits for the consumer, and ends when the iterator is closed.
    """
    if "time_limit" in options:
        raise InputError("an iterator cannot tell that it was cut short: use solve with on_clique")
    reader = graph_reader(graph, format, weights, threshold, options)
    options["all"] = True
    waiting: queue.Queue[list[Any] | BaseException | None] = queue.Queue(WAITING_BATCHES)
    signals = Signals()

    def search() -> None:
        outcome = None
        try:
            run(reader, None, options, Callbacks(on_batch=waiting.put), signals)
        except BaseException as error:
            outcome = error
        waiting.put(outcome)

    thread = threading.Thread(target=search, daemon=True)
    thread.start()
    item: list[Any] | BaseException | None = []
    try:
        while isinstance(item := waiting.get(), list):
            yield from item
        if item is not None:
            raise item
    finally:
        signals.received = signal.SIGINT
        while isinstance(item, list):
            item = waiting.get()
        thread.join()
