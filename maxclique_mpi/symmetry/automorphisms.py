"""Get generators of a graph's automorphism group, from bliss through igraph."""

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
from maxclique_mpi.switches import HIDDEN_FROM_IGRAPH
from maxclique_mpi.symmetry import tuning
from maxclique_mpi.symmetry.groups import Permutations
from maxclique_mpi.system.deadline import Deadline, OutOfTime

# The library takes so much for each edge. It returns up to a generator a vertex, each as a Python
# list of all the vertices.
BYTES_PER_EDGE, BYTES_PER_IMAGE, MOST_BYTES = 100, 40, 600 << 20

Weights = NDArray[np.int64] | None


@cache
def library_installed() -> bool:
    return importlib.util.find_spec("igraph") is not None


def require_library() -> None:
    if not library_installed():
        raise InputError("--symmetry on needs the symmetry extra: pip install igraph")


def may_be_symmetric(matrix: Matrix, weights: Weights, large_orbits: bool = False) -> bool:
    """Tell whether colour refinement leaves so few classes that orbits may pay."""
    most = len(matrix) * (tuning.LARGE_ORBIT_FRACTION if large_orbits else tuning.ORBIT_FRACTION)
    colours = kernel.degrees_of(matrix).astype(np.uint64)
    if weights is not None:
        colours += weights.astype(np.uint64) << np.uint64(20)
    classes = 0
    for _ in range(tuning.REFINEMENT_ROUNDS):
        colours = kernel.neighbour_hashes(matrix, colours)
        before, classes = classes, len(set(colours.tolist()))
        if classes > most:
            return False
        if classes == before:
            break
    return True


def import_igraph() -> type:
    hidden = HIDDEN_FROM_IGRAPH - sys.modules.keys()
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        from igraph import GraphBase
    finally:
        for name in hidden:
            del sys.modules[name]
    return GraphBase


def _can_interrupt() -> bool:
    """Only the main thread gets signals, and an interrupted igraph 0.11 aborts the process."""
    import_igraph()
    is_old = sys.modules["igraph"].__version__.startswith("0.")
    return threading.current_thread() is threading.main_thread() and not is_old


def _bliss(graph: Graph, weights: Weights, deadline: Deadline) -> Permutations | None:
    size = graph.vertex_count
    deadline.clock.charge(tuning.CALL_NODES + graph.edge_count)
    tails = np.repeat(np.arange(size), np.diff(graph.offsets))
    once = tails < graph.neighbours
    edges = zip(tails[once].data, graph.neighbours[once].data, strict=True)
    theirs = import_igraph()(size, edges)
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
    """Tell whether bliss can take a graph, whatever its group and with no way to interrupt it."""
    return _sparser_side(size, edge_count) <= tuning.MOST_EDGES and _answer_fits(size, size)


def generators_of(matrix: Matrix, weights: Weights, deadline: Deadline) -> Permutations | None:
    """Return the automorphism group's generators, or None if they cost too much time or memory."""
    size, edge_count = len(matrix), int(kernel.degrees_of(matrix).sum()) // 2
    fewer = _sparser_side(size, edge_count)
    if not suits_any_thread(size, fewer) or not deadline.affords(tuning.SECONDS_PER_EDGE * fewer):
        return None
    sparser = matrix if fewer == edge_count else kernel.complement_of(matrix)
    return _bliss(graph_of(sparser), weights, deadline)


def _most_generators(graph: Graph, weights: Weights, deadline: Deadline) -> float:
    """Return infinity if the orbits look small, or refinement is slow to tell all vertices apart.

    Fix a vertex of the largest class, refine, and repeat. The group's order is at most the product
    of those classes' sizes, and each generator that bliss finds at least doubles it.
    """
    size, rounds = graph.vertex_count, iter(range(tuning.BASE_ROUNDS))
    tokens = np.random.default_rng(0).integers(2**64, size=(2, size + 1), dtype=np.uint64)
    sums = np.zeros(len(graph.neighbours) + 1, dtype=np.uint64)

    def refined(colours: NDArray[np.intp], fixed: int | None = None) -> NDArray[np.intp]:
        classes, enough = 0, tuning.LARGE_ORBIT_FRACTION * size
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
        if colours.max() + 1 >= tuning.LARGE_ORBIT_FRACTION * size:
            return math.inf
        while len(cell := np.flatnonzero(colours == np.bincount(colours).argmax())) > 1:
            before, colours = colours, refined(colours, cell[0])
            if not bits:  # A regular graph need not be symmetric: two vertices must look alike.
                other = refined(before, cell[len(cell) // 2])
                if not np.array_equal(_profile(graph, colours), _profile(graph, other)):
                    return math.inf
            bits += math.log2(len(cell))
    except OutOfTime:
        return math.inf
    return bits


def _profile(graph: Graph, colours: NDArray[np.intp]) -> list[int]:
    """Return what is equal for two colourings that an automorphism exchanges."""
    ends = np.repeat(colours, np.diff(graph.offsets)) @ colours[graph.neighbours]
    return [int(ends), *np.bincount(colours).tolist()]


def generators_of_large(component: CoComponent, deadline: Deadline) -> Permutations | None:
    """Serve a co-component beyond `generators_of`, if it has large orbits and few generators."""
    edge_count = component.conflict_count
    seconds = tuning.SECONDS_PER_EDGE * edge_count
    if (
        component.size > tuning.MOST_VERTICES
        or edge_count < tuning.FEWEST_CONFLICTS_A_VERTEX * component.size
        or not deadline.affords(seconds)
        or not memory_fits(BYTES_PER_EDGE * edge_count)
    ):
        return None
    most = _most_generators(component.conflicts, component.weights, deadline)
    if not (_answer_fits(most, component.size) and deadline.affords(seconds)):
        return None
    return _bliss(component.conflicts, component.weights, deadline) if _can_interrupt() else None
