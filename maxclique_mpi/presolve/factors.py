"""The components of the conflicts, for goals that want every clique.

A clique is any choice of one from each component. So counts multiply, and the best cliques are
made of each component's own best.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from maxclique_core.graphs import sparse
from maxclique_mpi.model.co_component import MATRIX_VERTICES
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.options.checks import algorithm_of
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.system.deadline import Deadline

Labels = NDArray[np.int64]


def has_factors(instance: Instance) -> bool:
    """Whether the goal can use them, and the graph is in a form that shows them."""
    goal = instance.goal
    if instance.sole_engine:
        return False
    if algorithm_of(instance.options).published or (goal.wants_cliques and goal.optimum is None):
        return False
    return goal.wants_all and (instance.matrix is not None or instance.lists_conflicts)


def component_labels(instance: Instance) -> Labels:
    if instance.matrix is not None:
        return kernel.complement_components(instance.matrix).astype(np.int64)
    grouped, ends = sparse.components(instance.rows.offsets, instance.rows.neighbours)
    labels = np.empty(instance.size, dtype=np.int64)
    labels[grouped] = np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))
    return labels


def _worth_in_optimum(instance: Instance) -> NDArray[np.int64]:
    """What each vertex adds to the known best clique. One of weight 0 adds nothing here, whatever
    small unit it has in the search."""
    names = instance.postsolve.names
    chosen = np.isin(names, instance.goal.optimum or ()).astype(np.int64)
    if instance.weights is None or instance.graph.weights is None:
        return chosen
    return chosen * np.where(instance.graph.weights[names] > 0, instance.weights, 0)


def group(instance: Instance, labels: Labels, kept: NDArray[np.bool_] | None = None) -> None:
    """Make a part of each label."""
    vertices = np.arange(instance.size) if kept is None else np.flatnonzero(kept)
    _, sizes = np.unique(labels[vertices], return_counts=True)
    instance.keep(vertices[np.argsort(labels[vertices], kind="stable")], np.cumsum(sizes).tolist())


def split_factors(instance: Instance, deadline: Deadline) -> None:
    labels, goal = component_labels(instance), instance.goal
    if labels.min() == labels.max():
        return
    instance.postsolve.methods.append("components")
    alone = np.bincount(labels)[labels] == 1
    if goal.optimum is None and not goal.maximal:  # the lone vertices are pivots, cheapest in bulk
        labels[alone] = -1 - np.arange(np.count_nonzero(alone)) // MATRIX_VERTICES
        group(instance, labels)
        return
    if goal.optimum is not None:
        # A search never reports the empty clique, so a component where that is a best one, having
        # only weights of 0, joins another.
        worthless = np.bincount(labels, _worth_in_optimum(instance) > 0)[labels] == 0
        alone &= ~worthless
        hosts = labels[~worthless & ~alone]
        labels[worthless] = hosts[0] if len(hosts) else -1
    instance.fix(np.flatnonzero(alone).tolist())
    # Listed cliques have to be whole, so a listing keeps the rest in one co-component.
    group(instance, labels * goal.only_counts, ~alone)


def has_own_optima(instance: Instance) -> bool:
    return instance.goal.optimum is not None and len(instance.component_ends) > 1


def set_own_optima(instance: Instance, deadline: Deadline) -> None:
    """Each co-component counts the cliques that are as good as its share of the known best clique."""
    values = np.add.reduceat(_worth_in_optimum(instance), [0, *instance.component_ends[:-1]])
    instance.incumbents.raise_to(values - 1)
