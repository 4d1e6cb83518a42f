"""Give each co-component its first incumbent and its first upper bound."""

import math

import numpy as np

from maxclique_mpi.model.co_component import CoComponent
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.model.matrices import as_booleans, colouring_bound
from maxclique_mpi.presolve import tuning
from maxclique_mpi.presolve.clusters import cluster_bound
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.symmetry import automorphisms
from maxclique_mpi.system.deadline import Deadline


def heaviest(instance: Instance, count: int) -> int:
    """Return the most that so many vertices are worth."""
    if (weights := instance.weights) is None:
        return count
    return int((weights if count >= len(weights) else np.partition(weights, -count)[-count:]).sum())


def _bracket(component: CoComponent, heuristic: bool) -> tuple[list[int], int]:
    if component.fits_matrix:
        clique = kernel.greedy_clique(component.matrix, tuning.GREEDY_STARTS) if heuristic else []
        return clique, colouring_bound(component.matrix, component.weights)
    from maxclique_core.bounds.clique_cover import cover_bound
    from maxclique_core.heuristics.annealing import greedy_independent_set

    rows = component.conflicts.offsets, component.conflicts.neighbours, component.weights
    return greedy_independent_set(*rows).tolist() if heuristic else [], cover_bound(*rows)


def bracket_at_once(instance: Instance, deadline: Deadline) -> None:
    """This is all that a search starts from, if presolve has to hurry."""
    if instance.core_bound is not None:
        instance.component_bounds.append(heaviest(instance, instance.core_bound))
        return
    for component in instance.components():
        weights = component.weights
        instance.component_bounds.append(component.size if weights is None else int(weights.sum()))
        if instance.hurried and component.problem.heuristic:
            from maxclique_core.heuristics.annealing import first_free_set

            rows, order = component.conflicts, np.arange(component.size, dtype=np.int32)
            component.offer(first_free_set(rows.offsets, rows.neighbours, order).tolist())


def bound_by_colouring(instance: Instance, deadline: Deadline) -> None:
    for component in instance.components() if instance.core_bound is None else ():
        if deadline.expired:
            return
        clique, bound = _bracket(component, component.problem.heuristic)
        component.offer(clique)
        instance.component_bounds[component.index] = bound


def _tighten(instance: Instance, component: CoComponent, bound: int, method: str) -> list[str]:
    if bound >= component.bound:
        return []
    instance.component_bounds[component.index] = bound
    return [method]


def bound_by_clusters(instance: Instance, deadline: Deadline) -> list[str]:
    methods = []
    for component in instance.open_components():
        bound = cluster_bound(component.matrix, component.bound, deadline)
        methods += _tighten(instance, component, bound, "clusters")
    return methods


def bound_by_theta(instance: Instance, deadline: Deadline) -> list[str]:
    from maxclique_mpi.presolve.scs_process import ScsProcess
    from maxclique_mpi.presolve.theta import MAX_VERTICES, theta_within

    if instance.core_bound is not None or not all(c.fits_matrix for c in instance.components()):
        instance.notes.append(f"--theta leaves out what has more than {MAX_VERTICES:,} vertices")
    may_use_group = instance.allows("symmetry") and automorphisms.library_installed()
    methods = []
    with ScsProcess() as solver:
        for component in instance.open_components():
            adjacency = as_booleans(component.matrix, component.size)
            budget = deadline.within(deadline.left / 2)
            generators = None
            if may_use_group and automorphisms.may_be_symmetric(component.matrix, None):
                generators = automorphisms.generators_of(component.matrix, None, budget)
            theta = theta_within(adjacency, budget, component.incumbent, solver, generators)
            methods += _tighten(instance, component, math.floor(theta), "theta")
    return methods
