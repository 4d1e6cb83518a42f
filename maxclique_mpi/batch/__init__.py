"""A batch solves many graphs, each on one thread, over all threads and ranks."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing
from typing import TYPE_CHECKING, Any

from maxclique_mpi.batch.hand_out import finished_rows
from maxclique_mpi.batch.inputs import items_of
from maxclique_mpi.formats.adapters import READING_KEYWORDS
from maxclique_mpi.result import BatchRow
from maxclique_mpi.system.signals import Signals

if TYPE_CHECKING:
    from mpi4py import MPI


def solve_many(
    graphs: Any, comm: MPI.Intracomm | None = None, **options: Any
) -> Iterator[BatchRow]:
    """Yield a row for each graph, in order. A graph that cannot be solved has an error in its row.

    `graphs` is a path, or an iterable of paths and of whatever else `solve` takes. A path may be a
    folder, or a file of many graph6 or sparse6 lines. `options` are those of `solve`, and apply to
    each graph, except that `threads` graphs are solved at once.
    With `comm`, every rank must iterate; rank 0's graphs and options count, and it gets the rows.
    """
    if options.get("weights") is not None:
        options.setdefault("weighted", True)
    keywords = {"format", "weights", "threshold", *READING_KEYWORDS} & options.keys()
    items = items_of(graphs, {name: options.pop(name) for name in keywords})
    ahead: dict[int, BatchRow] = {}
    due = 0
    with closing(finished_rows(items, comm, options, Signals())) as finished:
        for rows in finished:
            ahead.update(rows)
            while due in ahead:
                yield ahead.pop(due)
                due += 1
