"""A solve has six steps: read, presolve, search, postsolve, check, report."""

from __future__ import annotations

import signal
import time
from collections.abc import Callable
from contextlib import closing
from os import PathLike
from typing import TYPE_CHECKING, Any

from maxclique_mpi.graph import Graph
from maxclique_mpi.model.goal import goals_of
from maxclique_mpi.options import Options
from maxclique_mpi.result import Progress, Result
from maxclique_mpi.run.callbacks import Callbacks, CliqueCallback
from maxclique_mpi.run.first_search import first_search, plain_question
from maxclique_mpi.switches import is_experiment
from maxclique_mpi.system.signals import JOB_SIGNALS, Signals

if TYPE_CHECKING:
    from mpi4py import MPI


def solve(
    graph: Any,
    comm: MPI.Intracomm | None = None,
    *,
    format: str | None = None,
    weights: Any = None,
    threshold: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    on_incumbent: Callable[[Result], object] | None = None,
    on_clique: CliqueCallback | None = None,
    **options: Any,
) -> Result:
    """Find a maximum clique of `graph`.

    `graph` is a path, a Graph, a list of pairs, a dict of neighbours, a networkx, igraph or
    rustworkx graph, an adjacency matrix or a DataFrame. It is read as by `read_graph`, whose
    keywords apply.
    With `comm`, every rank of it must call; rank 0's graph and options count, and all ranks get
    the result. Without it, this process works alone. `options` are the fields of `Options`.
    """
    callbacks = Callbacks(progress, on_incumbent, on_clique)
    is_ready = type(graph) is Graph and format is weights is threshold is None
    # With a communicator, bad options must be refused on all ranks together, and not here.
    if is_ready and comm is None and plain_question(options):
        return run(lambda _: graph, comm, options, callbacks, Signals())
    from maxclique_mpi.formats.adapters import graph_reader  # The command never needs it.

    reader = graph_reader(graph, format, weights, threshold, options)
    return run(reader, comm, options, callbacks, Signals(), not isinstance(graph, str | PathLike))


def run(
    reader: Callable[[Options], Graph] | None,
    comm: MPI.Intracomm | None,
    given: dict[str, Any],
    callbacks: Callbacks,
    signals: Signals,
    converts: bool = False,
) -> Result:
    """Solve for a caller that reads the graph its own way, or that stops it through `signals`."""
    converting_since = time.monotonic() if converts else None
    if comm is None and reader and (question := plain_question(given)) and not is_experiment():
        with signals.interruptible():
            graph = reader(question.options)
        takes_cliques = callbacks.writer or callbacks.on_batch or callbacks.on_clique
        if not takes_cliques and (result := first_search(graph, question)):
            callbacks.announce(result)
            return result
        reader = lambda _: graph  # noqa: E731
    return _take_steps(reader, comm, given, callbacks, signals, converting_since)


def _take_steps(
    reader: Callable[[Options], Graph] | None,
    comm: MPI.Intracomm | None,
    given: dict[str, Any],
    callbacks: Callbacks,
    signals: Signals,
    converting_since: float | None,
) -> Result:
    """Only rank 0 has a `root`. An error in a `together` block ends every rank."""
    from maxclique_mpi.run.assembly import broadcast_result, open_world, read

    stopping = (signal.SIGINT, *(JOB_SIGNALS if given.get("checkpoint") else ()))
    with signals.caught(stopping), closing(open_world(comm)) as world:
        ranks, root = read(world, reader, given, callbacks, signals, converting_since)
        for _ in goals_of(ranks.options):
            supervisor = None
            with world.together(), ranks.world.relaying(signals):
                supervisor = root.presolve() if root else None
            ranks.search(supervisor)
            with world.together():
                if root and supervisor:
                    answer = root.postsolve(supervisor)
                    supervisor.outcome.check(answer)
                    root.report(supervisor, answer)
        if ranks.options.certify:
            from maxclique_mpi.run.certificates import certify

            certify(world, ranks, root)
        if ranks.options.canonical:
            from maxclique_mpi.run.canonical import canonical_result

            return broadcast_result(world, canonical_result(world, ranks, root))
        return broadcast_result(world, root.result if root else None)
