"""Split the graph into its co-components, which are the components of its conflicts.

A clique is any choice of a clique from each. So the best cliques are made of each one's own best,
and counts multiply.
"""

import numpy as np
from numpy.typing import NDArray

from maxclique_core.graphs import sparse
from maxclique_mpi.model.co_component import MATRIX_VERTICES, slice_of
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import matrix_of
from maxclique_mpi.model.problem import ranges_of
from maxclique_mpi.options.checks import algorithm_of
from maxclique_mpi.presolve import tuning
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.presolve.small_search import small_optimum
from maxclique_mpi.presolve.special_classes import seen_from_complement, solve_special
from maxclique_mpi.system.deadline import Deadline

Numbers = NDArray[np.int64]


def component_labels(instance: Instance) -> Numbers:
    if instance.matrix is not None:
        return kernel.complement_components(instance.matrix).astype(np.int64)
    grouped, ends = sparse.components(instance.rows.offsets, instance.rows.neighbours)
    labels = np.empty(instance.size, dtype=np.int64)
    labels[grouped] = np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))
    return labels


def group(instance: Instance, labels: Numbers, kept: NDArray[np.bool_] | None = None) -> None:
    """Make a co-component of each label."""
    vertices = np.arange(instance.size) if kept is None else np.flatnonzero(kept)
    _, sizes = np.unique(labels[vertices], return_counts=True)
    instance.keep(vertices[np.argsort(labels[vertices], kind="stable")], np.cumsum(sizes).tolist())


def _as_given(instance: Instance, method: str) -> str:
    """Rename a method that describes the instance's rows, so that it describes the input."""
    same_side = instance.lists_conflicts == instance.options.complement
    return method if same_side else seen_from_complement(method)


def solve_if_special(instance: Instance, deadline: Deadline) -> list[str]:
    if not (special := solve_special(instance.rows, instance.lists_conflicts)):
        return []
    if proof := instance.postsolve.proof:
        proof.pay_by_colour(instance.postsolve.names, special.colours)
    instance.fix(special.vertices)
    instance.keep([])
    return [_as_given(instance, special.method)]


def splits_one(instance: Instance) -> bool:
    if instance.matrix is None:
        return instance.lists_conflicts
    return bool(component_labels(instance).any())


def _solve_if_easy(instance: Instance, span: range, crowded: bool) -> tuple[list[int], str] | None:
    conflicts, proof = slice_of(instance.rows, span), instance.postsolve.proof
    names = instance.postsolve.names[span.start : span.stop]
    weights = None if instance.weights is None else instance.weights[span.start : span.stop]
    if conflicts.vertex_count == 1:
        if proof:
            proof.pay_for_one(names, 1 if weights is None else weights[0])
        return [0], "components"
    if weights is None and (special := solve_special(conflicts, complement=True)):
        if proof:
            proof.pay_by_colour(names, special.colours)
        return special.vertices, special.method
    if not crowded or conflicts.vertex_count > tuning.SMALL_COMPONENT:
        return None
    best = small_optimum(matrix_of(conflicts, True), weights, tuning.SMALL_COMPONENT_NODES)
    if best and proof:
        proof.leave_to_a_job(names, best[0])
    return best and (best[1], "search")


def split_one(instance: Instance, deadline: Deadline) -> list[str]:
    """Split the graph for a goal that wants one clique, and solve the easy co-components."""
    instance.use_conflicts()
    methods: dict[str, None] = {}
    if (labels := component_labels(instance)).any():
        methods["components"] = None
        group(instance, labels)
    left: list[range] = []
    solved: list[int] = []
    crowded = len(instance.component_ends) > tuning.MANY_COMPONENTS
    for span in ranges_of(instance.component_ends):
        if not deadline.expired and (found := _solve_if_easy(instance, span, crowded)):
            solved += [span.start + vertex for vertex in found[0]]
            methods[_as_given(instance, found[1])] = None
        else:
            left.append(span)
    if methods:
        instance.fix(solved)
        left.sort(key=len)  # The small ones finish first, and tighten a stopped run's bound.
        apart = not algorithm_of(instance.options).phased
        ends = np.cumsum([len(span) for span in left]).tolist() if apart else None
        instance.keep([vertex for span in left for vertex in span], ends)
    return list(methods)


def splits_all(instance: Instance) -> bool:
    """Tell whether a count or a listing can use co-components, and the graph's form shows them."""
    goal = instance.goal
    if instance.sole_engine or instance.options.maximal_by_weight or goal.distinct:
        return False
    if algorithm_of(instance.options).published or (goal.wants_cliques and goal.optimum is None):
        return False
    return goal.wants_all and (instance.matrix is not None or instance.lists_conflicts)


def _worth_in_optimum(instance: Instance) -> Numbers:
    """Return what each vertex adds to the known optimum, without the units of a weight of 0."""
    names = instance.postsolve.names
    chosen = np.isin(names, instance.goal.optimum or ()).astype(np.int64)
    if instance.weights is None or instance.graph.weights is None:
        return chosen
    return chosen * np.where(instance.graph.weights[names] > 0, instance.weights, 0)


def split_all(instance: Instance, deadline: Deadline) -> list[str]:
    """Split the graph for a goal that wants all cliques of a kind."""
    labels, goal = component_labels(instance), instance.goal
    if not labels.any():
        return []
    alone = np.bincount(labels)[labels] == 1
    if goal.optimum is None and not goal.maximal:  # The lone vertices are pivots, cheapest in bulk.
        labels[alone] = -1 - np.arange(np.count_nonzero(alone)) // MATRIX_VERTICES
        alone[:] = False
    elif goal.optimum is not None:
        # A search never reports the empty clique, so a co-component where that is a best one,
        # having only weights of 0, joins another.
        worthless = np.bincount(labels, _worth_in_optimum(instance) > 0)[labels] == 0
        alone &= ~worthless
        hosts = labels[~worthless & ~alone]
        labels[worthless] = hosts[0] if len(hosts) else -1
    instance.fix(np.flatnonzero(alone).tolist())
    # Listed cliques have to be whole, so a listing keeps the rest in one co-component.
    group(instance, labels * goal.only_counts, ~alone)
    return ["components"]


def has_own_optima(instance: Instance) -> bool:
    return instance.goal.optimum is not None and len(instance.component_ends) > 1


def set_own_optima(instance: Instance, deadline: Deadline) -> None:
    """Have each co-component count the cliques that are as good as the known optimum is there."""
    values = np.add.reduceat(_worth_in_optimum(instance), [0, *instance.component_ends[:-1]])
    instance.incumbents.raise_to(values - 1)
