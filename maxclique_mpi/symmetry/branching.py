"""Orbital branching searches one vertex of an orbit, and then forgets the whole orbit.

If a best clique meets an orbit, some automorphism maps it to one through the orbit's chosen
vertex, and the earlier orbits map to themselves. Below that vertex the same argument uses the
automorphisms of the remaining candidates' subgraph, which include the stabiliser.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from maxclique_core.search import subproblem_header as header
from maxclique_mpi.model import subproblems
from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import as_booleans, colouring_bound
from maxclique_mpi.model.problem import Matrix, Vertices
from maxclique_mpi.model.subproblems import ORBITAL_NODE, Packed
from maxclique_mpi.symmetry import tuning
from maxclique_mpi.symmetry.automorphisms import Weights, generators_of, may_be_symmetric
from maxclique_mpi.symmetry.fractional import fractional_colouring
from maxclique_mpi.symmetry.groups import orbits_of
from maxclique_mpi.system.deadline import Deadline


class Child(NamedTuple):
    chosen: list[int]
    candidates: NDArray[np.intp]
    bound: int  # It bounds what the child adds to the parent's clique.
    kind: int


def orbital_children(
    matrix: Matrix, weights: Weights, orbits: list[Vertices], need: int
) -> list[Child]:
    def child(chosen: list[int], among: NDArray[np.bool_], kind: int) -> Child:
        inside = among.nonzero()[0]
        value = len(chosen) if weights is None else int(weights[chosen].sum())
        own_weights = None if weights is None else weights[inside]
        bound = value + colouring_bound(kernel.submatrix(matrix, inside), own_weights)
        return Child(chosen, inside, bound, kind)

    conflicts = (len(matrix) - kernel.degrees_of(matrix)).astype(np.float64)
    orbits.sort(key=lambda orbit: -len(orbit) * conflicts[orbit[0]] ** tuning.CONFLICT_POWER)
    left, children = np.ones(len(matrix), dtype=bool), []
    for orbit in orbits[: tuning.MOST_BRANCHES]:
        vertex = int(orbit[0])
        among = as_booleans(matrix[vertex], len(left)) & left
        children.append(child([vertex], among, ORBITAL_NODE))
        left[orbit] = False
        rest = child([], left, ORBITAL_NODE if len(orbit) > 1 else header.NODE)
        if rest.bound <= max(need, 0):
            return children
    return [*children, rest]


def orbital_branches(
    component: CoComponent, node: Packed, deadline: Deadline, orbits: list[Vertices] | None = None
) -> list[Packed] | None:
    """Return an unopened node's children that can beat the incumbent, or None without symmetry.

    A caller that gives the candidates' orbits has bounded the node by them already.
    """
    members, size = node[header.HEADER :] - component.vertices.start, node[header.CLIQUE_SIZE]
    clique, vertices = members[:size].tolist(), members[size:]
    if len(vertices) < 2:
        return None
    matrix = kernel.submatrix(component.matrix, vertices)
    weights = None if component.weights is None else component.weights[vertices]
    value, incumbent = component.value_of(clique), component.incumbent
    bound = int(node[header.BOUND])
    if orbits is None and may_be_symmetric(matrix, weights):
        generators = generators_of(matrix, weights, deadline)
        orbits = None if generators is None else orbits_of(generators)
        if orbits and len(orbits) == 1:
            conflicts, everyone = kernel.complement_of(matrix), np.arange(len(matrix))
            fractional, _ = fractional_colouring(conflicts, everyone, orbits, weights, deadline)
            bound = min(bound, value + fractional)
    if orbits is None or len(orbits) > tuning.ORBIT_FRACTION * len(vertices):
        return None
    children = orbital_children(matrix, weights, orbits, incumbent - value)
    children = [child for child in children if min(bound, value + child.bound) > incumbent]
    sizes = np.array([len(child.candidates) + 1 for child in children]) / len(vertices)
    guesses, branches = sizes**tuning.GROWTH, []
    for child, guess in zip(children, guesses / guesses.sum(), strict=True):
        branch = subproblems.node(
            component.in_problem(clique + vertices[child.chosen].tolist()),
            vertices[child.candidates] + component.vertices.start,
            min(bound, value + child.bound),
            component.slot,
        )
        branch[header.KIND] = child.kind
        branch[header.SUBTREE_WEIGHT] = node[header.SUBTREE_WEIGHT] * guess
        branches.append(branch)
    return branches
