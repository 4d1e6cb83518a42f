"""Reductions on the graph of conflicts, where a clique is an independent set."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from maxclique_mpi.graph import Graph
from maxclique_mpi.memory import memory_fits, memory_limit
from maxclique_mpi.model.co_component import MATRIX_VERTICES
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.presolve.postsolve import Rewrite
from maxclique_mpi.system.deadline import Deadline

if TYPE_CHECKING:
    from maxclique_core.reductions.independent_set import Reducer

# A matrix is turned into rows of conflicts only if some vertex has at most so many.
LOW_DEGREE = 8
# With weights the rules reach further, since one vertex can outweigh many: up to this mean degree,
# and this density.
WEIGHTED_MEAN_DEGREE = 400
WEIGHTED_DENSITY = 0.4
# Weighted structions break up the cliques that the bounds rest on. On a graph that fits a matrix
# they are kept only if they leave at most this share of it.
WEIGHTED_YIELD = 0.7
TIME_SHARE = 1 / 3  # of the time left; the search needs the rest for a good answer
WORK_BETWEEN_LOOKS = 1_000_000  # edge visits between looks at the deadline
BYTES_PER_VERTEX = 220
BYTES_PER_CONFLICT = 56
TABLE_BYTES = 400 << 20  # for the elimination, which doubles its tables with each unit of width


def has_few_conflicts(instance: Instance) -> bool:
    if instance.matrix is None:
        return instance.lists_conflicts and _fits(instance.size, instance.rows.edge_count)
    degrees = instance.size - 1 - kernel.degrees_of(instance.matrix)
    few = degrees.min() <= LOW_DEGREE or (
        instance.weights is not None
        and degrees.mean() <= min(WEIGHTED_MEAN_DEGREE, WEIGHTED_DENSITY * instance.size)
    )
    return bool(few) and _fits(instance.size, int(degrees.sum()) // 2)


def _fits(vertex_count: int, conflict_count: int) -> bool:
    return memory_fits(BYTES_PER_VERTEX * vertex_count + BYTES_PER_CONFLICT * conflict_count)


def reduce_conflicts(instance: Instance, deadline: Deadline) -> None:
    matrix, size, rewritten = instance.matrix, instance.size, instance.rewritten
    instance.use_conflicts()
    _reduce(instance, budget := deadline.within(TIME_SHARE * deadline.left))
    instance.hurried |= budget.expired
    if matrix is not None and instance.size == size:
        instance.use_matrix(matrix)
        instance.rewritten = rewritten


def _reduce(instance: Instance, deadline: Deadline) -> None:
    """Funnels and structions can widen a narrow graph. If they leave most of it, the elimination
    sees it as it was before them."""
    from maxclique_core.reductions.independent_set import ALL_RULES, NARROWING_RULES, RULES

    local_rules = ALL_RULES & ~RULES["crown"]
    _apply(instance, _reducer(instance, NARROWING_RULES, deadline))
    if deadline.expired or not instance.size:
        return
    trial = _reducer(instance, local_rules, deadline)
    if 2 * trial.size > instance.size and _eliminate(instance, deadline):
        trial = _reducer(instance, local_rules, deadline)
    if deadline.expired and 2 * trial.size > instance.size:  # a resumed run may yet eliminate
        return
    small = instance.weights is not None and instance.size <= MATRIX_VERTICES
    if small and trial.size > WEIGHTED_YIELD * instance.size:
        return
    if _apply(instance, trial) and instance.size:
        _eliminate(instance, deadline)


def _reducer(instance: Instance, rules: int, deadline: Deadline) -> Reducer:
    from maxclique_core.reductions.independent_set import Reducer

    reducer = Reducer(instance.rows.offsets, instance.rows.neighbours, instance.weights, rules)
    while not deadline.expired and not reducer.run(WORK_BETWEEN_LOOKS):
        pass
    return reducer


def _apply(instance: Instance, reducer: Reducer) -> bool:
    """Every rule removes a vertex. False if none has."""
    if reducer.size == instance.size:
        return False
    vertices, offsets, neighbours, weights = reducer.remaining()
    postsolve = instance.postsolve
    postsolve.stack.append(Rewrite(postsolve.names, reducer.records()))
    postsolve.offset += reducer.offset
    postsolve.methods.append("reductions")
    instance.rename(vertices)
    instance.use_conflicts(Graph(offsets, neighbours, range(len(vertices))))
    instance.weights, instance.rewritten = weights, True
    return True


def _eliminate(instance: Instance, deadline: Deadline) -> bool:
    """Solve the components of small treewidth. False if there are none."""
    from maxclique_core.reductions.elimination import solve_narrow_components

    if deadline.expired:
        return False
    rows, memory = instance.rows, min(TABLE_BYTES, memory_limit() // 4)
    solved, chosen = solve_narrow_components(
        rows.offsets, rows.neighbours, instance.weights, memory, lambda: deadline.expired
    )
    if not solved.any():
        return False
    instance.postsolve.methods.append("elimination")
    instance.fix(np.flatnonzero(chosen).tolist())
    instance.keep(np.flatnonzero(~solved))
    return True
