"""Orbital branching: search one vertex of an orbit, and then forget the whole orbit.

If a best clique meets an orbit, some automorphism maps it to one through the orbit's chosen
vertex, and the earlier orbits map to themselves. Below that vertex the same argument uses the
automorphisms of the remaining candidates' subgraph, which include the stabiliser.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from maxclique_core.search.subproblem_header import (
    BOUND,
    CLIQUE_SIZE,
    HEADER,
    KIND,
    NODE,
    SUBTREE_WEIGHT,
)
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import as_booleans, colouring_bound
from maxclique_mpi.model.problem import Matrix, Vertices
from maxclique_mpi.model.subproblems import ORBITAL_NODE, Packed
from maxclique_mpi.symmetry.automorphisms import ORBIT_SHARE, generators_of, may_be_symmetric
from maxclique_mpi.symmetry.fractional import fractional_bound
from maxclique_mpi.symmetry.groups import orbits_of
from maxclique_mpi.system.deadline import Deadline

# After so many orbits the rest becomes one node, for which the search's own branching may do.
MOST_ORBITS = 24
# An orbit is worth its size times this power of its vertices' conflicts: it shrinks both sides.
CONFLICT_POWER = 3
GROWTH = 8  # a child's share is as this power of its candidates


class _Child(NamedTuple):
    chosen: list[int]
    candidates: NDArray[np.intp]
    bound: int  # on what it adds to the parent's clique
    kind: int


def _children(
    matrix: Matrix, weights: NDArray[np.int64] | None, orbits: list[Vertices], need: int
) -> list[_Child]:
    def child(chosen: list[int], among: NDArray[np.bool_], kind: int) -> _Child:
        inside = among.nonzero()[0]
        value = len(chosen) if weights is None else int(weights[chosen].sum())
        own_weights = None if weights is None else weights[inside]
        bound = value + colouring_bound(kernel.submatrix(matrix, inside), own_weights)
        return _Child(chosen, inside, bound, kind)

    conflicts = (len(matrix) - kernel.degrees_of(matrix)).astype(np.float64)
    orbits.sort(key=lambda orbit: -len(orbit) * conflicts[orbit[0]] ** CONFLICT_POWER)
    left, children = np.ones(len(matrix), dtype=bool), []
    for orbit in orbits[:MOST_ORBITS]:
        vertex = int(orbit[0])
        children.append(
            child([vertex], as_booleans(matrix[vertex], len(left)) & left, ORBITAL_NODE)
        )
        left[orbit] = False
        rest = child([], left, ORBITAL_NODE if len(orbit) > 1 else NODE)
        if rest.bound <= max(need, 0):
            return children
    return [*children, rest]


def orbital_branches(
    component: CoComponent, node: Packed, deadline: Deadline, orbits: list[Vertices] | None = None
) -> list[Packed] | None:
    """An unopened node's children that can beat the incumbent, or None for lack of symmetry.

    A caller that gives the candidates' orbits has bounded the node by them already.
    """
    members = node[HEADER:] - component.vertices.start
    clique, vertices = members[: node[CLIQUE_SIZE]].tolist(), members[node[CLIQUE_SIZE] :]
    if len(vertices) < 2:
        return None
    matrix = kernel.submatrix(component.matrix, vertices)
    weights = None if component.weights is None else component.weights[vertices]
    value, bound, incumbent = component.value_of(clique), int(node[BOUND]), component.incumbent
    if orbits is None and may_be_symmetric(matrix, weights):
        generators = generators_of(matrix, weights, deadline)
        orbits = None if generators is None else orbits_of(generators)
        if orbits and len(orbits) == 1:
            conflicts = kernel.complement_of(matrix)
            fractional = fractional_bound(
                conflicts, np.arange(len(matrix)), orbits, weights, deadline
            )
            bound = min(bound, value + fractional)
    if orbits is None or len(orbits) > ORBIT_SHARE * len(vertices):
        return None
    children = _children(matrix, weights, orbits, incumbent - value)
    children = [child for child in children if min(bound, value + child.bound) > incumbent]
    sizes = np.array([len(child.candidates) + 1 for child in children]) / len(vertices)
    branches = []
    for child, guess in zip(children, sizes**GROWTH, strict=True):
        branch = subproblems.node(
            component.in_problem(clique + vertices[child.chosen].tolist()),
            vertices[child.candidates] + component.vertices.start,
            min(bound, value + child.bound),
            component.slot,
        )
        branch[KIND], branch[SUBTREE_WEIGHT] = (
            child.kind,
            node[SUBTREE_WEIGHT] * (guess / (sizes**GROWTH).sum()),
        )
        branches.append(branch)
    return branches
