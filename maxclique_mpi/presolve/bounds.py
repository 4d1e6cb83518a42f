"""Each part's first incumbent and upper bound."""

from __future__ import annotations

import math

import numpy as np

from maxclique_mpi.presolve.cleaning import GREEDY_STARTS
from maxclique_mpi.presolve.clusters import cluster_bound
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.search.kernel import kernel
from maxclique_mpi.search.model.matrices import as_booleans, colouring_bound
from maxclique_mpi.search.model.parts import Part
from maxclique_mpi.search.symmetry import automorphisms
from maxclique_mpi.system.deadline import Deadline


def heaviest(instance: Instance, count: int) -> int:
    """The most that so many vertices are worth."""
    return count if instance.weights is None else int(np.sort(instance.weights)[-count:].sum())


def _bracket(part: Part, heuristic: bool) -> tuple[list[int], int]:
    if part.fits_matrix:
        clique = kernel.greedy_clique(part.matrix, GREEDY_STARTS) if heuristic else []
        return clique, colouring_bound(part.matrix, part.weights)
    from maxclique_core.bounds.clique_cover import cover_bound
    from maxclique_core.heuristics.sparse_greedy import greedy_independent_set

    rows = part.conflicts.offsets, part.conflicts.neighbours, part.weights
    return greedy_independent_set(*rows).tolist() if heuristic else [], cover_bound(*rows)


def bound_by_colouring(instance: Instance, deadline: Deadline) -> None:
    if instance.core_bound is not None:
        instance.part_bounds.append(heaviest(instance, instance.core_bound))
        return
    for part in instance.parts():
        if deadline.expired:
            return
        clique, bound = _bracket(part, part.problem.heuristic)
        instance.incumbents.offer(part.slot, part.value_of(clique), part.in_problem(clique))
        instance.part_bounds.append(bound)


def _tighten(instance: Instance, part: Part, bound: int, method: str) -> None:
    if bound < part.bound:
        instance.part_bounds[part.index] = bound
        instance.postsolve.methods.append(method)


def bound_by_clusters(instance: Instance, deadline: Deadline) -> None:
    for part in instance.open_parts():
        _tighten(instance, part, cluster_bound(part.matrix, part.bound, deadline), "clusters")


def bound_by_theta(instance: Instance, deadline: Deadline) -> None:
    from maxclique_mpi.presolve.scs_process import ScsProcess
    from maxclique_mpi.presolve.theta import MAX_VERTICES, theta_within

    if instance.core_bound is not None or not all(part.fits_matrix for part in instance.parts()):
        instance.notes.append(f"--theta leaves out what has more than {MAX_VERTICES:,} vertices")
    may_use_group = instance.allows("symmetry") and automorphisms.library_installed()
    with ScsProcess() as solver:
        for part in instance.open_parts():
            adjacency = as_booleans(part.matrix, part.size)
            budget = deadline.within(deadline.left / 2)
            generators = None
            if may_use_group and automorphisms.may_be_symmetric(part.matrix, None):
                generators = automorphisms.generators_of(part.matrix, None, budget)
            theta = theta_within(adjacency, budget, part.incumbent, solver, generators)
            _tighten(instance, part, math.floor(theta), "theta")
