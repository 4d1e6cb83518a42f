"""Reduce the graph of conflicts, where a clique is an independent set."""

import numpy as np

from maxclique_core.reductions.independent_set import ALL_RULES, NARROWING_RULES, RULES, Reducer
from maxclique_mpi.graph import Graph
from maxclique_mpi.memory import memory_fits, memory_limit
from maxclique_mpi.model.co_component import MATRIX_VERTICES
from maxclique_mpi.model.kernel import kernel
from maxclique_mpi.presolve import tuning
from maxclique_mpi.presolve.instance import Instance
from maxclique_mpi.presolve.postsolve import Rewrite
from maxclique_mpi.system.deadline import Deadline

WORK_BETWEEN_LOOKS = 1_000_000  # The deadline is asked after so many edge visits.
BYTES_PER_VERTEX = 220
BYTES_PER_CONFLICT = 56


def has_few_conflicts(instance: Instance) -> bool:
    if instance.matrix is None:
        return instance.lists_conflicts and _fits(instance.size, instance.rows.edge_count)
    degrees = instance.size - 1 - kernel.degrees_of(instance.matrix)
    few = degrees.min() <= tuning.LOW_DEGREE or (
        instance.weights is not None
        and degrees.mean()
        <= min(tuning.WEIGHTED_MEAN_DEGREE, tuning.WEIGHTED_DENSITY * instance.size)
    )
    return bool(few) and _fits(instance.size, int(degrees.sum()) // 2)


def _fits(vertex_count: int, conflict_count: int) -> bool:
    return memory_fits(BYTES_PER_VERTEX * vertex_count + BYTES_PER_CONFLICT * conflict_count)


def reduce_conflicts(instance: Instance, deadline: Deadline) -> list[str]:
    matrix, size, rewritten = instance.matrix, instance.size, instance.rewritten
    instance.use_conflicts()
    if (proof := instance.postsolve.proof) and not instance.options.complement:
        proof.focus(instance.postsolve.names)
    budget = deadline.within(tuning.REDUCTION_TIME_FRACTION * deadline.left)
    methods = _reduce(instance, budget)
    instance.hurried |= budget.expired
    if matrix is not None and instance.size == size:
        instance.use_matrix(matrix)
        instance.rewritten = rewritten
    return methods


def _reduce(instance: Instance, deadline: Deadline) -> list[str]:
    """Funnels and structions can widen a narrow graph. If they leave most of it, the elimination
    sees it as it was before them."""
    local_rules = ALL_RULES & ~RULES["crown"]
    methods = _apply(instance, _reducer(instance, NARROWING_RULES, deadline))
    if deadline.expired or not instance.size:
        return methods
    trial = _reducer(instance, local_rules, deadline)
    if 2 * trial.size > instance.size and (eliminated := _eliminate(instance, deadline)):
        methods, trial = methods + eliminated, _reducer(instance, local_rules, deadline)
    if deadline.expired and 2 * trial.size > instance.size:  # A resumed run may yet eliminate.
        return methods
    small = instance.weights is not None and instance.size <= MATRIX_VERTICES
    meagre = small and trial.size > tuning.WEIGHTED_YIELD * instance.size
    if trial.size == instance.size or meagre:
        return methods
    return methods + _apply(instance, trial) + _eliminate(instance, deadline)


def _reducer(instance: Instance, rules: int, deadline: Deadline) -> Reducer:
    reducer = Reducer(instance.rows.offsets, instance.rows.neighbours, instance.weights, rules)
    if proof := instance.postsolve.proof:
        reducer.begin_proof(proof.numbered(instance.postsolve.names))
    while not deadline.expired and not reducer.run(WORK_BETWEEN_LOOKS):
        pass
    return reducer


def _apply(instance: Instance, reducer: Reducer) -> list[str]:
    if reducer.size == instance.size:  # Every rule removes a vertex, so none has applied.
        return []
    vertices, offsets, neighbours, weights = reducer.remaining()
    postsolve = instance.postsolve
    postsolve.stack.append(Rewrite(postsolve.names, reducer.records()))
    postsolve.offset += reducer.offset
    if postsolve.proof:
        postsolve.proof.blocks.append(reducer.take_steps())
    instance.rename(vertices)
    instance.use_conflicts(Graph(offsets, neighbours, range(len(vertices))))
    instance.weights, instance.rewritten = weights, True
    return ["reductions"]


def _eliminate(instance: Instance, deadline: Deadline) -> list[str]:
    """Solve the components of small treewidth. A proof leaves them to the engines."""
    from maxclique_core.reductions.elimination import solve_narrow_components

    if deadline.expired or not instance.size or instance.options.certify:
        return []
    rows, memory = instance.rows, min(tuning.TABLE_BYTES, memory_limit() // 4)
    solved, chosen = solve_narrow_components(
        rows.offsets, rows.neighbours, instance.weights, memory, lambda: deadline.expired
    )
    if not solved.any():
        return []
    instance.fix(np.flatnonzero(chosen).tolist())
    instance.keep(np.flatnonzero(~solved))
    return ["elimination"]
