"""Split the graph of conflicts into components, and solve the easy ones on the spot."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from maxclique_core.graphs import sparse
from maxclique_mpi.graph import Graph
from maxclique_mpi.model.co_component import slice_of
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import matrix_of
from maxclique_mpi.model.problem import ranges_of
from maxclique_mpi.options.checks import algorithm_of
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.presolve.small_search import SmallSearch
from maxclique_mpi.presolve.special_classes import seen_from_complement, solve_special
from maxclique_mpi.system.deadline import Deadline

# Among more co-components than this, the small ones are solved here: each would cost more to schedule.
MANY_COMPONENTS = 16
SMALL_COMPONENT = 128
SMALL_COMPONENT_NODES = 20_000


def _note(instance: Instance, method: str) -> None:
    """`method` describes the instance's rows, and the result describes the graph as given."""
    as_given = instance.lists_conflicts == instance.options.complement
    instance.postsolve.methods.append(method if as_given else seen_from_complement(method))


def solve_if_special(instance: Instance, deadline: Deadline) -> None:
    if special := solve_special(instance.rows, instance.lists_conflicts):
        _note(instance, special.method)
        instance.fix(special.vertices)
        instance.keep([])


def may_fall_apart(instance: Instance) -> bool:
    if instance.matrix is None:
        return instance.lists_conflicts
    return bool(kernel.complement_components(instance.matrix).any())


def _solve_component(
    component: Graph, weights: NDArray[np.int64] | None, crowded: bool
) -> tuple[list[int], str] | None:
    if component.vertex_count == 1:
        return [0], "components"
    if weights is None and (special := solve_special(component, complement=True)):
        return special.vertices, special.method
    if crowded and component.vertex_count <= SMALL_COMPONENT:
        search = SmallSearch(matrix_of(component, complement=True), weights)
        clique = search.largest_clique(range(component.vertex_count), 2**62, SMALL_COMPONENT_NODES)
        if search.finished:
            return clique, "search"
    return None


def split_components(instance: Instance, deadline: Deadline) -> None:
    instance.use_conflicts()
    grouped, ends = sparse.components(instance.rows.offsets, instance.rows.neighbours)
    if len(ends) > 1:
        instance.postsolve.methods.append("components")
        labels = np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))
        instance.keep(grouped[np.lexsort((grouped, labels))])
    left: list[range] = []
    solved: list[int] = []
    methods: dict[str, None] = {}
    for component in ranges_of(ends.tolist()):
        if deadline.expired:
            return
        weights = (
            None if instance.weights is None else instance.weights[component.start : component.stop]
        )
        if found := _solve_component(
            slice_of(instance.rows, component), weights, len(ends) > MANY_COMPONENTS
        ):
            solved += [component.start + vertex for vertex in found[0]]
            methods[found[1]] = None
        else:
            left.append(component)
    for method in methods:
        _note(instance, method)
    if len(ends) == 1 and left:
        return
    instance.fix(solved)
    left.sort(key=len)  # the small ones finish first, and tighten a stopped run's bound
    apart = not algorithm_of(instance.options).phased
    component_ends = np.cumsum([len(component) for component in left]).tolist() if apart else None
    instance.keep([vertex for component in left for vertex in component], component_ends)
