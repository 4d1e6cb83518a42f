"""The orbits of a graph's automorphism group, from bliss through igraph."""

from __future__ import annotations

import importlib.util
import sys
from functools import cache

import numpy as np
from numpy.typing import NDArray

from maxclique_core.graphs import sparse
from maxclique_mpi.errors import InputError
from maxclique_mpi.graph import Graph
from maxclique_mpi.memory import memory_fits
from maxclique_mpi.search.kernel import kernel
from maxclique_mpi.search.model.matrices import density_of
from maxclique_mpi.search.model.problem import Matrix, Vertices
from maxclique_mpi.system.deadline import Deadline, OutOfTime

REFINEMENT_ROUNDS = 3
# Branching on orbits replaces the colouring's choice of branches, which pays only if the orbits
# are at most this share of the vertices.
ORBIT_SHARE = 0.6
# Handing a graph to the library takes about this long for each edge of its sparser side.
SECONDS_PER_EDGE = 1e-6
CALL_NODES = 1000  # the least cost of a call, to a clock that counts nodes
# The library returns up to a generator a vertex, each as a Python list of all the vertices.
BYTES_PER_PAIR = 40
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


def _moves(image: list[int]) -> NDArray[np.int64]:
    """The vertices that a permutation moves, above their images."""
    images = np.array(image, dtype=np.int64)
    moved = np.flatnonzero(images != np.arange(len(images)))
    return np.stack([moved, images[moved]])


def orbits_of(
    matrix: Matrix, weights: NDArray[np.int64] | None, deadline: Deadline
) -> list[Vertices] | None:
    """The orbits of the automorphism group, by the generators that bliss finds. None if they
    would take too much time or memory."""
    size = len(matrix)
    needed = BYTES_PER_PAIR * size**2
    if needed > MOST_BYTES or not memory_fits(needed):
        return None
    sparser = kernel.complement_of(matrix) if density_of(matrix) > 0.5 else matrix
    edge_count = int(kernel.degrees_of(sparser).sum()) // 2
    if not deadline.affords(SECONDS_PER_EDGE * edge_count):
        return None
    deadline.clock.charge(CALL_NODES + edge_count)
    offsets, heads = kernel.rows_from_matrix(sparser)
    tails = np.repeat(np.arange(size), np.diff(offsets))
    once = tails < heads
    edges = list(zip(tails[once].tolist(), heads[once].tolist(), strict=True))
    graph = _import_igraph()(size, edges)
    colours = None if weights is None else np.searchsorted(np.sort(weights), weights).tolist()
    try:
        with deadline.interrupting():
            generators = graph.automorphism_group(color=colours)
            moves = [_moves(image) for image in generators]
    except OutOfTime:
        return None
    tails, heads = np.concatenate([np.zeros((2, 0), dtype=np.int64), *moves], axis=1)
    links = Graph.from_index_pairs(size, tails, heads)
    grouped, ends = sparse.components(links.offsets, links.neighbours)
    return np.split(grouped, ends[:-1])
