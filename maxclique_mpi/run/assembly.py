"""Before the searches rank 0 reads the graph, and after them it broadcasts the result."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from maxclique_mpi import engines
from maxclique_mpi.errors import InputError
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.kernel import choose_kernel
from maxclique_mpi.options import Options
from maxclique_mpi.options.checks import algorithm_of, is_listing, make_options, yields_cliques
from maxclique_mpi.parallel.transports.base import World
from maxclique_mpi.parallel.transports.threads import ThreadWorld
from maxclique_mpi.portfolio.selection import require_libraries
from maxclique_mpi.presolve.pipeline import PASSES
from maxclique_mpi.result import Result
from maxclique_mpi.run import first_search
from maxclique_mpi.run.callbacks import Callbacks
from maxclique_mpi.run.ranks import Ranks
from maxclique_mpi.run.root import Root
from maxclique_mpi.switches import apply_switches
from maxclique_mpi.symmetry.automorphisms import require_library
from maxclique_mpi.system.launch import default_threads
from maxclique_mpi.system.signals import Signals

if TYPE_CHECKING:
    from mpi4py import MPI

# By default a graph gets one thread if it is solved before a second could start: if no vertex has
# more candidates than the first number, and there are no more edges than the second.
TINY_DEGREE, FEW_EDGES = 64, 250_000


def open_world(comm: MPI.Intracomm | None) -> World:
    if comm is None:
        return ThreadWorld()
    from maxclique_mpi.parallel.transports.mpi import MpiWorld

    return MpiWorld(comm)


def read(
    world: World,
    reader: Callable[[Options], Graph] | None,
    given: dict[str, Any],
    callbacks: Callbacks,
    signals: Signals,
    converting_since: float | None = None,
) -> tuple[Ranks, Root | None]:
    """All ranks call this, and only rank 0 gets a Root. The clock starts when it returns.

    The time that converting a Python object takes comes off the time limit.
    """
    graph = settings = root = None
    with world.together():
        kernel_name = choose_kernel()
        rows: list[Any] = [*PASSES, *engines.ENGINES.heuristics, *engines.ENGINES.rows]
        apply_switches(dict.fromkeys([first_search.NAME, *(row.name for row in rows)]))
        if world.rank == 0 and reader:
            options = runnable_options(given, callbacks, world)
            with signals.interruptible():
                graph = reader(options)
            if converting_since and options.time_limit and not options.simulate:
                left = options.time_limit - (time.monotonic() - converting_since)
                options = replace(options, time_limit=max(0.0, left))
            # The caller's labels stay here: they may not bear pickling.
            unlabelled = replace(options, containing=None, start=None)
            settings = unlabelled, _thread_count(graph, options)
    shared, threads = world.broadcast(settings)  # type: ignore[misc]
    ranks = Ranks(_simulated(shared) if shared.simulate else world, shared, threads, signals)
    with world.together():
        if graph is not None:
            root = Root(graph, options, ranks, callbacks, kernel_name)
    ranks.world.start_clock()
    return ranks, root


def _simulated(options: Options) -> World:
    from maxclique_mpi.parallel.transports.simulated import SimulatedWorld

    return SimulatedWorld(options)


def runnable_options(given: dict[str, Any], callbacks: Callbacks, world: World) -> Options:
    """Options that make sense together may still not suit this call or this installation."""
    options = make_options(given)
    if options.simulate and world.size > 1:
        raise InputError("--simulate runs in one process: start it without a launcher")
    if callbacks.on_clique and not yields_cliques(options):
        raise InputError("on_clique needs cliques to be listed: add all=True")
    require_libraries(engines.ENGINES, options)
    if options.symmetry == "on":
        require_library()
    if options.theta:
        from maxclique_mpi.presolve.theta import require_theta

        require_theta()
    return options


def _thread_count(graph: Graph, options: Options) -> int:
    if options.threads is not None:
        return options.threads
    is_tiny = graph.vertex_count <= TINY_DEGREE
    if not (is_tiny or options.complement) and graph.edge_count <= FEW_EDGES:
        is_tiny = np.diff(graph.offsets).max() <= TINY_DEGREE
    is_quick = is_tiny and not (algorithm_of(options).published or is_listing(options))
    return 1 if options.simulate or is_quick else default_threads()


def broadcast_result(world: World, result: Result | None) -> Result:
    """Listed cliques stay on rank 0. Labels that cannot be sent reach the others as text."""
    portable = None
    if result is not None:
        portable = replace(result, cliques=None) if world.size > 1 else result
        if not world.can_send([result.clique, result.cover, result.per_vertex]):
            portable = replace(
                portable,
                clique=list(map(repr, result.clique)),
                cover=result.cover and list(map(repr, result.cover)),
                per_vertex=result.per_vertex and {repr(v): n for v, n in result.per_vertex.items()},
            )
    received = world.broadcast(portable)
    assert received is not None
    return result or received
