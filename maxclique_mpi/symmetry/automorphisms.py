"""Generators of a graph's automorphism group, from bliss through igraph."""

from __future__ import annotations

import importlib.util
import math
import sys
import threading
from contextlib import nullcontext
from functools import cache

import numpy as np
from numpy.typing import NDArray

from maxclique_mpi.errors import InputError
from maxclique_mpi.graph import Graph
from maxclique_mpi.memory import memory_fits
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import graph_of
from maxclique_mpi.model.problem import Matrix
from maxclique_mpi.symmetry.groups import Permutations
from maxclique_mpi.system.deadline import Deadline, OutOfTime

REFINEMENT_ROUNDS = 3
# Branching on orbits replaces the colouring's choice of branches, which pays only if the orbits
# are at most this share of the vertices.
ORBIT_SHARE = 0.6
# A co-component that suits another engine, or is large, must have orbits of 20 vertices on average.
LARGE_ORBIT_SHARE = 0.05
# Handing a graph to the library cannot be interrupted. It takes about this much for each edge.
SECONDS_PER_EDGE, BYTES_PER_EDGE = 3e-7, 100
MOST_EDGES = 1_000_000  # where bliss itself cannot be interrupted either
# A large co-component with fewer is a lattice or a network, which the other engines close sooner.
FEWEST_CONFLICTS_A_VERTEX = 10
MOST_VERTICES = 1 << 16  # a step of the orbit search handles a few whole permutations
BASE_ROUNDS = 64  # of refinement, each a pass over a large co-component's conflicts
CALL_NODES = 1000  # the least cost of a call, to a clock that counts nodes
# The library returns up to a generator a vertex, each as a Python list of all the vertices.
BYTES_PER_IMAGE = 40
MOST_BYTES = 600 << 20
_HIDDEN_FROM_IGRAPH: set[str] = set()


@cache
def library_installed() -> bool:
    return importlib.util.find_spec("igraph") is not None


def require_library() -> None:
    if not library_installed():
        raise InputError("--symmetry on needs the symmetry extra: pip install igraph")


def may_be_symmetric(
    matrix: Matrix, weights: NDArray[np.int64] | None, share: float = ORBIT_SHARE
) -> bool:
    """False if colour refinement finds more classes than that share of the vertices."""
    colours = kernel.degrees_of(matrix).astype(np.uint64)
    if weights is not None:
        colours += weights.astype(np.uint64) << np.uint64(20)
    classes = 0
    for _ in range(REFINEMENT_ROUNDS):
        colours = kernel.neighbour_hashes(matrix, colours)
        before, classes = classes, len(set(colours.tolist()))
        if classes > share * len(matrix):
            return False
        if classes == before:
            break
    return True


def skip_plotting_support() -> None:
    """For the command line. igraph imports matplotlib's pyplot if it can, which takes longer than
    most searches, but a library must leave igraph's drawing intact for its caller."""
    _HIDDEN_FROM_IGRAPH.add("matplotlib")


def _import_igraph() -> type:
    hidden = _HIDDEN_FROM_IGRAPH - sys.modules.keys()
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        from igraph import GraphBase
    finally:
        for name in hidden:
            del sys.modules[name]
    return GraphBase


def _can_interrupt() -> bool:
    """Only the main thread gets signals, and an interrupted igraph 0.11 aborts the process."""
    _import_igraph()
    is_old = sys.modules["igraph"].__version__.startswith("0.")
    return threading.current_thread() is threading.main_thread() and not is_old


def _bliss(
    graph: Graph, weights: NDArray[np.int64] | None, deadline: Deadline
) -> Permutations | None:
    size = graph.vertex_count
    deadline.clock.charge(CALL_NODES + graph.edge_count)
    tails = np.repeat(np.arange(size), np.diff(graph.offsets))
    once = tails < graph.neighbours
    edges = zip(tails[once].data, graph.neighbours[once].data, strict=True)
    theirs = _import_igraph()(size, edges)
    colours = None if weights is None else np.searchsorted(np.sort(weights), weights).tolist()
    try:
        with deadline.interrupting() if _can_interrupt() else nullcontext():
            images = theirs.automorphism_group(color=colours)
            rows = [np.array(image, dtype=np.int32) for image in images]
    except OutOfTime:
        return None
    return np.array(rows, dtype=np.int32).reshape(-1, size)


def _answer_fits(generator_count: float, size: int) -> bool:
    needed = BYTES_PER_IMAGE * generator_count * size
    return needed <= MOST_BYTES and memory_fits(int(needed))


def _sparser_side(size: int, edge_count: int) -> int:
    return min(edge_count, size * (size - 1) // 2 - edge_count)


def suits_any_thread(size: int, edge_count: int) -> bool:
    """Whether bliss can be given a graph, whatever its group and with no way to interrupt it."""
    return _sparser_side(size, edge_count) <= MOST_EDGES and _answer_fits(size, size)


def generators_of(
    matrix: Matrix, weights: NDArray[np.int64] | None, deadline: Deadline
) -> Permutations | None:
    """Of the automorphism group. None if they would take too much time or memory."""
    size, edge_count = len(matrix), int(kernel.degrees_of(matrix).sum()) // 2
    fewer = _sparser_side(size, edge_count)
    if not suits_any_thread(size, fewer) or not deadline.affords(SECONDS_PER_EDGE * fewer):
        return None
    sparser = matrix if fewer == edge_count else kernel.complement_of(matrix)
    return _bliss(graph_of(sparser), weights, deadline)


def _most_generators(graph: Graph, weights: NDArray[np.int64] | None, deadline: Deadline) -> float:
    """Infinite if the orbits look small, or refinement does not soon tell all vertices apart.

    Fix a vertex of the largest class, refine, and repeat. The group's order is at most the product
    of those classes' sizes, and each generator that bliss finds at least doubles it.
    """
    size, rounds = graph.vertex_count, iter(range(BASE_ROUNDS))
    tokens = np.random.default_rng(0).integers(2**64, size=(2, size + 1), dtype=np.uint64)
    sums = np.zeros(len(graph.neighbours) + 1, dtype=np.uint64)

    def refined(colours: NDArray[np.intp], fixed: int | None = None) -> NDArray[np.intp]:
        classes, enough = 0, LARGE_ORBIT_SHARE * size
        if fixed is not None:
            colours, enough = np.where(np.arange(size) == fixed, size, colours), size
        while classes < (classes := int(np.count_nonzero(np.bincount(colours)))) < enough:
            if next(rounds, None) is None or deadline.expired:
                raise OutOfTime
            np.cumsum(tokens[0, colours][graph.neighbours], out=sums[1:])
            hashes = np.diff(sums[graph.offsets]) + tokens[1, colours]
            colours = np.unique(hashes, return_inverse=True)[1]
        return colours

    first = np.zeros(size, dtype=np.int64) if weights is None else weights
    try:
        colours, bits = refined(np.unique(first, return_inverse=True)[1]), 0.0
        if colours.max() + 1 >= LARGE_ORBIT_SHARE * size:
            return math.inf
        while len(cell := np.flatnonzero(colours == np.bincount(colours).argmax())) > 1:
            before, colours = colours, refined(colours, cell[0])
            if not bits:  # a regular graph need not be symmetric: two vertices must look alike
                other = refined(before, cell[len(cell) // 2])
                if not np.array_equal(_profile(graph, colours), _profile(graph, other)):
                    return math.inf
            bits += math.log2(len(cell))
    except OutOfTime:
        return math.inf
    return bits


def _profile(graph: Graph, colours: NDArray[np.intp]) -> list[int]:
    """Equal for two colourings that an automorphism exchanges."""
    ends = np.repeat(colours, np.diff(graph.offsets)) @ colours[graph.neighbours]
    return [int(ends), *np.bincount(colours).tolist()]


def generators_of_large(component: CoComponent, deadline: Deadline) -> Permutations | None:
    """For a co-component beyond `generators_of`, if its orbits are large and its generators few."""
    edge_count = component.conflict_count
    if (
        component.size > MOST_VERTICES
        or edge_count < FEWEST_CONFLICTS_A_VERTEX * component.size
        or not deadline.affords(SECONDS_PER_EDGE * edge_count)
        or not memory_fits(BYTES_PER_EDGE * edge_count)
    ):
        return None
    most = _most_generators(component.conflicts, component.weights, deadline)
    if not (_answer_fits(most, component.size) and deadline.affords(SECONDS_PER_EDGE * edge_count)):
        return None
    return _bliss(component.conflicts, component.weights, deadline) if _can_interrupt() else None
