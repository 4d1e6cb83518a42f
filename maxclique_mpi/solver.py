"""A solve has six steps: read, presolve, search, postsolve, check, report."""

from __future__ import annotations

import signal
from collections.abc import Callable
from contextlib import closing
from os import PathLike
from typing import TYPE_CHECKING, Any

from maxclique_mpi.graph import Graph
from maxclique_mpi.model.goal import goals_of
from maxclique_mpi.options import Options
from maxclique_mpi.result import Progress, Result
from maxclique_mpi.run.assembly import broadcast_result, open_world, read
from maxclique_mpi.run.listing import CliqueCallback
from maxclique_mpi.run.root import Callbacks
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
    from maxclique_mpi.formats.adapters import graph_reader  # The command never needs it.

    reader = graph_reader(graph, format, weights, threshold, options)
    callbacks, is_path = (
        Callbacks(progress, on_incumbent, on_clique),
        isinstance(graph, str | PathLike),
    )
    return run(reader, comm, options, callbacks, Signals(), converts=not is_path)


def run(
    reader: Callable[[Options], Graph] | None,
    comm: MPI.Intracomm | None,
    given: dict[str, Any],
    callbacks: Callbacks,
    signals: Signals,
    converts: bool = False,
) -> Result:
    """Solve for a caller that reads the graph its own way, or that stops it through `signals`.

    Only rank 0 has a `root`. An error in a `together` block ends every rank.
    """
    stopping = (signal.SIGINT, *(JOB_SIGNALS if given.get("checkpoint") else ()))
    with signals.caught(stopping), closing(open_world(comm)) as world:
        ranks, root = read(world, reader, given, callbacks, signals, converts)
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
